"""A disk that is full or cannot be written: telling it from other faults, and warning before."""

import errno
import os
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection
from django.utils.translation import gettext as _

from elections.hosting.folders import data_folder

MEGABYTE = 2**20
LOW_ON_ROOM = 500 * MEGABYTE
_SQLITE_CODES = (
    sqlite3.SQLITE_FULL,
    sqlite3.SQLITE_IOERR,
    sqlite3.SQLITE_READONLY,
    sqlite3.SQLITE_CANTOPEN,
)
_POSTGRESQL_DISK_FULL, _POSTGRESQL_READ_ONLY = "53100", "25006"


def explain(error: BaseException | None) -> str:
    """The cause in words if the error, or one behind it, is of this kind; otherwise empty."""
    while error is not None:
        if cause := _cause(error):
            return cause
        error = error.__cause__ or error.__context__
    return ""


def _cause(error: BaseException) -> str:
    state, code = getattr(error, "sqlstate", None), getattr(error, "sqlite_errorcode", 0) & 0xFF
    number = error.errno if isinstance(error, OSError) else None
    if number == errno.ENOENT and "No usable temporary directory" in str(error):
        number = errno.ENOSPC  # So Python puts it when it can write to none of them.
    if state == _POSTGRESQL_DISK_FULL:
        return _("The disk of the database server is full. An administrator must make room on it.")
    if state == _POSTGRESQL_READ_ONLY:
        return _("The database server is read-only. An administrator must allow writing again.")
    if code not in _SQLITE_CODES and number not in (errno.ENOSPC, errno.EDQUOT, errno.EROFS):
        return ""
    if code == sqlite3.SQLITE_READONLY or not os.access(data_folder(), os.W_OK):
        return _read_only()
    if code == sqlite3.SQLITE_FULL or number == errno.ENOSPC or free_bytes() < MEGABYTE:
        message = _("The disk is full. An administrator must make room for %(folder)s.")
    else:
        message = _("The data folder %(folder)s cannot be written: %(cause)s.")
    return message % {"folder": data_folder(), "cause": error}


def _read_only() -> str:
    return _(
        "The data folder %(folder)s is read-only. An administrator must allow writing to it and "
        "its files."
    ) % {"folder": data_folder()}


@contextmanager
def if_possible() -> Iterator[None]:
    """For a write that a page can do without."""
    try:
        yield
    except Exception as error:
        if not explain(error):
            raise


def free_bytes() -> int:
    return shutil.disk_usage(data_folder()).free


def warning() -> str:
    """For administrators, while there is still time. PostgreSQL's disk cannot be seen from here."""
    if connection.vendor != "sqlite":
        return ""
    if not os.access(data_folder(), os.W_OK):
        return _read_only()
    if (free := free_bytes()) >= LOW_ON_ROOM:
        return ""
    return _(
        "Only %(free)s MB are free on the disk that holds %(folder)s. Make room: on a full disk, "
        "nothing can be saved."
    ) % {"folder": data_folder(), "free": free // MEGABYTE}
