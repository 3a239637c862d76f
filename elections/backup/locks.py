"""Locks between Seatproof's processes. They end with their process, however it ends."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from enum import IntEnum

from django.conf import settings
from django.db import DEFAULT_DB_ALIAS, connection, connections

A_DAY = 24 * 60 * 60


class Lock(IntEnum):
    """The values are the keys of PostgreSQL's advisory locks."""

    SERVING = 0x5EA7_0001
    MIGRATING = 0x5EA7_0002


class LockedError(Exception):
    """Another process holds the lock."""


@contextmanager
def holding(lock: Lock, *, shared: bool = False, wait: bool = False) -> Iterator[None]:
    hold = _hold_on_server if connection.vendor == "postgresql" else _hold_in_data_folder
    with hold(lock, shared, wait):
        yield


@contextmanager
def _hold_on_server(lock: Lock, shared: bool, wait: bool) -> Iterator[None]:
    function = f"pg_{'' if wait else 'try_'}advisory_lock{'_shared' if shared else ''}"
    with closing(connections.create_connection(DEFAULT_DB_ALIAS)) as own, own.cursor() as cursor:
        cursor.execute(f"SELECT {function}(%s)", [lock.value])
        if cursor.fetchone()[0] is False:
            raise LockedError
        yield


@contextmanager
def _hold_in_data_folder(lock: Lock, shared: bool, wait: bool) -> Iterator[None]:
    # An empty SQLite file lends its locks, which work alike on every system.
    file = settings.DATA_DIR / f"{lock.name.lower()}.lock"
    with closing(sqlite3.connect(file, timeout=A_DAY if wait else 0, isolation_level=None)) as own:
        try:
            own.execute("BEGIN" if shared else "BEGIN EXCLUSIVE")
            own.execute("SELECT count(*) FROM sqlite_master").fetchall()
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
                raise LockedError from error
            raise
        yield
