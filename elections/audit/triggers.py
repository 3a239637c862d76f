"""The database's own refusal to change or remove audit entries and certified versions."""

from django.db.backends.base.base import BaseDatabaseWrapper

# Each table, and when a new row would take the place of one that exists: SQLite's
# INSERT OR REPLACE deletes without firing the trigger for DELETE.
TABLES = {
    "elections_auditentry": "number = NEW.number",
    "elections_version": "id = NEW.id OR (contest_id = NEW.contest_id AND number = NEW.number)",
}
MESSAGE = "audit entries and certified versions cannot be changed or removed"


def install(connection: BaseDatabaseWrapper) -> None:
    """A later migration that alters these tables must call this again: SQLite rebuilds them."""
    remove(connection)
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(
                "CREATE FUNCTION elections_refuse_change() RETURNS trigger LANGUAGE plpgsql AS "
                f"$$ BEGIN RAISE integrity_constraint_violation USING MESSAGE = '{MESSAGE}'; END $$"
            )
        for name, definition in _definitions(connection).items():
            cursor.execute(f"CREATE TRIGGER {name} {definition}")


def remove(connection: BaseDatabaseWrapper) -> None:
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("DROP FUNCTION IF EXISTS elections_refuse_change() CASCADE")
        else:
            for name in _definitions(connection):
                cursor.execute(f"DROP TRIGGER IF EXISTS {name}")


def missing(connection: BaseDatabaseWrapper) -> list[str]:
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SELECT tgname FROM pg_trigger WHERE tgenabled IN ('O', 'A')")
        else:
            cursor.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'")
        present = {name for (name,) in cursor.fetchall()}
    return [name for name in _definitions(connection) if name not in present]


def _definitions(connection: BaseDatabaseWrapper) -> dict[str, str]:
    if connection.vendor == "postgresql":
        return {
            f"{table}_frozen": f"BEFORE UPDATE OR DELETE OR TRUNCATE ON {table} "
            "FOR EACH STATEMENT EXECUTE FUNCTION elections_refuse_change()"
            for table in TABLES
        }
    refuse = f"BEGIN SELECT RAISE(ABORT, '{MESSAGE}'); END"
    definitions = {}
    for table, replaces in TABLES.items():
        definitions[f"{table}_no_update"] = f"BEFORE UPDATE ON {table} {refuse}"
        definitions[f"{table}_no_delete"] = f"BEFORE DELETE ON {table} {refuse}"
        definitions[f"{table}_no_replace"] = (
            f"BEFORE INSERT ON {table} "
            f"WHEN EXISTS (SELECT 1 FROM {table} WHERE {replaces}) {refuse}"
        )
    return definitions
