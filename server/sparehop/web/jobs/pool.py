"""Which job runs when, and on which worker.

There are two lanes of workers. Interactive jobs have one to themselves; all others run in the second, at a lower
priority. An interactive job that proves long is started again in the second lane, if it would otherwise leave
less than half of the first to the quick ones.
"""

import logging
import threading
from collections import Counter
from collections.abc import Hashable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

from sparehop.model.errors import InputError, suggestion
from sparehop.web.errors import RefusedError, fault_of
from sparehop.web.intake import SMALL_BYTES
from sparehop.web.jobs.job import Job, Outcome, since
from sparehop.web.jobs.nursery import Nursery
from sparehop.web.jobs.worker import Worker
from sparehop.web.tasks import all_tasks

MAX_JOBS_EACH = 32
MAX_WAITING_BYTES = 256 << 20
"""For the requests of all unfinished jobs. Small ones have as much again."""
_LONG_SECONDS = 1.0
_HANDOVER_SECONDS = 0.05
"""How long a job waits for the worker of the one that it replaces, which has its plan."""
_BACKGROUND_NICENESS = 10
_TRIAL = b'{"topology": {"routers": [{"id": "a"}, {"id": "b"}], "links": [{"a": "a", "b": "b"}]}}'

_log = logging.getLogger(__name__)


@dataclass
class _Lane:
    workers: list[Worker]
    waiting: list[Job] = field(default_factory=list)


class Pool:
    """Up to `size` processes in each lane. A job is stopped after `time_limit` seconds, or at `megabytes` of memory."""

    def __init__(self, size: int, time_limit: float, megabytes: int = 4096) -> None:
        self._time_limit = time_limit
        self._nursery = Nursery()
        self._quick = _Lane([Worker(self._nursery, 0, megabytes) for _ in range(size)])
        self._background = _Lane([Worker(self._nursery, _BACKGROUND_NICENESS, megabytes) for _ in range(size)])
        self._jobs: dict[tuple[Hashable, Hashable], Job] = {}
        self._long: set[Job] = set()
        self._lock = threading.RLock()
        self._threads = ThreadPoolExecutor(4 * size, "job")

    def submit(self, job: Job) -> None:
        """Queue a job in place of its owner's earlier one on the same channel."""
        if job.task not in all_tasks():
            raise InputError(f"unknown task {job.task!r}{suggestion(job.task, all_tasks())}")
        with self._lock:
            self.cancel(*job.key)
            if reason := self._why_busy(job):
                _log.warning("Refused a job, %s: %s", job.task, reason)
                raise RefusedError("busy", f"{reason}; try again shortly")
            self._jobs[job.key] = job
            (self._quick if job.interactive else self._background).waiting.append(job)
            self._dispatch()

    def warm_up(self) -> None:
        """Have a worker ready before it is needed."""
        self.submit(Job("server", "trial", "solve", _TRIAL, lambda outcome: None, interactive=True))

    def trouble(self) -> str | None:
        """Return why the last worker that was needed could not start, or None. Asking tries again."""
        if trouble := self._nursery.trouble:
            self._threads.submit(self._nursery.try_again)
        return trouble

    def cancel(self, owner: Hashable, channel: Hashable) -> None:
        """Stop the owner's job on this channel, if there is one."""
        with self._lock:
            if job := self._jobs.pop((owner, channel), None):
                job.cancel()
                for lane in (self._quick, self._background):
                    if job in lane.waiting:
                        lane.waiting.remove(job)

    def cancel_all(self, owner: Hashable) -> None:
        """Stop every job of an owner."""
        with self._lock:
            for key in [key for key in self._jobs if key[0] == owner]:
                self.cancel(*key)

    def close(self) -> None:
        """Drop every job and end the processes."""
        with self._lock:
            for key in list(self._jobs):
                self.cancel(*key)
            for worker in (*self._quick.workers, *self._background.workers):
                worker.kill()
            self._nursery.close()

    def _why_busy(self, job: Job) -> str | None:
        if sum(owner == job.owner for owner, _ in self._jobs) >= MAX_JOBS_EACH:
            return f"{MAX_JOBS_EACH} jobs are unfinished already"
        room = MAX_WAITING_BYTES * (1 if len(job.request) > SMALL_BYTES else 2)
        if sum(len(each.request) for each in (job, *self._jobs.values())) > room:
            return "too many large jobs are unfinished"
        return None

    def _dispatch(self) -> None:
        with self._lock:
            for lane in (self._quick, self._background):
                while (idle := [worker for worker in lane.workers if not worker.job]) and (job := _next(lane)):
                    lane.waiting.remove(job)
                    worker = next((worker for worker in idle if job.key in worker.served), idle[0])
                    worker.job = job
                    if job.key in worker.served:
                        worker.served.remove(job.key)
                    worker.served.append(job.key)
                    self._threads.submit(self._run, worker, job)

    def _run(self, worker: Worker, job: Job) -> None:
        outcome: Outcome | None
        try:
            outcome = worker.run(job, lambda: self._should_stop(job))
        except Exception as error:
            worker.kill()
            outcome = fault_of(error)
        if outcome is None and since(job.started) > self._time_limit:
            message = f"the work was stopped at this server's time limit of {self._time_limit:g} s"
            outcome = RefusedError("time_limit", message).fault
            _log.warning("Stopped %s at the limit of %g s; see --job-time-limit", job.task, self._time_limit)
        with self._lock:
            worker.job = None
            self._long.discard(job)
            if not job.cancelled and outcome is None:
                job.interactive = False
                self._background.waiting.append(job)
            elif not job.cancelled:
                del self._jobs[job.key]
            self._dispatch()
        if outcome is not None and not job.cancelled:
            job.finish(outcome)

    def _should_stop(self, job: Job) -> bool:
        if job.cancelled:
            # Its replacement takes another worker if this one is slow to stop.
            threading.Timer(_HANDOVER_SECONDS, self._dispatch).start()
            return True
        if job.interactive and since(job.started) > _LONG_SECONDS and job not in self._long:
            with self._lock:
                if len(self._long) >= len(self._quick.workers) // 2:
                    return True
                self._long.add(job)
        return since(job.started) > self._time_limit


def _next(lane: _Lane) -> Job | None:
    """Return the oldest job of the owner who has the fewest running. No owner takes the last worker as well."""
    running = [worker.job for worker in lane.workers if worker.job]
    held = Counter(job.owner for job in running if not job.cancelled)
    ending = {job.key for job in running if since(job.cancelled) < _HANDOVER_SECONDS}
    ready = (job for job in lane.waiting if job.key not in ending and held[job.owner] < max(1, len(lane.workers) - 1))
    return min(ready, key=lambda job: held[job.owner], default=None)
