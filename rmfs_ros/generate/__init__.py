"""Made-up warehouses: block layouts, and orders and stock as the paper draws them."""
