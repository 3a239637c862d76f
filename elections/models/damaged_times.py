"""SQLite stores times as text, so someone can write in one that does not exist.

Django would raise while fetching it, before the audit check could name the row. Here it reads as
None, which then disagrees with the log.
"""

import sqlite3
from collections.abc import Callable
from datetime import date

# Imported first, because it registers Django's own converters.
import django.db.backends.sqlite3.base  # noqa: F401
from django.utils.dateparse import parse_date, parse_datetime


def _tolerant(parse: Callable[[str], date | None]) -> Callable[[bytes], date | None]:
    def read(stored: bytes) -> date | None:
        try:
            return parse(stored.decode())
        except ValueError:
            return None

    return read


def tolerate() -> None:
    sqlite3.register_converter("date", _tolerant(parse_date))
    sqlite3.register_converter("datetime", _tolerant(parse_datetime))
