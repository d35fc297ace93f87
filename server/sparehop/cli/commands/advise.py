"""`sparehop advise`"""

import click

from sparehop.analysis.advice.links import AdviceOptions, advise
from sparehop.analysis.wording import Wording
from sparehop.cli.output import json_flag, print_json, print_table
from sparehop.cli.plan_options import MakePlan, with_plan
from sparehop.model.text import counted, percent
from sparehop.model.topology import Topology
from sparehop.model.validation import validated


@click.command("advise")
@with_plan
@click.option("--links", metavar="N", default=AdviceOptions().links, show_default=True, help="Propose up to N links.")
@json_flag
def command(topology: Topology, make_plan: MakePlan, links: int, as_json: bool) -> None:
    """Propose the new links that raise coverage most.

    Gain is the pairs that a link covers once those above it are built, measured by solving again.
    """
    validated(AdviceOptions, {"links": links})
    result = advise(make_plan(), links)
    if as_json:
        print_json(result)
        return
    names = Wording(topology).routers
    rows = [
        (
            *(names[link.a], names[link.b], link.metric, "-" if link.length_km is None else round(link.length_km)),
            *(link.gain, link.gain_alone, percent(link.covered, result.pairs)),
        )
        for link in result.links
    ]
    if rows:
        print_table(("From", "To", "Metric", "km", "Gain", "Gain alone", "Covered"), rows)
        click.echo()
    now = f"{percent(result.covered, result.pairs)} ({result.covered:,} of {counted(result.pairs, 'pair')})"
    click.echo(f"Covered now: {now}. Measured {counted(result.candidates, 'candidate')}.")
    if len(rows) < links:
        click.echo(f"No {'further ' if rows else ''}link was found that covers more.")
