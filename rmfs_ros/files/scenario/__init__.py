"""A run's start, put together from its config, its fleet file and the other files."""
