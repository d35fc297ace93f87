"""What the commands that work on the server's data folder share."""

from pathlib import Path

import click
import platformdirs

from sparehop.cli.output import print_warning
from sparehop.model.errors import listing

data_folder_option = click.option(
    "--data-dir",
    envvar="SPAREHOP_DATA_DIR",
    metavar="DIR",
    type=click.Path(path_type=Path, readable=False),
    default=lambda: platformdirs.user_data_path("sparehop", appauthor=False),
    callback=lambda context, option, folder: folder.expanduser().absolute(),
    show_default="your data folder",
    show_envvar=True,
    help="Where networks are saved.",
)


def warn_of_damage(networks: list[str]) -> None:
    """Name the networks whose history cannot be read in full."""
    if networks:
        print_warning(f"some revisions are damaged, of {listing([repr(network) for network in networks])}")
