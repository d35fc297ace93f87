"""Copying the database out of a data folder, and back into one."""

import os
import sqlite3
from contextlib import closing, suppress
from datetime import UTC, datetime
from itertools import count
from pathlib import Path
from typing import NamedTuple

from sparehop.model.errors import InputError
from sparehop.store import files
from sparehop.store.files import FILE_NAME, plain_errors
from sparehop.store.schema import damaged_networks


class Copy(NamedTuple):
    """What was copied."""

    path: Path
    networks: int
    """Without the deleted ones."""
    damaged: list[str]
    """The ids of the networks whose history cannot be read in full."""
    replaced: Path | None = None
    """Where the database that was there before is kept."""


def database_in(folder: Path) -> Path:
    """Return the database of a data folder, which must have one."""
    with plain_errors(folder):
        if not (folder / FILE_NAME).exists():
            raise InputError("no networks are saved in this folder; name the server's with --data-dir", str(folder))
    return folder / FILE_NAME


def back_up(folder: Path, target: Path, *, force: bool = False) -> Copy:
    """Copy the database as of one moment, whether or not a server runs. In a folder, the copy is named by the time."""
    source = database_in(folder)
    with plain_errors(target, "the backup cannot be written"):
        if target.is_dir():
            target = _unused(target, "sparehop")
        if target.exists() and target.samefile(source):
            raise InputError("this is the database itself", str(target))
        if target.exists() and not (force and target.is_file()):
            raise InputError("it exists already; choose another name, or replace a file with --force", str(target))
        if left := files.companions(target):
            raise InputError(f"{left[0].name} would spoil a backup of this name; choose another", str(target))
        with files.draft_of(target) as draft:
            networks, damaged = _copy(source, draft)
            files.put(draft, target)
    return Copy(target, networks, damaged)


def restore(backup: Path, folder: Path) -> Copy:
    """Make a backup the folder's database, if it is whole. What was there is kept under another name."""
    path, replaced = folder / FILE_NAME, None
    with plain_errors(folder, "the backup cannot be restored here"):
        if not backup.is_file():
            raise InputError("there is no such file", str(backup))
        if path.exists() and backup.samefile(path):
            raise InputError("this is the database itself", str(backup))
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        with files.claimed(folder, alone=True), files.draft_of(path) as draft:
            networks, damaged = _copy(backup, draft)
            _give(draft, like=path if path.exists() else folder)
            for old in [path] * path.exists() + files.companions(path):
                replaced = replaced or _unused(folder, "sparehop.replaced")
                old.rename(f"{replaced}{old.name.removeprefix(FILE_NAME)}")
            files.put(draft, path)
    return Copy(path, networks, damaged, replaced)


def _copy(source: Path, draft: Path) -> tuple[int, list[str]]:
    """Copy first and check the copy, since that is what will be relied on."""
    with plain_errors(source, f"cannot be copied to {draft.parent}"):
        if source.stat().st_size:  # An empty one stays an empty copy, which is refused below.
            with closing(_reader(source)) as original, closing(files.connect(draft)) as copy:
                copy.execute("PRAGMA synchronous = OFF")  # `put` syncs it.
                # Reading first takes the lock within a bounded wait; `backup` alone would try for ever.
                original.execute("BEGIN")
                files.schema_version(original)
                original.backup(copy)
                copy.execute("PRAGMA journal_mode = DELETE")  # By which a log beside it is known to be foreign.
    try:
        files.check(draft)
        with plain_errors(draft), closing(files.reader(draft)) as copy:
            return copy.execute("SELECT count(*) FROM networks WHERE NOT deleted").fetchone()[0], damaged_networks(copy)
    except InputError as error:
        raise type(error)(error.cause, str(source)) from None


def _reader(path: Path) -> sqlite3.Connection:
    # For a file that says it has a write-ahead log, SQLite makes one even to read, and a backup's folder may be
    # read-only. With none there, no program has the file open.
    if files.expects_log(path) and not files.companions(path):
        return files.connect(path, "immutable=1")
    return files.reader(path)


def _give(path: Path, *, like: Path) -> None:
    """A database that root restores must still be the server's to write."""
    owner = like.stat()
    if hasattr(os, "chown"):
        with suppress(PermissionError):
            os.chown(path, owner.st_uid, owner.st_gid)


def _unused(folder: Path, stem: str) -> Path:
    stem = f"{stem}-{datetime.now(UTC):%Y%m%dT%H%M%SZ}"
    paths = (folder / f"{stem}{f'-{number}' if number > 1 else ''}.sqlite3" for number in count(1))
    return next(path for path in paths if not path.exists() and not files.companions(path))
