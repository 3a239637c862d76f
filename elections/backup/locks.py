"""Locks between Seatproof's processes. They end with their process, however it ends."""

import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from enum import IntEnum

from django.conf import settings
from django.db import DEFAULT_DB_ALIAS, Error, connection, connections
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.backends.signals import connection_created

A_DAY = 24 * 60 * 60
HEARTBEAT_SECONDS = 0.5
_WAITING = """
SELECT 1 FROM pg_locks JOIN pg_database ON pg_database.oid = database
WHERE locktype = 'advisory' AND objid = %s AND NOT granted AND datname = current_database()
"""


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
def serving() -> Iterator[None]:
    """Keep a restore out for as long as the site runs."""
    if connection.vendor != "postgresql":
        with holding(Lock.SERVING, shared=True, wait=True):
            yield
        return
    # A lock ends with its connection, as when the database restarts. So every connection takes
    # it, and one is always kept open.
    connection.close()
    connection_created.connect(_share_serving_lock)
    connection.ensure_connection()
    has_stopped = threading.Event()
    threading.Thread(target=_stay_connected, args=[has_stopped], daemon=True).start()
    try:
        yield
    finally:
        has_stopped.set()
        connection_created.disconnect(_share_serving_lock)


def _share_serving_lock(connection: BaseDatabaseWrapper, **signal: object) -> None:
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock_shared(%s)", [Lock.SERVING.value])


def _stay_connected(has_stopped: threading.Event) -> None:
    while not has_stopped.is_set():
        with suppress(Error):
            if connection.connection and not connection.is_usable():
                connection.close()
            connection.ensure_connection()
        has_stopped.wait(HEARTBEAT_SECONDS)
    connection.close()


@contextmanager
def site_stopped() -> Iterator[None]:
    """Raises `LockedError` if the site runs, on any server."""
    with holding(Lock.SERVING):
        if connection.vendor == "postgresql":
            # A site that has just lost its connections is back within this time, and then waits.
            time.sleep(4 * HEARTBEAT_SECONDS)
            with connection.cursor() as cursor:
                cursor.execute(_WAITING, [Lock.SERVING.value])
                if cursor.fetchone():
                    raise LockedError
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
