"""`rmfs view`: reading a trace back, for the floor view to play."""
