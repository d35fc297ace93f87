"""The files of a data folder: who is using them, whether they are whole, and replacing one in a single step."""

import os
import sqlite3
import sys
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from sparehop.store.errors import DamageError, StorageError
from sparehop.store.schema import MIGRATIONS

FILE_NAME = "sparehop.sqlite3"
WAIT_SECONDS = 60
"""How long to wait for another program, such as a purge, to let go of the database."""

_DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


def companions(path: Path) -> list[Path]:
    """Return the files that SQLite has left beside a database. It applies them to whatever file has that name."""
    return [found for ending in ("-journal", "-wal", "-shm") if (found := Path(f"{path}{ending}")).exists()]


def connect(path: Path, how: str = "mode=rw") -> sqlite3.Connection:
    """Open a database that exists. Transactions are the caller's to begin."""
    address = f"{path.absolute().as_uri()}?{how}"
    return sqlite3.connect(address, WAIT_SECONDS, isolation_level=None, check_same_thread=False, uri=True)


def reader(path: Path) -> sqlite3.Connection:
    """Open a database without folding a write-ahead log into it, since the log may be another file's."""
    # Otherwise it must be writable, to undo a transaction that a crash cut short.
    return connect(path, "mode=ro" if Path(f"{path}-wal").exists() else "mode=rw")


def expects_log(path: Path) -> bool | None:
    """Return whether a database's header says that it has a write-ahead log. None if there is no such header."""
    with path.open("rb") as file:
        return {b"\1\1": False, b"\2\2": True}.get(file.read(20)[18:])


def schema_version(connection: sqlite3.Connection) -> int:
    """Return how many migrations the database has had."""
    return int(connection.execute("PRAGMA user_version").fetchone()[0])


@contextmanager
def plain_errors(path: Path, what: str = "the saved networks cannot be used") -> Iterator[None]:
    """Turn the errors of SQLite and of the system into a StorageError."""
    try:
        yield
    except sqlite3.Error as error:
        kind = DamageError if getattr(error, "sqlite_errorcode", 0) & 0xFF in _DAMAGE else StorageError
        raise kind(f"{what} ({error})", str(path)) from None
    except OSError as error:
        cause = "it is a file" if isinstance(error, FileExistsError) else (error.strerror or "").lower()
        raise StorageError(f"{what} ({cause})", str(path)) from None


def check(path: Path, newest: int = len(MIGRATIONS)) -> None:
    """Read every page of a database, and refuse it unless it is whole and this release knows its schema."""
    with plain_errors(path):
        # Before SQLite sees it: it takes an empty file for a new database, and deletes the log beside it.
        if not path.stat().st_size:
            raise DamageError("the saved networks are gone (the file is empty)", str(path))
        with closing(reader(path)) as connection:
            check_pages(connection, newest, str(path))


def check_pages(connection: sqlite3.Connection, newest: int, place: str) -> None:
    """Do what `check` does, for a database that is open."""
    version = schema_version(connection)
    if version > newest:
        raise StorageError(
            f"was saved by a newer Sparehop (schema {version}; this one reads up to {newest}). "
            "Upgrade Sparehop, or choose another data folder",
            place,
        )
    tables = {name for (name,) in connection.execute("SELECT name FROM sqlite_master")}
    if version < 1 or not {"networks", "revisions", "snapshots"} <= tables:
        raise DamageError("this is no database of Sparehop's, or its tables are gone", place)
    (finding,) = connection.execute("PRAGMA integrity_check(1)").fetchone()
    if finding != "ok":
        raise DamageError(f"the saved networks are damaged ({finding.splitlines()[-1]})", place)


@contextmanager
def draft_of(path: Path) -> Iterator[Path]:
    """Give an empty file beside `path` that only its owner can read. It is removed unless it is `put` in place."""
    descriptor, name = tempfile.mkstemp(".partial", f".{path.name}.", path.parent)
    os.close(descriptor)
    try:
        yield Path(name)
    finally:
        for leftover in (Path(name), *companions(Path(name))):
            leftover.unlink(missing_ok=True)


def put(draft: Path, path: Path) -> None:
    """Give a finished file its name, so that a power cut leaves either the old file or the whole new one."""
    with draft.open("ab") as file:
        os.fsync(file.fileno())
    draft.replace(path)
    with suppress(OSError), _opened(path.parent) as folder:  # Not every system can sync a folder.
        os.fsync(folder)


@contextmanager
def claimed(folder: Path, *, alone: bool = False) -> Iterator[None]:
    """Mark a data folder as in use. Any number of programs may share it, unless one needs it `alone`."""
    if sys.platform == "win32":  # There, a file that is open cannot be moved in any case.
        yield
        return
    import fcntl

    with _opened(folder) as descriptor:
        try:
            fcntl.flock(descriptor, (fcntl.LOCK_EX if alone else fcntl.LOCK_SH) | fcntl.LOCK_NB)
        except BlockingIOError:
            cause = "a server is using this folder; stop it first" if alone else "a backup is being restored here"
            raise StorageError(cause, str(folder)) from None
        except OSError:
            pass  # A file system without locks.
        yield


@contextmanager
def _opened(folder: Path) -> Iterator[int]:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        yield descriptor
    finally:
        os.close(descriptor)
