"""Plain SQL, for the few statements that every save repeats.

Building a query costs the ORM ten times what running it costs the database, and with fifty clerks
at work that is most of their wait (benchmarks/election_night.py). Everything else uses the ORM.
"""

from datetime import UTC, datetime
from typing import Any, TypeVar

from django.db import DEFAULT_DB_ALIAS, connection
from django.db.models import JSONField, Model

Row = TypeVar("Row", bound=Model)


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


def instances(model: type[Row], condition: str, *values: Any) -> list[Row]:
    """The model's rows for `WHERE condition`. QuerySet.raw would plan its reading every time."""
    fields = model._meta.concrete_fields
    columns = ", ".join(str(field.column) for field in fields)
    found = rows(f"SELECT {columns} FROM {model._meta.db_table} WHERE {condition}", *values)
    names = [field.attname for field in fields]
    return [model.from_db(DEFAULT_DB_ALIAS, names, list(map(_read, fields, row))) for row in found]


def _read(field: object, stored: Any) -> Any:
    if isinstance(field, JSONField) and isinstance(stored, str):
        return field.from_db_value(stored, None, connection)  # type: ignore[arg-type]
    if isinstance(stored, datetime) and stored.tzinfo is None:
        return stored.replace(tzinfo=UTC)
    return stored
