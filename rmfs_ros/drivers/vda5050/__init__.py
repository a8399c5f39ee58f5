"""The VDA 5050 driver: routes become orders, and vehicles' states become reports."""
