"""Plain SQL, for the few statements that every save repeats.

Building a query costs the ORM ten times what running it costs the database, and with fifty clerks
at work that is most of their wait (benchmarks/election_night.py). Everything else uses the ORM.
"""

from typing import Any

from django.db import connection


def rows(statement: str, *values: Any) -> list[tuple[Any, ...]]:
    with connection.cursor() as cursor:
        cursor.execute(statement, values)
        found: list[tuple[Any, ...]] = cursor.fetchall()
    return found


def execute(statement: str, *values: Any) -> int:
    """Returns the number of rows affected."""
    with connection.cursor() as cursor:
        cursor.execute(statement, values)
        affected: int = cursor.rowcount
    return affected
