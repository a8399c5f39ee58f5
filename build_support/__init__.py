"""Code that runs while the package is built. It is not installed."""
