"""The order manager: orders, stock, and the work committed to stations."""
