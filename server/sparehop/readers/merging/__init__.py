"""Bringing what one file says into the network of another."""
