"""Reading and writing files: maps, orders, stock, settings, traces and reports."""
