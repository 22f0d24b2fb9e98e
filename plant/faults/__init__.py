"""What can go wrong in a plant, and when."""
