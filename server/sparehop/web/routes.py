"""What is said of a route in the OpenAPI document."""

from dataclasses import dataclass, field

from pydantic import BaseModel

PREFIX = "/api/v1"


@dataclass(frozen=True)
class Route:
    """One method of one path."""

    method: str
    path: str
    """After the prefix, with any parameter in braces."""
    name: str
    text: str
    """The first line is the summary."""
    response: type[BaseModel]
    errors: tuple[str, ...] = ()
    """Its codes, apart from those that any route has, and those that come with a `request`."""
    request: type[BaseModel] | None = None
    query: dict[str, str] = field(default_factory=dict)
    """The JSON type of each optional parameter."""
    status: int = 200
