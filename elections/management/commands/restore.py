from pathlib import Path
from typing import Any

from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError, CommandParser

from elections.backup import copies
from elections.backup.errors import BackupError
from elections.backup.locks import LockedError, site_stopped
from elections.cli import BAD_INPUT
from elections.workflow.administration import backups


class Command(BaseCommand):
    help = "Brings back the data of a backup. The site must be stopped."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path, help="a file written by 'backup'")
        parser.add_argument(
            "--replace",
            action="store_true",
            help="replace the data the site holds now, keeping a copy of it in the data folder",
        )

    def handle(self, *args: Any, file: Path, replace: bool, **options: Any) -> None:
        try:
            copies.check_backup(file)
            with site_stopped():
                if kept := copies.restore(file, replace=replace):
                    self.stdout.write(f"The data that was replaced is kept in {kept}")
                call_command("migrate", interactive=False, verbosity=0, stdout=self.stdout)
                backups.note_restore(file)
        except LockedError as error:
            message = f"{file} was not restored. The site is running: stop it first."
            raise CommandError(message, returncode=BAD_INPUT) from error
        except BackupError as error:
            raise CommandError(f"{file} was not restored. {error}", returncode=BAD_INPUT) from error
        self.stdout.write(f"Restored {file}.")
