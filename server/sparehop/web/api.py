"""The HTTP API: a route for each public task, the samples, health and the OpenAPI document."""

from functools import cache, partial

from flask import Blueprint, Response

from sparehop.store.networks import Networks
from sparehop.web.calls import json_response, request_body, run_job
from sparehop.web.errors import Fault
from sparehop.web.intake import Intake
from sparehop.web.jobs.pool import Pool
from sparehop.web.openapi import Health, Unhealthy, openapi, public_tasks
from sparehop.web.routes import PREFIX


def api(networks: Networks, pool: Pool, intake: Intake) -> Blueprint:
    """Return the routes under /api/v1, but for those of saved networks."""
    routes = Blueprint("api", __name__, url_prefix=PREFIX)

    @routes.get("/health")
    def health() -> Response:
        for code, find_trouble in (("storage", networks.trouble), ("worker_died", pool.trouble)):
            if trouble := find_trouble():
                fault = Fault(code=code, message=trouble, place=None)
                return json_response(Unhealthy(status="failing", error=fault), 503)
        return json_response(Health(status="ok"))

    @routes.get("/openapi.json")
    def description() -> Response:
        return json_response(openapi())

    @cache
    def sample_list() -> bytes:
        return run_job(pool, "samples", interactive=True)

    @routes.get("/samples")
    def samples() -> Response:
        return json_response(sample_list())

    @routes.get("/samples/<path:key>")
    def sample(key: str) -> Response:
        return json_response(run_job(pool, "sample", interactive=True, key=key))

    def run_task(name: str) -> Response:
        with request_body(intake) as body:
            return json_response(run_job(pool, name, body))

    for task in public_tasks():
        routes.add_url_rule(f"/{task.name}", f"task_{task.name}", partial(run_task, task.name), methods=["POST"])
    return routes
