"""A worker process, as the server sees it."""

import logging
import signal
import time
from collections import deque
from collections.abc import Callable, Hashable
from contextlib import suppress
from multiprocessing.connection import Connection

import psutil

from sparehop.web.errors import OUT_OF_MEMORY, Fault, RefusedError
from sparehop.web.jobs.job import Job, Outcome, since
from sparehop.web.jobs.nursery import Child, Nursery

_GRACE_SECONDS = 0.5
_TICK_SECONDS = 0.01
_SECONDS_BETWEEN_REPORTS = 0.1

_DIED = RefusedError("worker_died", "the process doing this work was ended, perhaps for lack of memory").fault
_log = logging.getLogger(__name__)


class _PastLimitError(Exception):
    """The process holds more memory than it may."""


class Worker:
    """Runs one job at a time. Its process starts when first needed, and again after it has died.

    The limit on memory is on what is resident, and is watched from here. A limit set in the process would count
    what is only reserved, holds on Linux alone, and makes numerical libraries abort or hang.
    """

    def __init__(self, nursery: Nursery, niceness: int, megabytes: int) -> None:
        self.job: Job | None = None
        self.served: deque[Hashable] = deque(maxlen=3)
        """The keys of its last jobs, whose plans the process may still hold."""
        self._nursery = nursery
        self._niceness = niceness
        self._megabytes = megabytes
        self._child: Child | None = None

    def run(self, job: Job, should_stop: Callable[[], bool]) -> Outcome | None:
        """Return the job's outcome, or None if it was stopped. `should_stop` is asked many times a second."""
        # An idle process has nothing to say, so anything to read is its end.
        if self._child and self._child.connection.poll():
            _log.error("Worker %d died while idle (%s)", self._child.process.pid, self._end())
        is_new = self._child is None
        child = self._child = self._child or self._nursery.start(self._niceness)
        try:
            outcome = self._watch(child, job, should_stop)
        except (EOFError, OSError, psutil.Error):
            cause = self._end()
            if not job.cancelled:
                _log.error("Worker %d died during %s (%s)", child.process.pid, job.task, cause)
            return _DIED
        except _PastLimitError:
            self._end()
            if not is_new:  # What earlier jobs left in the process is not this one's to answer for.
                return self.run(job, should_stop)
            _log.warning("Stopped %s at the limit of %d MB; see --worker-memory", job.task, self._megabytes)
            message = f"the work needs more memory than this server's limit of {self._megabytes:,} MB"
            return RefusedError("too_large", f"{message}; the command line has no such limit").fault
        if outcome == OUT_OF_MEMORY:
            _log.error("Worker %d ran out of memory during %s", child.process.pid, job.task)
            self._end()
        return outcome

    def kill(self) -> None:
        """End the process. Any thread may call this."""
        if child := self._child:
            with suppress(psutil.Error):
                child.process.kill()

    def _watch(self, child: Child, job: Job, should_stop: Callable[[], bool]) -> Outcome | None:
        connection = child.connection
        connection.send((job.task, job.supplied))
        connection.send_bytes(job.request)
        job.started = reported = weighed = time.monotonic()
        report = None
        while not should_stop():
            if connection.poll(_TICK_SECONDS):
                message: tuple[str, int, int] | Outcome = connection.recv()
                if not isinstance(message, tuple):
                    return message
                report = message
            if since(weighed) >= _TICK_SECONDS:
                weighed = time.monotonic()
                if child.process.memory_info().rss > self._megabytes << 20:
                    raise _PastLimitError
            # A quick job reports nothing, and the last report before a long silence is not lost.
            if report and since(reported) > _SECONDS_BETWEEN_REPORTS:
                job.progress(*report)
                report, reported = None, time.monotonic()
        self._stop(connection)
        return None

    def _stop(self, connection: Connection) -> None:
        """Ask first, since a process that stops by itself keeps its plans."""
        connection.send(None)
        deadline = time.monotonic() + _GRACE_SECONDS
        while connection.poll(max(0, deadline - time.monotonic())):
            if isinstance(connection.recv(), bytes | Fault | None):
                return
        self._end()

    def _end(self) -> str:
        """Return how the process ended."""
        self.kill()
        child, self._child = self._child, None
        self.served.clear()
        if child is None:
            return ""
        child.connection.close()
        code = child.collect()
        if code is None:
            return "the process that it was forked from has died"
        return f"signal {-code}, {signal.strsignal(-code)}" if code < 0 else f"exit code {code}"
