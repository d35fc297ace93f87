"""`sparehop report`"""

import click

from sparehop.analysis.coverage.report import Coverage, report
from sparehop.analysis.wording import Wording
from sparehop.cli.output import json_flag, print_json, print_table
from sparehop.cli.plan_options import MakePlan, with_plan
from sparehop.model.errors import InputError
from sparehop.model.text import percent
from sparehop.model.topology import Topology

_COLUMNS = ("Pairs", "Link protected", "Share", "Possible", "Router protected", "Share", "Possible")


@click.command("report")
@with_plan
@json_flag
@click.option("--csv", "as_csv", is_flag=True, help="Print CSV instead of a table.")
def command(topology: Topology, make_plan: MakePlan, as_json: bool, as_csv: bool) -> None:
    """Show link and router protection, per destination and per router.

    Possible counts the pairs that still have a path without the source's primary link, or primary neighbour.
    """
    if as_json and as_csv:
        raise InputError("choose one of --json and --csv")
    result = report(make_plan())
    if as_json:
        print_json(result)
    elif as_csv:
        click.echo(result.to_csv().encode(), nl=False)
    else:
        names = Wording(topology).routers
        for title, rows in (("Destination", result.destinations), ("Router", result.routers)):
            print_table((title, *_COLUMNS), [(names[row.id], *_figures(row)) for row in rows])
            click.echo()
        print_table(("", *_COLUMNS), [("Whole network", *_figures(result.summary))])


def _figures(row: Coverage) -> tuple[object, ...]:
    link = (row.link_protected, percent(row.link_protected, row.pairs), row.link_possible)
    return row.pairs, *link, row.router_protected, percent(row.router_protected, row.pairs), row.router_possible
