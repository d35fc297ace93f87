"""From files' contents to one Reading."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from sparehop.model.errors import InputError, LimitError
from sparehop.model.text import counted
from sparehop.model.topology import Topology
from sparehop.readers.document import Document, named
from sparehop.readers.draft import Draft
from sparehop.readers.limits import MAX_JOINED_BYTES
from sparehop.readers.options import ReadOptions
from sparehop.readers.registry import READERS, format_of


@dataclass(frozen=True)
class Reading:
    """A topology, the format that it came in, and what was dropped or guessed."""

    topology: Topology
    format: str
    """Where several were joined, that of one which holds links."""
    warnings: tuple[str, ...] = ()

    def drawn(self) -> Topology:
        """Return the topology with a place for every router, unless it came from a Sparehop file."""
        if self.format == "sparehop":
            return self.topology
        from sparehop.readers.placing.placement import placed

        return placed(self.topology)


def read_contents(
    contents: Iterable[tuple[str, str | bytes | Topology]], options: ReadOptions, *, whole: bool = True
) -> Reading:
    """Read named texts or bytes as one network. Unless it must be `whole`, demands alone will do."""
    readings: list[tuple[str, Reading]] = []
    dumps: dict[str, list[Document]] = defaultdict(list)
    characters = 0
    for name, content in contents:
        if isinstance(content, Topology):
            readings.append((name, Reading(content, "sample")))
            continue
        document = Document(name, content, options)
        if (characters := characters + len(document.text)) > MAX_JOINED_BYTES:
            raise LimitError(f"the files together are larger than the limit of {MAX_JOINED_BYTES >> 20} MB", name)
        if READERS[kind := format_of(document)].together:
            dumps[kind].append(document)
        else:
            readings.append(_read(kind, [document]))
    readings += [_read(kind, documents) for kind, documents in dumps.items()]
    if not readings:
        raise InputError("no file was given")
    reading = readings[0][1] if len(readings) == 1 else _joined(readings)
    if whole and not reading.topology.links:
        if reading.topology.demands and reading.format != "sparehop":
            raise InputError("the file holds demands but no links; give it together with its network", readings[0][0])
        return Reading(reading.topology, reading.format, (*reading.warnings, "the network has no links"))
    return reading


def _read(kind: str, documents: Sequence[Document]) -> tuple[str, Reading]:
    name, draft = ", ".join(document.name for document in documents), Draft()
    for document in documents:
        if document.warning:
            draft.warn(document.warning)
    READERS[kind].read(documents, draft)
    with named(name):
        return name, Reading(draft.topology(), kind, tuple(draft.warnings))


def _joined(readings: list[tuple[str, Reading]]) -> Reading:
    from sparehop.readers.merging.merge import is_demands, joined

    # Tables of routers and of demands refer to the routers that the other files bring.
    readings.sort(key=lambda part: (is_demands(part[1].topology), not part[1].topology.links))
    warnings = [f"{name}: {warning}" for name, reading in readings for warning in reading.warnings]
    topology = readings[0][1].topology
    for name, reading in readings[1:]:
        addition = reading.topology
        if is_demands(topology):
            topology = _with_routers_of(topology, addition)
        with named(name):
            merge = joined(topology, addition)
        topology = merge.topology
        warnings += [f"{name}: {warning}" for warning in merge.warnings]
        if merge.links.matched:
            warnings.append(f"{name}: {counted(merge.links.matched, 'link')} also in an earlier file counted once")
    return Reading(topology, readings[0][1].format, tuple(warnings))


def _with_routers_of(demands: Topology, other: Topology) -> Topology:
    """Files of demands alone have no network to be held against, so each brings its routers."""
    known = {router.id for router in demands.routers}
    return demands.model_copy(update={"routers": (*demands.routers, *(r for r in other.routers if r.id not in known))})
