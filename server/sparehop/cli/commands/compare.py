"""`sparehop compare`"""

from typing import Any

import click

from sparehop.algorithms.schemes import BASELINE, NEEDS, PAPER
from sparehop.analysis.coverage.compare import Comparison, SchemeResult, compare
from sparehop.analysis.failures.estimate import check_size
from sparehop.analysis.failures.scenarios import SweepOptions
from sparehop.analysis.wording import Wording, scenario_line
from sparehop.cli.analysis_options import with_scenarios
from sparehop.cli.output import json_flag, print_json, print_table
from sparehop.cli.plan_options import MakePlan, chosen_options, with_plan
from sparehop.model.errors import listing
from sparehop.model.text import counted, percent, printable
from sparehop.model.topology import Topology
from sparehop.model.validation import validated


@click.command("compare")
@with_plan
@with_scenarios("routers")
@json_flag
def command(topology: Topology, make_plan: MakePlan, as_json: bool, **options: Any) -> None:
    """Put all schemes through the same failures, side by side.

    Stretch is a rerouted packet's cost over that of the best path left.
    """
    wording = Wording(topology)
    check_size(wording.graph, chosen_options(), validated(SweepOptions, options), comparing=True)
    result = compare(make_plan(), **options)
    if as_json:
        print_json(result)
        return
    rows = [
        (
            row.scheme,
            percent(row.covered, result.pairs),
            *row.summary.model_dump().values(),
            *("-" if stretch is None else f"{stretch:.2f}x" for stretch in (row.mean_stretch, row.max_stretch)),
        )
        for row in result.schemes
    ]
    print_table(("Scheme", "Covered", "Delivered", "Dropped", "Looped", "Cut off", "Mean stretch", "Worst"), rows)
    click.echo()
    demands = [
        (row.scheme, _asks(row), ", ".join(row.targets) or "none: for comparison only") for row in result.schemes
    ]
    print_table(("Scheme", "Asks of the routers", "Exports to"), demands)
    click.echo("\n".join(map(printable, ["", *_findings(wording, result)])))


def _asks(row: SchemeResult) -> str:
    depths = listing([f"{count:,} of depth {depth}" for depth, count in row.depths.items()])
    amounts = {
        "arrival": f"{row.ingress_tables:,} tables",
        "tunnels": f"{row.tunnels:,} for {counted(row.repairs, 'repair')}",
        "segments": f"lists: {depths or 'none needed'}",
    }
    return "; ".join(f"{NEEDS[need]} ({amounts[need]})" for need in row.needs) or "next hops only"


def _findings(wording: Wording, result: Comparison) -> list[str]:
    names = wording.routers
    lines = [
        scenario_line(result.failures, result.scenarios, result.total, result.seed),
        f"{BASELINE} covers {counted(result.lfa_only, 'pair')} that {PAPER} does not; "
        f"{PAPER} covers {result.permutation_only:,} that {BASELINE} does not.",
    ]
    if result.lfa_only:
        most = max(result.destinations, key=lambda row: row.lfa_only)
        routers = listing([names[router] for router in most.lfa_only_routers[:5]] + _more(most.lfa_only - 5))
        lines.append(f"Toward {names[most.destination]}, only {BASELINE} covers {routers}.")
    lines += [
        f"{row.scheme} loops from {names[row.loop.source]} to {names[row.loop.destination]} "
        f"without {wording.failure(row.loop.failed)}."
        for row in result.schemes
        if row.loop
    ]
    return lines + result.notes


def _more(count: int) -> list[str]:
    return [f"{count:,} more"] if count > 0 else []
