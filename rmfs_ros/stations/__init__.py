"""What happens at stations: picking, and packing that joins split orders."""
