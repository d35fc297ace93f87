"""What happens inside a worker process.

It receives (task, supplied fields) and the request's text. It answers with any number of progress tuples and then an
Outcome. It receives None to cancel, and then answers None in place of the Outcome.
"""

import os
import signal
import time
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any

from pydantic_core import from_json, to_json

from sparehop.model.progress import Progress
from sparehop.planning.processes import exit_with_parent
from sparehop.web.errors import RefusedError, fault_of
from sparehop.web.jobs.job import Outcome
from sparehop.web.log import logging_to_stderr
from sparehop.web.tasks import all_tasks
from sparehop.web.topologies import read_request

MAX_RESULT_BYTES = 256 * 1024 * 1024
_SECONDS_BETWEEN_CHECKS = 0.005
_SECONDS_BETWEEN_REPORTS = 0.05


class _Cancelled(BaseException):
    """Not an Exception, so that no task's error handling swallows it."""


def work(connection: Connection, niceness: int) -> None:
    """Run jobs until the server ends."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    exit_with_parent()
    if hasattr(os, "nice"):
        os.nice(niceness)
    with logging_to_stderr(), suppress(EOFError, OSError):
        while True:
            # A cancellation that crossed the job's result on the way arrives here.
            if order := connection.recv():
                connection.send(_outcome(order[0], connection.recv_bytes(), order[1], _reporter(connection)))


def _outcome(name: str, text: bytes, supplied: dict[str, Any], progress: Progress) -> Outcome | None:
    try:
        task = all_tasks()[name]
        request, warnings = read_request(task.request, text, supplied)
        result: bytes = task.run(request, progress).model_dump_json(by_alias=True).encode()
        if len(result) > MAX_RESULT_BYTES:
            limit = MAX_RESULT_BYTES >> 20
            raise RefusedError("too_large", f"the result is larger than {limit} MB; the command line has no such limit")
        if warnings:
            content = from_json(result)
            result = to_json(content | {"warnings": [*warnings, *content.get("warnings", ())]})
    except _Cancelled:
        return None
    except Exception as error:
        return fault_of(error)
    return result


def _reporter(connection: Connection) -> Progress:
    checked = reported = time.monotonic()
    last_activity = None

    def progress(activity: str, done: int, total: int) -> None:
        nonlocal checked, reported, last_activity
        now = time.monotonic()
        if now - checked > _SECONDS_BETWEEN_CHECKS:
            checked = now
            if connection.poll():
                raise _Cancelled
        if activity != last_activity or now - reported > _SECONDS_BETWEEN_REPORTS:
            reported, last_activity = now, activity
            connection.send((activity, int(done), int(total)))

    return progress
