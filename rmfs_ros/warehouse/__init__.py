"""Values: the floor, orders, stock and robot limits."""
