"""Maps, in each of their formats."""
