"""Places on the canvas for routers that come without one."""
