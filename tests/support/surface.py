"""What programs can be written against, an item a line. As a program, it prints the list."""

import inspect
from typing import get_args

import click
from pydantic import BaseModel

import sparehop
from sparehop.cli import main
from sparehop.web.access import Access
from sparehop.web.app import create_app
from sparehop.web.errors import STATUSES
from sparehop.web.jobs.pool import Pool
from sparehop.web.openapi import all_routes
from tests.support.conversation import conversation


def _parameters():
    context = click.Context(main)
    return {name: main.get_command(context, name).params for name in main.list_commands(context)}


def flags():
    """Return the flags of each command."""
    return {
        command: [flag for given in parameters for flag in (*given.opts, *given.secondary_opts) if flag[0] == "-"]
        for command, parameters in _parameters().items()
    }


def surface():
    lines = {f"sparehop {command} {flag}" for command, known in flags().items() for flag in known}
    for command, parameters in _parameters().items():
        for given in parameters:
            lines |= {f"sparehop {command} {given.opts[0]} {choice}" for choice in getattr(given.type, "choices", ())}
    for name in sparehop.__all__:
        item = getattr(sparehop, name)
        lines.add(f"python {name}")
        if inspect.isfunction(item):
            for place, given in enumerate(inspect.signature(item).parameters.values()):
                position = "" if given.kind >= given.KEYWORD_ONLY else f" at {place}"
                lines.add(f"python {name}({given.name}{position})")
        elif issubclass(item, BaseModel):
            lines |= {f"python {name}.{field}" for field in item.model_fields}
    return lines | _routes() | _events() | {f"error {code} {status}" for code, status in STATUSES.items()}


def _routes():
    lines = {"GET /api/v1/openapi.json"}
    for route in all_routes():
        name = f"{route.method} /api/v1/{route.path}"
        taken = [*route.query, *(route.request.model_fields if route.request else ())]
        lines |= {name, *(f"{name} takes {field}" for field in taken)}
        lines |= {f"{name} gives {field}" for field in route.response.model_fields}
    return lines


def _events():
    """What events take is in their models. What they give has none, so a real server is asked."""
    arguments = create_app(None, Pool(2, 1), Access()).extensions["sparehop.hub"].arguments
    lines = {f"event {event}" for event in arguments}
    for event, model in arguments.items():
        lines |= {f"event {event} takes {field}" for field in _model_fields(model)}
    for event, verb, content in conversation():
        lines |= {f"event {event}", *(f"event {event} {verb} {field}" for field in _fields(content))}
    return lines


def _model_fields(kind):
    if inspect.isclass(kind) and issubclass(kind, BaseModel):
        for name, field in kind.model_fields.items():
            yield from (name, *(f"{name}.{inner}" for inner in _model_fields(field.annotation)))
    for argument in get_args(kind):
        yield from _model_fields(argument)


def _fields(content):
    for item in content if isinstance(content, list) else [content]:
        for name, value in item.items() if isinstance(item, dict) else ():
            yield name
            # These hold a topology file, a part of one, or the answer of a route.
            if name not in ("topology", "options", "before", "after", "result"):
                yield from (f"{name}.{inner}" for inner in _fields(value))


if __name__ == "__main__":
    print(*sorted(surface()), sep="\n")
