"""`verify FILE`: check a record, or the one inside a PDF."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from elections import checker
from elections.cli import BAD_INPUT

REJECTED = 1


class Command(BaseCommand):
    help = (
        "Check a record, or the one inside a PDF report. "
        "Exit status: 0 confirmed, 1 rejected, 2 the file holds no record."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path, help="a record or a PDF report")

    def handle(self, *args: Any, **options: Any) -> None:
        path = options["file"]
        try:
            self.stdout.write(checker.check_file(Path(path)))
        except checker.NoRecord as fault:
            raise CommandError(f"{path}: {fault}", returncode=BAD_INPUT) from None
        except checker.Rejected as fault:
            raise CommandError(f"{path}: REJECTED. {fault}", returncode=REJECTED) from None
