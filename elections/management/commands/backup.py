from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import connection

from elections.backup import copies
from elections.backup.errors import BackupError
from elections.cli import BAD_INPUT
from elections.management.site import require_site


class Command(BaseCommand):
    help = "Writes a copy of the database and checks it. The site can keep running."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path, help="where to write the copy")
        parser.add_argument("--replace", action="store_true", help="overwrite FILE if it exists")

    def handle(self, *args: Any, file: Path, replace: bool, **options: Any) -> None:
        require_site()
        if file.is_dir():
            file /= copies.dated_name("seatproof")
        if file.exists() and not replace:
            message = f"{file} exists. Choose another name, or add --replace."
            raise CommandError(message, returncode=BAD_INPUT)
        try:
            copies.back_up(file)
        except BackupError as error:
            raise CommandError(str(error), returncode=BAD_INPUT) from error
        self.stdout.write(f"Wrote and checked {file} ({connection.display_name}).")
