"""Changes to a network that raise its coverage."""
