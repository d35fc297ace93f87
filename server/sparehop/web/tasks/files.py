"""Reading people's files, and writing a network in another format."""

import base64
from typing import Annotated, Any

from pydantic import BaseModel, Field

from sparehop.model.errors import InputError
from sparehop.model.progress import Progress
from sparehop.model.topology import Record, Text, Topology
from sparehop.readers import Reading
from sparehop.readers.merging.merge import Changes, demands_of, is_demands, updated
from sparehop.readers.options import ReadOptions
from sparehop.readers.placing.placement import placed
from sparehop.readers.reading import read_contents
from sparehop.readers.registry import READERS
from sparehop.web.task import Task
from sparehop.writers import writer_of

_MOST_FILES = 500


class File(Record):
    """A file's content, as either `text` or `base64`. Bytes are better, since their encoding is then detected."""

    name: Text = ""
    """Only for messages."""
    text: str | None = None
    base64: str | None = None

    def content(self) -> str | bytes:
        """Return the text or the bytes."""
        if self.base64 is None and self.text is not None:
            return self.text
        if self.base64 is None or self.text is not None:
            raise InputError("give either text or base64", self.name or "files")
        try:
            return base64.b64decode("".join(self.base64.split()), validate=True)
        except ValueError:
            raise InputError("the content is not valid base64", self.name or "files") from None


class FilesRequest(ReadOptions):
    """Files to read as one network."""

    files: Annotated[list[File], Field(min_length=1, max_length=_MOST_FILES)]

    def reading(self, *, whole: bool = True) -> Reading:
        """Return what the files hold. Unless it must be a `whole` network, demands alone will do."""
        contents = ((file.name or f"file {number}", file.content()) for number, file in enumerate(self.files, 1))
        return read_contents(contents, self, whole=whole)


class ConvertRequest(FilesRequest):
    """Files to read as one network, and perhaps a format to write it in."""

    output_format: Text | None = None
    """`sparehop`, `graphml`, `csv` or `dot`."""


class Converted(BaseModel, use_attribute_docstrings=True):
    """A network as it was read."""

    topology: dict[str, Any]
    """The content of a Sparehop topology file."""
    format: str
    """The format that the files were read as."""
    warnings: list[str]
    """What was dropped or guessed."""
    text: str | None = None
    """The network in the output format, if one was asked for."""


def convert(request: ConvertRequest, progress: Progress) -> Converted:
    """Read a network from files in any format, and write it in another."""
    writer = writer_of(request.output_format) if request.output_format is not None else None
    reading = request.reading()
    topology = reading.drawn()
    return Converted(
        topology=topology.to_dict(),
        format=reading.format,
        warnings=[*reading.warnings, *(writer.warnings(topology) if writer else ())],
        text=writer.write(topology) if writer else None,
    )


class ImportRequest(FilesRequest):
    """Files to read, and the network that is open."""

    topology: Topology | None = None
    only_demands: bool = False
    """Take the files' demands and leave their routers and links."""


class Merged(BaseModel):
    """The open network with the files brought into it."""

    topology: dict[str, Any]
    routers: Changes
    links: Changes
    demands: int
    """How many the merged network has."""
    warnings: list[str]


class Imported(BaseModel):
    """What the page can offer: the files as a new network, or merged into the open one. Every router has a place."""

    topology: dict[str, Any] | None
    """None where the files hold demands alone."""
    format: str
    router_dump: bool
    """Whether it is an OSPF or IS-IS database, whose routers split traffic over equal-cost paths."""
    warnings: list[str]
    merged: Merged | None
    """None where no network with routers is open."""


def import_files(request: ImportRequest, progress: Progress) -> Imported:
    """Read files, and merge them into the open network."""
    network = request.topology if request.topology and request.topology.routers else None
    reading = request.reading(whole=network is None)
    found = demands_of(reading.topology) if request.only_demands and network else reading.topology
    merged = None
    if network:
        merge = updated(network, found)
        merged = Merged(
            topology=placed(merge.topology).to_dict(),
            routers=merge.routers,
            links=merge.links,
            demands=len(merge.topology.demands),
            warnings=list(merge.warnings),
        )
    return Imported(
        topology=None if network and is_demands(found) else placed(found).to_dict(),
        format=reading.format,
        router_dump=READERS[reading.format].is_router_dump,
        warnings=list(reading.warnings),
        merged=merged,
    )


TASKS = [
    Task("convert", ConvertRequest, Converted, convert),
    Task("import", ImportRequest, Imported, import_files, public=False),
]
