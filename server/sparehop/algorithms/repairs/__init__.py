"""Schemes that wrap a packet to carry it round a failure."""
