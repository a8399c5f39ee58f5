"""What a warehouse would do with other settings or another fleet: `rmfs compare` and `rmfs size`."""
