"""Orders, deliveries and inventory, in the formats that tables come in."""
