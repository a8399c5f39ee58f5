"""Many simulations at once, for `rmfs experiment`, `compare` and `size`: in parallel, and resumable."""
