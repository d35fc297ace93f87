"""Which things are joined, directly or through others."""

from collections.abc import Iterable


def leaders(groups: Iterable[Iterable[str]]) -> dict[str, str]:
    """Return, for each member of any group, the least member of all the groups that overlap with its own."""
    above: dict[str, str] = {}

    def top(member: str) -> str:
        while above.setdefault(member, member) != member:
            above[member] = above[above[member]]
            member = above[member]
        return member

    for group in groups:
        tops = [top(member) for member in group]
        above |= dict.fromkeys(tops, min(tops, default=""))
    return {member: top(member) for member in list(above)}
