"""What the links carry."""
