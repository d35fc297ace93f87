"""The links whose load differs between two plans."""

from pydantic import BaseModel

from sparehop.analysis.changes.parts import Matching, blaming_the_old
from sparehop.analysis.load.demands import LoadOptions
from sparehop.analysis.load.loads import link_loads
from sparehop.model.topology import rounded, tidy
from sparehop.planning.plan import Plan, planner_of


class LoadShift(BaseModel, frozen=True):
    """One direction of a link whose load differs. `before` is null on an added link, and `after` on a removed one."""

    link: str
    source: str
    target: str
    before: int | float | None
    after: int | float | None
    capacity: int | float | None
    overloaded_before: bool
    overloaded: bool


class LoadDiff(BaseModel, frozen=True, use_attribute_docstrings=True):
    """Where the traffic went, with nothing failed."""

    uniform: int | float | None
    """What each pair sends; null where each network's own demands were used."""
    links: list[LoadShift]
    """The newly overloaded first, and then by the size of the shift."""
    notes: list[str]


def load_diff(old: Plan, new: Plan, matching: Matching, options: LoadOptions) -> LoadDiff:
    """Load both networks, and return the directions that differ."""
    uniform, notes = options.uniform, []
    if uniform is None and bool(old.topology.demands) != bool(new.topology.demands):
        uniform, notes = 1, ["Only one of the networks has demands, so both carry 1 between each pair instead."]
    with blaming_the_old():
        before = link_loads(old, uniform=uniform, capacity=options.capacity)
    after = link_loads(new, uniform=uniform, capacity=options.capacity)
    kept = {(matching.links[r.link], matching.now(r.source)): r for r in before.links if r.link in matching.links}
    shifts = []
    for row in after.links:
        was = kept.get((row.link, row.source))
        fields = dict(row) | {"before": was and was.before, "overloaded_before": bool(was and was.overloaded)}
        shifts.append(LoadShift(**fields))
    for row in (row for row in before.links if row.link not in matching.links):
        ends = {"source": matching.now(row.source), "target": matching.now(row.target)}
        shifts.append(LoadShift(**dict(row) | ends | {"after": None, "overloaded": False}))

    def size(shift: LoadShift) -> tuple[bool, float]:
        was, now = shift.before or 0, shift.after or 0
        is_noise = abs(now - was) <= 1e-11 * now
        return shift.overloaded and not shift.overloaded_before, 0 if is_noise else rounded(abs(now - was))

    return LoadDiff(
        uniform=after.uniform and tidy(after.uniform),
        links=sorted((shift for shift in shifts if any(size(shift))), key=size, reverse=True),
        notes=notes + [note for note in after.notes if note not in planner_of(new).caveats()],
    )
