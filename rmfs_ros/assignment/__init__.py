"""Which orders and pods go to which station."""
