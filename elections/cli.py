"""The `seatproof` command."""

import io
import os
import sys
from importlib import import_module
from typing import NoReturn

from elections import __version__
from elections.hosting import folders

BAD_INPUT = 2
INTERRUPTED = 130

FILE_COMMANDS = {
    "allocate": "Allocate the seats of an election file; write its report",
    "apportion": "Share the seats among the districts by their populations",
    "compare": "Hold the result that a file states against the calculation",
    "convert": "Convert an election between .json, .xlsx, .csv and .bazi",
    "fit": "Scale a table to its totals, or find an election's fair shares",
    "verify": "Check a record, or a PDF's record, pages and signature",
}
SITE_COMMANDS = {
    "serve": "Run the site",
    "backup": "Write a checked copy of the database, also while the site runs",
    "restore": "Bring back the data of a backup",
    "check_audit": "Check that the audit log is intact and agrees with the figures",
    "reset_password": "Give an account a new first password, and unlock it",
}
# Django gives these to every command; --help leaves them out.
DJANGO_OPTIONS = {
    "--force-color",
    "--no-color",
    "--pythonpath",
    "--settings",
    "--traceback",
    "--verbosity",
    "--version",
}


def main() -> None:
    # Our tables are too small to gain from numpy's threads, which spin on a busy machine.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    _tolerate_any_console()
    program = "manage.py" if sys.argv[0].endswith("manage.py") else "seatproof"
    arguments = sys.argv[1:]
    if arguments[:1] == ["help"]:
        arguments = [*arguments[1:2], "--help"]
    try:
        if not arguments or arguments[0] in ("-h", "--help"):
            print(_overview(program))
        elif arguments[0] in ("--version", "version") or arguments[1:] == ["--version"]:
            print(f"Seatproof {__version__}")
        elif arguments[0] in FILE_COMMANDS:
            _run_file_command(program, arguments)
        else:
            _run_site_command(program, arguments)
        sys.stdout.flush()
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except BrokenPipeError:
        # The reader (`| head`) has had enough. Python would complain again when it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        _refuse(f"{error.filename}: {error.strerror}" if error.filename else str(error))


def _tolerate_any_console() -> None:
    """Write UTF-8 to files and pipes, and never fail on a sign that a console lacks."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            keeps_encoding = stream.isatty() or "PYTHONIOENCODING" in os.environ
            stream.reconfigure(encoding=None if keeps_encoding else "utf-8", errors="replace")


def _overview(program: str) -> str:
    def listed(commands: dict[str, str]) -> str:
        return "\n".join(f"  {name:<16}{purpose}" for name, purpose in commands.items())

    return (
        f"Seatproof {__version__}: biproportional seat allocation with a proof for every seat\n\n"
        f"Usage: {program} COMMAND [options]\n\n"
        f"On files, without a database or an account:\n{listed(FILE_COMMANDS)}\n\n"
        f"The site and its data:\n{listed(SITE_COMMANDS)}\n\n"
        f"'{program} COMMAND --help' explains a command."
    )


def _start_django(settings_module: str) -> None:
    import django
    from django.core.exceptions import ImproperlyConfigured

    # Set outright: the variable may be left over from another Django project.
    os.environ["DJANGO_SETTINGS_MODULE"] = settings_module
    try:
        django.setup()
    except (ImproperlyConfigured, ValueError) as error:
        _refuse(f"The settings cannot be used: {error}")


def _run_file_command(program: str, arguments: list[str]) -> None:
    _start_django("elections.settings_offline")
    import_module("elections.reports.typesetter").process.is_short_lived = True
    _run_own_command(program, arguments)


def _run_site_command(program: str, arguments: list[str]) -> None:
    """Run one of the site's commands, or one of Django's own such as `migrate` or `check`."""
    import sqlite3

    from django.core import management
    from django.db import DatabaseError

    from elections.hosting import storage

    name = arguments[0]
    if name not in SITE_COMMANDS and name not in management.find_commands(management.__path__[0]):
        _refuse(f"There is no command '{name}'. '{program} --help' lists the commands.")
    if not {"-h", "--help"} & set(arguments):
        _prepare_data_folder()
    _start_django("elections.settings")
    try:
        if name in SITE_COMMANDS:
            _run_own_command(program, arguments)
        else:
            management.ManagementUtility([program, *arguments]).execute()
    except (DatabaseError, sqlite3.Error) as error:
        _refuse(storage.explain(error) or f"The database cannot be used: {error}")


def _run_own_command(program: str, arguments: list[str]) -> None:
    command = import_module(f"elections.management.commands.{arguments[0]}").Command()
    # Django's checks are for developers, and would load the whole site before every command.
    command.requires_system_checks = []
    command.suppressed_base_arguments = DJANGO_OPTIONS
    command.run_from_argv([program, *arguments])


def _prepare_data_folder() -> None:
    # Whatever the site writes (database, journal, backups) is for its owner alone.
    os.umask(0o077)
    try:
        folders.prepare_data_folder()
    except OSError as error:
        _refuse(
            f"The data folder {folders.data_folder()} cannot be used: {error.strerror}. "
            "Name another in SEATPROOF_DATA."
        )


def _refuse(message: str) -> NoReturn:
    print(message, file=sys.stderr)
    sys.exit(BAD_INPUT)
