"""Run one function over many items, on every core or on a cluster, and give the results back in order."""

import os
import pickle
import time
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from typing import TypeVar

from sparehop.model.errors import InputError
from sparehop.planning.cluster import map_on_cluster
from sparehop.planning.processes import map_in_processes

Item = TypeVar("Item")
Result = TypeVar("Result")

_SECONDS_TO_JUDGE = 0.5
_SECONDS_WORTH_PROCESSES = 3.0


@dataclass(frozen=True)
class Workers:
    """Where work runs."""

    processes: int = 1
    """1 is this process alone, and 0 is one for each core."""
    scheduler: str | None = None
    """The address of a Dask scheduler, which then gets the work instead."""

    def __post_init__(self) -> None:
        if not isinstance(self.processes, int) or self.processes < 0:
            raise InputError(f"must be a whole number, 0 or more, not {self.processes!r}", "processes")
        if self.scheduler is not None and not (isinstance(self.scheduler, str) and self.scheduler.strip()):
            raise InputError(f"must be an address such as tcp://HOST:8786, not {self.scheduler!r}", "scheduler")

    @property
    def count(self) -> int:
        """How many processes share the work on this machine."""
        return self.processes or _cores()

    def map(
        self, function: Callable[[Item], Result], items: Sequence[Item], *, looks_quick: bool = False
    ) -> Generator[Result, None, None]:
        """Yield `function(item)` for each item. Few results are held at a time. The function must pickle.

        Starting processes takes a while, so work that `looks_quick` begins here and moves only if it proves slow.
        """
        if self.scheduler is not None:
            yield from map_on_cluster(pickle.dumps(function), items, self.scheduler)
            return
        processes, spent = self.count, 0.0
        for done, item in enumerate(items):
            left = len(items) - done
            is_slow = not looks_quick or (spent > _SECONDS_TO_JUDGE and spent * left > _SECONDS_WORTH_PROCESSES * done)
            if is_slow and min(processes, left) > 1:
                yield from map_in_processes(pickle.dumps(function), items[done:], min(processes, left))
                return
            start = time.monotonic()
            result = function(item)
            spent += time.monotonic() - start
            yield result


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
