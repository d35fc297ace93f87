"""The SQLite file: opening it, bringing its schema up to date, and transactions that are durable once they end."""

import logging
import os
import sqlite3
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from sparehop.store import files
from sparehop.store.errors import DamageError, StorageError
from sparehop.store.files import FILE_NAME, plain_errors, schema_version
from sparehop.store.schema import MIGRATIONS, damaged_networks

_SECONDS_BETWEEN_PROBES = 1
_PROBE_BYTES = 16 << 10
_RECOVERY_BYTES = 1 << 20
"""After a failure the probe is larger, since a disk with a few pages to spare is still full."""

_log = logging.getLogger(__name__)
# For a server's log alone: a command prints the error itself.
_health_log = _log.getChild("health")
_health_log.addHandler(logging.NullHandler())


class Database:
    """One connection, shared by threads in turn."""

    def __init__(self, folder: Path, migrations: Sequence[Sequence[str]] = MIGRATIONS) -> None:
        self._path = folder / FILE_NAME
        self._lock = threading.Lock()
        self._trouble: str | None = None
        self._probed = float("-inf")
        with ExitStack() as opened:
            try:
                with plain_errors(folder, "networks cannot be saved in this folder"):
                    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
                    opened.enter_context(files.claimed(folder))
                    _create_if_new(self._path, migrations)
                    # SQLite would open a read-only file without a word, and fail at the first edit.
                    self._path.open("ab").close()
                    _set_aside_foreign_log(self._path, len(migrations))
                    self._file = self._path.stat()
                files.check(self._path, len(migrations))
            except DamageError as error:
                advice = "Bring back a backup with `sparehop restore`, or move the folder away to start with none"
                raise DamageError(f"{error.cause}. {advice}", error.place) from None
            with plain_errors(self._path):
                self._connection = opened.enter_context(closing(files.connect(self._path)))
                self._prepare(migrations)
            self._opened = opened.pop_all()

    @contextmanager
    def transaction(self, *, write: bool = False) -> Iterator[sqlite3.Connection]:
        """Give the connection. All that is done with it is on disk afterwards, or none of it after an error."""
        with self._lock, self._watched():
            if write:
                self._check_file()
            changes = self._connection.total_changes
            with self._connection:
                self._connection.execute("BEGIN IMMEDIATE" if write else "BEGIN")
                yield self._connection
            if self._connection.total_changes > changes:
                self._recovered()

    def trouble(self) -> str | None:
        """Return why an edit could not be saved now, or None. It finds out by writing, once a second at most."""
        # While a long transaction is under way, the last finding stands.
        if self._lock.acquire(timeout=1):
            try:
                if time.monotonic() - self._probed > _SECONDS_BETWEEN_PROBES:
                    with suppress(StorageError), self._watched():
                        self._probe()
            finally:
                self._lock.release()
        return self._trouble

    def shrink(self) -> None:
        """Write the file anew without its unused pages. This needs free space of up to twice its new size."""
        with self._lock, plain_errors(self._path):
            self._connection.executescript("VACUUM; PRAGMA wal_checkpoint(TRUNCATE)")

    def close(self) -> None:
        """Finish the transaction under way, fold the write-ahead log into the file, and let go of the folder."""
        with self._lock:
            self._opened.close()

    def _prepare(self, migrations: Sequence[Sequence[str]]) -> None:
        # Overwriting what is deleted would need room in the log, and a purge must work on a disk that is nearly full.
        for pragma in ("journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON", "secure_delete = OFF"):
            self._connection.execute(f"PRAGMA {pragma}")
        version = schema_version(self._connection)
        if version < len(migrations):
            with closing(sqlite3.connect(self._path.with_suffix(f".schema-{version}.sqlite3"))) as copy:
                self._connection.backup(copy)
            _migrate(self._connection, migrations)

    def _check_file(self) -> None:
        """SQLite would go on writing to the log of a file that is gone, and every such edit would be lost."""
        found = self._path.stat()
        if not found.st_size or not os.path.samestat(found, self._file):
            raise DamageError("the database was emptied or replaced while the server ran", str(self._path))

    def _probe(self) -> None:
        self._check_file()
        connection = self._connection
        size = _RECOVERY_BYTES if self._trouble else _PROBE_BYTES
        # Without secure_delete, pages that are freed again within a transaction are never written.
        connection.executescript("PRAGMA secure_delete = ON; PRAGMA busy_timeout = 1000")
        try:
            with connection:
                connection.execute("BEGIN IMMEDIATE")
                connection.execute("CREATE TABLE probe AS SELECT zeroblob(?)", (size,))
                connection.execute("DROP TABLE probe")
            self._recovered()
        except sqlite3.OperationalError as error:
            # Another program is writing, as a purge does. Edits wait for it, and do not fail.
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise
        finally:
            connection.executescript(f"PRAGMA secure_delete = OFF; PRAGMA busy_timeout = {files.WAIT_SECONDS * 1000}")
            self._probed = time.monotonic()

    @contextmanager
    def _watched(self) -> Iterator[None]:
        try:
            with plain_errors(self._path):
                yield
        except StorageError as error:
            if error.cause != self._trouble:
                _health_log.error("Storage is failing: %s", error)
            self._trouble, self._probed = error.cause, time.monotonic()
            raise

    def _recovered(self) -> None:
        if self._trouble:
            _health_log.info("Storage works again")
        self._trouble = None


def _create_if_new(path: Path, migrations: Sequence[Sequence[str]]) -> None:
    """Make the database under another name first, so that an empty one always means a loss."""
    if path.exists():
        return
    if left := files.companions(path):
        raise DamageError(f"the saved networks are gone (the file is missing, and {left[0].name} is left)", str(path))
    with files.draft_of(path) as draft:
        with plain_errors(path), closing(files.connect(draft)) as connection:
            _migrate(connection, migrations)
        if not path.exists():
            files.put(draft, path)


def _migrate(connection: sqlite3.Connection, migrations: Sequence[Sequence[str]]) -> None:
    with connection:
        connection.execute("BEGIN IMMEDIATE")
        for statements in migrations[schema_version(connection) :]:
            for statement in statements:
                connection.execute(statement)
        connection.execute(f"PRAGMA user_version = {len(migrations)}")


def _set_aside_foreign_log(path: Path, newest: int) -> None:
    """A backup that is copied into place after a crash finds the old write-ahead log there, which would ruin it."""
    log = Path(f"{path}-wal")
    if not log.exists() or (has_one := files.expects_log(path)) is None:
        return
    # Sparehop's own backups say that they have no log. For any other copy, the proof is that it is whole only without.
    if not has_one or (not _is_whole(path, newest, "mode=ro") and _is_whole(path, newest, "immutable=1")):
        kept = log.replace(path.with_name("sparehop.foreign-wal"))
        Path(f"{path}-shm").unlink(missing_ok=True)
        _log.warning("%s does not belong to the database beside it, and was moved to %s", log, kept.name)


def _is_whole(path: Path, newest: int, how: str) -> bool:
    with suppress(DamageError), plain_errors(path), closing(files.connect(path, how)) as connection:
        files.check_pages(connection, newest, str(path))
        return not damaged_networks(connection)
    return False
