"""The websocket under Engine.IO, with the bounds that its own lacks.

Engine.IO has no public way to be given a driver, so pyproject.toml admits only releases that this was tested with.
"""

import re
import socket
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import Any

from pydantic_core import to_json
from wsproto import ConnectionType, WSConnection
from wsproto.events import AcceptConnection, CloseConnection, Event, Message, Ping, TextMessage
from wsproto.frame_protocol import CloseReason
from wsproto.utilities import ProtocolError

from sparehop.web.errors import RefusedError
from sparehop.web.intake import SILENT_SECONDS, Body, Intake

PING_SECONDS = 25
_PONG = "3"
_SECONDS_BETWEEN_PONGS = 1
_PART_BYTES = 1 << 16
_ENGINE_PACKET = re.compile(r"[13]$|4[0-3]")
"""Close, pong, or a message that connects, disconnects, is an event or answers one."""
_WANTS_ANSWER = re.compile(r"42(\d+)\[")


def client_socket(environ: dict[str, Any]) -> socket.socket:
    """Return the connection of a request, under either web server."""
    connection: socket.socket = environ.get("gunicorn.socket") or environ["werkzeug.socket"]
    return connection


class WebSocket:
    """Engine.IO's driver. It handles each message before it calls `wait` again, so none is read while others wait."""

    def __init__(self, intake: Intake, handler: Callable[["WebSocket"], object], server: object) -> None:
        self._intake = intake
        self._handler = handler
        self._protocol = WSConnection(ConnectionType.SERVER)
        self._events: deque[Event] = deque()
        self._sending = threading.Lock()
        self._held = ExitStack()
        """What the message that is arriving, or being handled, holds."""
        self._body: Body | None = None
        self._head = ""

    def __call__(self, environ: dict[str, Any], start_response: object) -> None:
        self._connection = client_socket(environ)
        headers = [
            (key.removeprefix("HTTP_").replace("_", "-").encode("latin-1"), value.encode("latin-1"))
            for key, value in environ.items()
            if key.startswith("HTTP_")
        ]
        try:
            self._connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            self._connection.settimeout(PING_SECONDS + SILENT_SECONDS)
            self._protocol.initiate_upgrade_connection(headers, "/")
            list(self._protocol.events())
            # Without compression: it costs more time than it saves, and lets a small message fill the memory.
            self._send(AcceptConnection())
        except Exception:  # The client has gone, or its handshake is not one.
            self._hang_up()
        else:
            with self._held:
                self._handler(self)
        # How each web server is told that the connection is no longer one for HTTP.
        raise StopIteration if "gunicorn.socket" in environ else ConnectionError

    def wait(self) -> str | None:
        """Return the next message, or None at the end. Anything but Socket.IO's text is the end."""
        if self._body is None:
            self._held.close()
        with suppress(OSError, ProtocolError):
            if (message := self._receive()) and _ENGINE_PACKET.match(message):
                return message
        self._held.close()
        return None

    def send(self, message: str) -> None:
        """Send a message."""
        self._send(TextMessage(message))

    def close(self) -> None:
        """End the connection, with a goodbye unless either side has said one already."""
        with suppress(OSError, ProtocolError):
            self._send(CloseConnection(CloseReason.NORMAL_CLOSURE))
        self._hang_up()

    def _receive(self) -> str | None:
        began = time.monotonic()
        while True:
            while self._events:
                match event := self._events.popleft():
                    case TextMessage():
                        if (message := self._take(event)) is not None:
                            return message
                    case Ping():
                        self._send(event.response())
                    case CloseConnection():
                        self._send(event.response())
                        return None
                    case Message():
                        return None
            # The client's pong waits behind a long message. Its bytes prove as much, and keep the pings going out.
            if self._body and time.monotonic() - began > _SECONDS_BETWEEN_PONGS:
                return _PONG
            if not (received := self._connection.recv(_PART_BYTES)):
                return None
            self._protocol.receive_data(received)
            self._events.extend(self._protocol.events())

    def _take(self, part: TextMessage) -> str | None:
        """Return the message that this part completes, if it does and the message was not refused."""
        if self._body is None:
            self._body, self._head = self._held.enter_context(self._intake.body()), ""
        body = self._body
        self._head = (self._head + part.data[:32])[:32]
        try:
            body.add(part.data.encode())
        except RefusedError:
            self._send(CloseConnection(CloseReason.MESSAGE_TOO_BIG, "Message is too big"))
            raise ConnectionAbortedError from None
        if not part.message_finished:
            return None
        self._body = None
        try:
            content = body.whole()
        except RefusedError as error:
            self._held.close()
            if asked := _WANTS_ANSWER.match(self._head):
                self.send(f"43{asked[1]}{to_json([{'error': error.fault}]).decode()}")
            return None
        self._held.enter_context(self._intake.parsing(body.length))
        message = content.decode()
        content.clear()
        return message

    def _send(self, event: Event) -> None:
        with self._sending:
            # Part by part, since `sendall` counts the timeout over the whole.
            rest = memoryview(self._protocol.send(event))
            while rest:
                rest = rest[self._connection.send(rest) :]

    def _hang_up(self) -> None:
        """Leave the closing to the web server, which owns the socket."""
        with suppress(OSError):
            self._connection.shutdown(socket.SHUT_RDWR)
