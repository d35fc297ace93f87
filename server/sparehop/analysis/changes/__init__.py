"""What differs between two networks, and what that does to routes, cover and load."""
