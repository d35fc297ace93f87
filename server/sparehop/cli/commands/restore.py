"""`sparehop restore`"""

from pathlib import Path

import click

from sparehop.cli.data_folder import data_folder_option, warn_of_damage
from sparehop.model.text import counted
from sparehop.store.backups import restore


@click.command("restore")
@click.argument("backup", metavar="FILE", type=click.Path(path_type=Path, readable=False))
@data_folder_option
def command(backup: Path, data_dir: Path) -> None:
    """Replace the saved networks with those of a backup. Stop the server first.

    The backup is checked before anything changes, and the database that it replaces is kept.
    """
    copy = restore(backup, data_dir)
    warn_of_damage(copy.damaged)
    click.echo(f"Restored {counted(copy.networks, 'network')} to {copy.path}")
    if copy.replaced:
        click.echo(f"What was there is kept as {copy.replaced}")
