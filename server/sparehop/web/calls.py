"""What the routes of the API share: reading a request's body, and waiting for a job."""

import queue
import selectors
import socket
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Response, request
from pydantic_core import to_json
from werkzeug.wsgi import ClosingIterator

from sparehop.web.errors import RefusedError
from sparehop.web.events.transport import client_socket
from sparehop.web.intake import SILENT_SECONDS, Intake, too_large
from sparehop.web.jobs.job import Job, Outcome
from sparehop.web.jobs.pool import Pool
from sparehop.web.parsing import MAX_REQUEST_BYTES

_SECONDS_BETWEEN_CHECKS = 0.2
_PART_BYTES = 1 << 16
_HEARING_SECONDS = 10


def json_response(content: object, status: int = 200) -> Response:
    """Return plain data or a model as JSON. Bytes are JSON already."""
    return Response(content if isinstance(content, bytes) else to_json(content), status, mimetype="application/json")


@contextmanager
def request_body(intake: Intake) -> Iterator[bytearray]:
    """Give the body. One that finds no room is still read to its end, or most clients would never see the answer."""
    if (request.content_length or 0) > MAX_REQUEST_BYTES:
        raise too_large()
    connection = client_socket(request.environ)
    with intake.body() as body:
        usual = connection.gettimeout()
        connection.settimeout(SILENT_SECONDS)
        try:
            while part := _next_part():
                body.add(part)
        finally:
            connection.settimeout(usual)
        if body.length < (request.content_length or 0):
            raise RefusedError("bad_request", "the request's body is shorter than its Content-Length")
        yield body.whole()


def _next_part() -> bytes:
    try:
        return request.stream.read(_PART_BYTES)
    except Exception:  # Each web server has errors of its own for this.
        raise RefusedError("bad_request", "the request's body is malformed, or did not arrive whole") from None


def hearing_out(app: WSGIApplication) -> WSGIApplication:
    """Return an app that, after refusing a request, reads the rest of it for a while.

    A client that is still sending would otherwise see a broken pipe in place of the error.
    """

    def wrapped(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        answer = app(environ, start_response)
        # Werkzeug's server reads on by itself.
        if environ["REQUEST_METHOD"] != "POST" or "gunicorn.socket" not in environ:
            return answer
        return ClosingIterator(answer, lambda: _discard_rest(environ))

    return wrapped


def _discard_rest(environ: WSGIEnvironment) -> None:
    connection, deadline = client_socket(environ), time.monotonic() + _HEARING_SECONDS
    usual = connection.gettimeout()
    with suppress(Exception):
        connection.settimeout(_HEARING_SECONDS)
        while environ["wsgi.input"].read(_PART_BYTES) and time.monotonic() < deadline:
            pass
    with suppress(OSError):
        connection.settimeout(usual)


def run_job(
    pool: Pool, task: str, text: bytes | bytearray = b"{}", *, interactive: bool = False, **supplied: Any
) -> bytes:
    """Wait for a job, and stop it if its caller hangs up. All callers over HTTP count as one owner."""
    outcomes: queue.SimpleQueue[Outcome] = queue.SimpleQueue()
    job = Job(("http", interactive), object(), task, text, outcomes.put, interactive=interactive, supplied=supplied)
    pool.submit(job)
    while True:
        try:
            outcome = outcomes.get(timeout=_SECONDS_BETWEEN_CHECKS)
        except queue.Empty:
            if _has_hung_up(client_socket(request.environ)):
                pool.cancel(*job.key)
                raise RefusedError("bad_request", "the connection was closed before the answer") from None
        else:
            if isinstance(outcome, bytes):
                return outcome
            raise RefusedError(outcome.code, outcome.message, outcome.place)


def _has_hung_up(connection: socket.socket) -> bool:
    try:
        with selectors.DefaultSelector() as selector:
            selector.register(connection, selectors.EVENT_READ)
            return bool(selector.select(0)) and not connection.recv(1, socket.MSG_PEEK)
    except OSError:
        return True
