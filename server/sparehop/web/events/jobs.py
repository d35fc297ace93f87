"""The `job:` events."""

from typing import Annotated, Any

from pydantic import Field
from pydantic_core import to_json

from sparehop.model.topology import Id, Record
from sparehop.web.events.hub import Client, Hub
from sparehop.web.events.packets import Json
from sparehop.web.jobs.job import Job, Outcome
from sparehop.web.jobs.pool import Pool

INTERACTIVE_CHANNELS = ("view", "whatif")


class _Cancel(Record):
    channel: Id


class _Start(_Cancel):
    id: Annotated[int, Field(strict=True)]
    task: Id
    request: Any


def add_job_events(hub: Hub, pool: Pool) -> None:
    """Let clients start and cancel jobs."""

    @hub.on("job:start")
    def start(client: Client, order: _Start) -> dict[str, Any]:
        name = {"channel": order.channel, "id": order.id}

        def progress(activity: str, done: int, total: int) -> None:
            hub.send(client, "job:progress", name | {"activity": activity, "done": done, "total": total})

        def finish(outcome: Outcome) -> None:
            if isinstance(outcome, bytes):
                # The worker's JSON goes out as it is, without being parsed here.
                hub.send(client, "job:result", Json(b'%b,"result":%b}' % (to_json(name)[:-1], outcome), "utf-8"))
            else:
                hub.send(client, "job:error", name | {"error": outcome})

        interactive = order.channel in INTERACTIVE_CHANNELS
        # As text again, since parsed it would take many times the memory while it waits.
        pool.submit(Job(client, order.channel, order.task, to_json(order.request), finish, progress, interactive))
        return {}

    @hub.on("job:cancel", counted=False)
    def cancel(client: Client, order: _Cancel) -> dict[str, Any]:
        pool.cancel(client, order.channel)
        return {}

    hub.on_leaving.append(pool.cancel_all)
