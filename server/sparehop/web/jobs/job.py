"""One run of a task."""

import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any

from sparehop.model.progress import Progress, no_progress
from sparehop.web.errors import Fault

Outcome = bytes | Fault
"""The response as JSON, or why there is none."""


@dataclass(eq=False)
class Job:
    """A request for a task, and whom to tell. A cancelled job tells nobody."""

    owner: Hashable
    """Workers are shared fairly among owners."""
    channel: Hashable
    """An owner has one job at a time on each channel."""
    task: str
    request: bytes | bytearray
    """As JSON, which the worker parses."""
    finish: Callable[[Outcome], None]
    progress: Progress = no_progress
    interactive: bool = False
    """Whether somebody waits for it after each edit."""
    supplied: dict[str, Any] = field(default_factory=dict)
    """Fields of the request that come from the server, such as a saved network."""
    started: float | None = None
    cancelled: float | None = None

    @property
    def key(self) -> tuple[Hashable, Hashable]:
        """What a job shares with the one that it replaces."""
        return self.owner, self.channel

    def cancel(self) -> None:
        """Ask for the work to stop."""
        self.cancelled = self.cancelled or time.monotonic()


def since(moment: float | None) -> float:
    """Return the seconds since a job started or was cancelled; 0 if it has not."""
    return 0 if moment is None else time.monotonic() - moment
