"""`sparehop sweep`"""

from typing import Any

import click

from sparehop.analysis.failures.estimate import check_size
from sparehop.analysis.failures.sweep import RankingOptions, Sweep, sweep
from sparehop.analysis.wording import Wording, outcome_line, scenario_line
from sparehop.cli.analysis_options import dropped_faults, fail_on, max_dropped_option, with_scenarios
from sparehop.cli.output import json_flag, print_json, print_table
from sparehop.cli.plan_options import MakePlan, chosen_options, with_plan
from sparehop.model.topology import Topology
from sparehop.model.validation import validated


@click.command("sweep")
@with_plan
@with_scenarios("links")
@click.option("--worst", metavar="N", default=RankingOptions().worst, show_default=True, help="List the N worst.")
@max_dropped_option
@json_flag
def command(topology: Topology, make_plan: MakePlan, max_dropped: int | None, as_json: bool, **options: Any) -> None:
    """Fail each link, router, port, risk group or link pair in turn; rank the worst.

    The counts are source-destination pairs, added up over the scenarios.
    """
    wording = Wording(topology)
    check_size(wording.graph, chosen_options(), validated(RankingOptions, options))
    result = sweep(make_plan(), **options)
    if as_json:
        print_json(result)
    else:
        _print_sweep(wording, result)
    fail_on(dropped_faults(result.summary, max_dropped))


def _print_sweep(wording: Wording, result: Sweep) -> None:
    rows = [
        (
            wording.failure(scenario.failed),
            *(scenario.summary.dropped, scenario.summary.looped, scenario.summary.cut_off, scenario.rerouted),
            f"{wording.routers[scenario.source]} to {wording.routers[scenario.destination]}",
        )
        for scenario in result.worst
        if scenario.source and scenario.destination
    ]
    if rows:
        print_table(("Worst failures", "Dropped", "Looped", "Cut off", "Rerouted", "For example"), rows)
        click.echo()
    click.echo(scenario_line(result.failures, result.scenarios, result.total, result.seed))
    click.echo(outcome_line(result.summary, result.rerouted))
