"""Where `web/saved.py` finds `placed`."""

from sparehop.readers.placing.placement import placed

__all__ = ["placed"]
