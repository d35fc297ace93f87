"""Every trip that a plan allows, walked through the tables that `solve --json` prints."""

from tests.lab.probes import Trip


def trips(plan, router, down, hops=()):
    """Yield each way that a packet at a router can go toward one destination, with these links down."""
    if router in owners(plan):
        yield Trip(True, hops)
        return
    assert len(hops) < 64, "the plan loops"
    ingress = plan.get("ingress_tables", {}).get(router, {}).get(hops[-1][0]) if hops else None
    table = [(hop["link"], hop["via"]) for hop in ingress or plan["tables"].get(router, ())]
    shared = 1 if ingress else plan.get("primaries", {}).get(router, 1)
    taken = [hop for hop in table[:shared] if hop[0] not in down] or [hop for hop in table if hop[0] not in down][:1]
    for hop in taken:
        yield from trips(plan, hop[1], down, (*hops, hop))
    if taken:
        return
    repair = [(hop["link"], hop["via"]) for hop in plan.get("repairs", {}).get(router, ())]
    passed = next((place for place, (link, _) in enumerate(repair) if link in down), len(repair))
    if repair and passed == len(repair):
        yield from trips(plan, repair[-1][1], down, (*hops, *repair))
    else:
        yield Trip(False, (*hops, *repair[:passed]))


def owners(plan):
    return plan.get("owners") or [plan["destination"]]
