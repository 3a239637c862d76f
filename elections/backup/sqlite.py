"""Backups of the embedded database. A backup is itself an SQLite file."""

import hashlib
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from django.db import connection
from django.utils.translation import gettext as _

from elections.backup.errors import BackupError

SUFFIX = ".sqlite3"
SIGNATURE = b"SQLite format 3\0"
# SQLite's own check finds broken structure, but not a changed digit. This table's digest does.
SEAL = "seatproof_backup"
JOURNALS = ("-wal", "-shm", "-journal")


def write(target: Path) -> None:
    try:
        with _opened(_live_file()) as live, _opened(target) as copy:
            live.backup(copy)
            copy.execute("PRAGMA journal_mode=DELETE")
            if "django_session" in _tables(copy):
                # Whoever reads a backup must not find a way to be signed in.
                copy.execute("PRAGMA secure_delete=ON")
                copy.execute("DELETE FROM django_session")
            copy.execute(f"DROP TABLE IF EXISTS {SEAL}")
            copy.execute(f"CREATE TABLE {SEAL} AS SELECT ? AS sha256", [_digest(copy)])
    except sqlite3.Error as error:
        raise BackupError(
            _("The database could not be copied: %(cause)s") % {"cause": error}
        ) from error


def check(file: Path) -> set[tuple[str, str]]:
    """Read the whole file, and return the migrations that it has had."""
    try:
        with _opened(file, frozen=True) as copy:
            tables = _tables(copy)
            whole = copy.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
            if whole and SEAL in tables:
                whole = copy.execute(f"SELECT * FROM {SEAL}").fetchall() == [(_digest(copy),)]
            if not whole:
                raise BackupError(_("The copy is damaged: its contents fail their check."))
            if "django_migrations" not in tables:
                return set()
            return set(copy.execute("SELECT app, name FROM django_migrations"))
    except (sqlite3.Error, UnicodeError) as error:
        raise BackupError(_("The copy is damaged: %(cause)s") % {"cause": error}) from error


def load(file: Path) -> None:
    """Replace the live database in one transaction."""
    connection.close()
    with _opened(file, frozen=True) as copy, _opened(_live_file()) as live:
        copy.backup(live)
        live.execute(f"DROP TABLE IF EXISTS {SEAL}")


def set_aside(target: Path) -> None:
    """Move a live database that is too damaged to be copied, with its journal."""
    connection.close()
    for ending in (*JOURNALS, ""):
        part = Path(f"{_live_file()}{ending}")
        if part.exists():
            part.replace(f"{target}{ending}")


def is_damaged() -> bool:
    try:
        with _opened(_live_file()) as live:
            return live.execute("PRAGMA integrity_check").fetchall() != [("ok",)]
    except sqlite3.DatabaseError as error:
        return error.sqlite_errorcode & 0xFF in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


def own_files() -> list[Path]:
    return [Path(f"{_live_file()}{ending}") for ending in ("", *JOURNALS)]


def _live_file() -> Path:
    return Path(connection.settings_dict["NAME"]).resolve()


@contextmanager
def _opened(file: Path, frozen: bool = False) -> Iterator[sqlite3.Connection]:
    # A frozen file is only read, and gets no journal beside it: it may lie on a locked medium.
    address = file.resolve().as_uri().replace("file://", "file:////", file.drive.startswith("\\"))
    address += "?immutable=1" if frozen else ""
    with closing(sqlite3.connect(address, uri=True, timeout=60, isolation_level=None)) as database:
        yield database


def _tables(database: sqlite3.Connection) -> list[str]:
    rows = database.execute("SELECT name FROM sqlite_master WHERE type = 'table' ORDER BY name")
    return [name for (name,) in rows]


def _digest(database: sqlite3.Connection) -> str:
    """Of every definition and every row. Old backups carry it, so it must never change."""
    queries = [f"SELECT sql FROM sqlite_master WHERE name != '{SEAL}' ORDER BY name"]
    for table in _tables(database):
        if table != SEAL:
            quoted = table.replace('"', '""')
            queries.append(f'SELECT * FROM "{quoted}" ORDER BY rowid')
    digest = hashlib.sha256()
    for query in queries:
        for row in database.execute(query):
            for value in row:
                content = value if isinstance(value, bytes) else str(value).encode()
                digest.update(f"{type(value).__name__} {len(content)}:".encode() + content)
    return digest.hexdigest()
