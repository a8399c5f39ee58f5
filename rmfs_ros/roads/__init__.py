"""What follows from a layout: where robots get in each other's way, travel times, and faults."""
