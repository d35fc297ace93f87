"""Listening on a port, under gunicorn or, where that cannot run, under Werkzeug."""

import errno
import gc
import logging
import os
import signal
import socket
import tempfile
from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack, suppress
from typing import Any

from flask import Flask
from werkzeug.serving import make_server

from sparehop.model.errors import InputError
from sparehop.web.gate import MAX_SOCKETS
from sparehop.web.jobs.pool import MAX_JOBS_EACH

OpenApp = Callable[[], AbstractContextManager[Flask]]

_THREADS = MAX_SOCKETS + 2 * MAX_JOBS_EACH + 16
"""Enough that pages and health are answered while every socket and every job over HTTP holds one."""

_log = logging.getLogger(__name__)


def listen(host: str, port: int) -> socket.socket:
    """Return a listening socket, or raise InputError. Port 0 is any that is free."""
    try:
        addresses = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
        family, *_, address = min(addresses, key=lambda found: found[0] != socket.AF_INET)
        return socket.create_server(address, family=family, backlog=1024)
    except (socket.gaierror, UnicodeError):
        raise InputError(f"unknown host {host!r}") from None
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            advice = "If Sparehop is running already, open it there; otherwise choose another with --port"
            raise InputError(f"port {port} is in use. {advice}") from None
        raise InputError(f"cannot listen on {host}, port {port} ({os.strerror(error.errno or 0).lower()})") from None


def has_gunicorn() -> bool:
    """Return whether gunicorn runs here. It does not on Windows."""
    try:
        import gunicorn.app.base  # noqa: F401
    except ImportError:
        return False
    return True


def serve(listener: socket.socket, open_app: OpenApp, on_ready: Callable[[], None]) -> None:
    """Serve until interrupted. `open_app` is entered in the process that serves."""
    # The workers are the parallelism; each would otherwise start a thread for every core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Full collections would otherwise walk every imported module, and stall all clients meanwhile.
    gc.freeze()
    (_under_gunicorn if has_gunicorn() else _under_werkzeug)(listener, open_app, on_ready)


def _under_gunicorn(listener: socket.socket, open_app: OpenApp, on_ready: Callable[[], None]) -> None:
    from gunicorn.app.base import BaseApplication

    opened = ExitStack()

    stop_signals = (signal.SIGTERM, signal.SIGINT, signal.SIGQUIT)

    def stop(cause: str) -> None:
        """End at once, where gunicorn and Python would wait for every socket. Each answered edit is on disk."""
        for number in stop_signals:
            signal.signal(number, signal.SIG_IGN)
        opened.close()
        _log.info("Stopped: %s", cause)
        os._exit(0)

    def started(worker: Any) -> None:
        for number in stop_signals:
            signal.signal(number, lambda *_: stop("asked to by a signal"))
        if worker.age == 1:
            on_ready()
        else:
            _log.error("The web process had died, and was started again")

    def ended(arbiter: Any, worker: Any) -> None:
        if worker.pid == os.getpid() and worker.booted:
            stop("the web server has ended")

    def died(arbiter: Any, worker: Any) -> None:
        # Gunicorn makes a file for the next web process, and the folder that it used may have been cleaned away.
        tempfile.tempdir = None

    settings = {
        "bind": f"fd://{listener.detach()}",
        "workers": 1,  # Followers of a network and the pool of workers live in one process.
        "worker_class": "gthread",
        "threads": _THREADS,
        "timeout": 120,
        "graceful_timeout": 2,
        "limit_request_line": 8190,  # The most that it allows: an address of the editor carries its whole view.
        "loglevel": "warning",
        "control_socket_disable": True,
        "post_worker_init": started,
        "worker_exit": ended,
        "child_exit": died,
    }

    class Application(BaseApplication):  # type: ignore[misc]
        def load_config(self) -> None:
            for name in settings.keys() & self.cfg.settings.keys():
                self.cfg.set(name, settings[name])

        def load(self) -> Flask:
            return opened.enter_context(open_app())

    Application().run()


def _under_werkzeug(listener: socket.socket, open_app: OpenApp, on_ready: Callable[[], None]) -> None:
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    host, port = listener.getsockname()[:2]
    with suppress(KeyboardInterrupt), open_app() as app:
        server = make_server(host, port, app, threaded=True, fd=listener.fileno())
        on_ready()
        server.serve_forever()
    _log.info("Stopped: asked to by a signal")
