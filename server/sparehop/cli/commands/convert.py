"""`sparehop convert`"""

import re

import click

from sparehop.cli.output import print_warning
from sparehop.cli.topology_argument import with_topology
from sparehop.model.text import printable
from sparehop.model.topology import Topology
from sparehop.writers import WRITERS

# Whatever reads the output may hand it to a terminal, so this holds for a pipe too.
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202d\u202e]|\r(?!\n)")


@click.command("convert")
@with_topology(drawn=True)
@click.option(
    "--output-format",
    type=click.Choice(list(WRITERS), case_sensitive=False),
    default="sparehop",
    show_default=True,
    help="The format to print.",
)
def command(topology: Topology, output_format: str) -> None:
    """Print a network as a Sparehop topology file, or as GraphML, CSV or DOT.

    Several files are joined into one network. What had to be dropped or guessed is said on standard error.
    """
    writer = WRITERS[output_format]
    text = writer.write(topology)
    for warning in writer.warnings(topology):
        print_warning(warning)
    if control := _CONTROL.search(text):
        print_warning(f"{writer.title} cannot escape control characters such as {control[0]}, so they were spelt out")
        text = _CONTROL.sub(lambda control: printable(control[0]), text)
    click.echo(text.encode(), nl=False)
