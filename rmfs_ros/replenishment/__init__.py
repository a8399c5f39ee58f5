"""Which pods goods are stored in."""
