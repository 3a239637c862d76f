"""Backups of a PostgreSQL database, through its own client programs."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from django.db import connection
from django.utils.translation import gettext as _

from elections.backup.errors import BackupError

SUFFIX = ".dump"
SIGNATURE = b"PGDMP"
# Tables and functions of a later release are not in an older dump, so its own clean-up misses them.
DROP_EVERYTHING = """
DO $$ DECLARE item record; BEGIN
  FOR item IN SELECT tablename FROM pg_tables
      WHERE schemaname = current_schema() AND tableowner = current_user LOOP
    EXECUTE format('DROP TABLE IF EXISTS %I CASCADE', item.tablename);
  END LOOP;
  FOR item IN SELECT oid::regprocedure AS signature FROM pg_proc
      WHERE pronamespace = current_schema()::regnamespace
      AND proowner = current_user::regrole AND prorettype = 'trigger'::regtype LOOP
    EXECUTE format('DROP FUNCTION %s CASCADE', item.signature);
  END LOOP;
END $$
"""


def write(target: Path) -> None:
    # Whoever reads a backup must not find a way to be signed in.
    _run("pg_dump", "--format=custom", "--exclude-table-data=django_session", f"--file={target}")


def check(file: Path) -> set[tuple[str, str]]:
    """Read the whole file, and return the migrations that it has had."""
    source = str(file.resolve())
    _run("pg_restore", f"--file={os.devnull}", source)
    script = _run("pg_restore", "--data-only", "--table=django_migrations", "--file=-", source)
    rows = [line.split("\t") for line in script.splitlines()]
    return {(row[1], row[2]) for row in rows if len(row) == 4}


def load(file: Path) -> None:
    """Replace the live database in one transaction."""
    connection.close()
    with tempfile.TemporaryDirectory() as folder:
        script = f"--file={Path(folder) / 'restore.sql'}"
        _run("pg_restore", "--no-owner", "--no-acl", "--no-comments", script, str(file.resolve()))
        strictly = ["--no-psqlrc", "--single-transaction", "--set=ON_ERROR_STOP=1"]
        _run("psql", *strictly, f"--command={DROP_EVERYTHING}", script)


def _run(program: str, *arguments: str) -> str:
    path = shutil.which(program)
    if path is None:
        raise BackupError(
            _("%(program)s was not found. Install PostgreSQL's client programs on this machine.")
            % {"program": program}
        )
    done = subprocess.run(
        [path, *arguments],
        env=_environment(),
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    if done.returncode:
        raise BackupError(
            _("%(program)s failed: %(cause)s") % {"program": program, "cause": done.stderr.strip()}
        )
    return done.stdout


def _environment() -> dict[str, str]:
    """The connection's details, which other users could read on a command line."""
    from psycopg.pq import Conninfo

    # Django's own parameters, so that the programs reach the very database that the site does.
    details = connection.get_connection_params()
    variables = {o.keyword.decode(): o.envvar.decode() for o in Conninfo.get_defaults() if o.envvar}
    return os.environ | {variables[k]: str(v) for k, v in details.items() if v and k in variables}
