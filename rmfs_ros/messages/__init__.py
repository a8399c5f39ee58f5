"""What controllers say to each other. Each type has a twin of the same name in `rmfs_interfaces`."""
