"""The commands of `rmfs`, one module each."""
