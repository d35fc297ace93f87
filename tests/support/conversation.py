"""One use of every socket event, with all that a real server says in return."""

import tempfile
from functools import cache
from pathlib import Path

from tests.support.documents import edit, new_router, triangle
from tests.support.server import Server
from tests.support.socket_client import SocketClient


@cache
def conversation():
    """Return (event, "gives", answer) for what a client sent, and (event, "carries", argument) for what it heard."""
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(folder, program=("-m", "tests.web.probe")) as server,
        SocketClient(server.url) as client,
        SocketClient(server.url) as follower,
    ):
        heard = []

        def call(event, **argument):
            heard.append((event, "gives", client.call(event, **argument)))

        def hear(listener, event):
            heard.append((event, "carries", listener.take(event)))

        call("network:create", id="n", document=triangle())
        follower.call("network:open", id="n")
        call("network:edit", id="n", edit=edit(new_router("x", index=0)))
        call("network:list")
        for event in ("open", "get", "revisions", "delete", "undelete"):
            call(f"network:{event}", id="n")
        for event in ("edited", "deleted", "undeleted"):
            hear(follower, f"network:{event}")

        hold = Path(folder, "hold")
        call("job:start", channel="c", id=1, task="probe", request={"hold": str(hold)})
        hear(client, "job:progress")
        hold.unlink()
        hear(client, "job:result")
        call("job:start", channel="c", id=2, task="solve", request={})
        hear(client, "job:error")
        call("job:cancel", channel="c")
    return heard
