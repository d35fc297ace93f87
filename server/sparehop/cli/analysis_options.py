"""The options that the commands which fail things share."""

from collections.abc import Callable
from functools import reduce

import click

from sparehop.analysis.failures.scenarios import KINDS, Kind
from sparehop.analysis.failures.trials import Outcomes
from sparehop.cli.exits import CHECK_FAILED
from sparehop.cli.topology_argument import Command
from sparehop.model.text import counted

max_dropped_option = click.option(
    "--max-dropped",
    metavar="N",
    type=click.IntRange(min=0),
    help="Exit with 1 if more than N pairs are dropped or looped. Pairs that are cut off do not count.",
)


def with_scenarios(default: Kind) -> Callable[[Command], Command]:
    """Add --failures, --sample and --seed to a command, which receives them under those names."""
    options = (
        click.option(
            "--failures", type=click.Choice(KINDS), default=default, show_default=True, help="What to fail in turn."
        ),
        click.option("--sample", metavar="N", type=int, help="Try only N scenarios, drawn at random."),
        click.option("--seed", metavar="S", default=0, show_default=True, help="The same seed draws the same sample."),
    )
    return lambda command: reduce(lambda decorated, option: option(decorated), reversed(options), command)


def check_dropped(summary: Outcomes, max_dropped: int | None) -> None:
    """End the command with CHECK_FAILED if the tables miss more pairs than --max-dropped allows."""
    missed = summary.dropped + summary.looped
    if max_dropped is not None and missed > max_dropped:
        click.echo(f"Failed: {counted(missed, 'pair')} dropped or looped; --max-dropped is {max_dropped:,}.", err=True)
        click.get_current_context().exit(CHECK_FAILED)
