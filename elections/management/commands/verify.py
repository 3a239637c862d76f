"""`verify FILE`: check a record, or a PDF's record, pages and signature."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from cryptography import x509
from django.core.management.base import BaseCommand, CommandError

from elections import checker
from elections.cli import BAD_INPUT
from elections.proof.keys import read_certificate
from elections.proof.verdict import STATES, judge
from elections.records import in_groups

REJECTED = 1


class Command(BaseCommand):
    help = (
        "Check a record, or the record, pages and signature of a PDF report. "
        "Exit status: 0 confirmed, 1 rejected, 2 the file holds no record."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path, help="a record or a PDF report")
        parser.add_argument(
            "--certificate", metavar="F", type=Path, help="demand this signer (PEM or DER)"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        path, demanded = Path(options["file"]), options["certificate"]
        try:
            verdict = judge(checker.read_file(path), demanded and _certificate(Path(demanded)))
        except checker.NoRecord as fault:
            raise CommandError(f"{path}: {fault}", returncode=BAD_INPUT) from None
        except checker.Rejected as fault:
            raise CommandError(f"{path}: REJECTED. {fault}", returncode=REJECTED) from None
        for part in verdict.parts:
            self.stdout.write(f"{part.title}: {STATES[part.state]}")
            self.stdout.writelines(f"- {finding}\n" for finding in part.findings)
        if verdict.faults:
            raise CommandError(f"{path}: REJECTED. {verdict.faults[0]}", returncode=REJECTED)
        self.stdout.write(
            "CONFIRMED, as far as is said above. Compare this digest with the published one:\n"
            + in_groups(verdict.record["digest"])
        )


def _certificate(path: Path) -> x509.Certificate:
    try:
        return read_certificate(checker.read_file(path))
    except checker.NoRecord as fault:
        raise CommandError(f"{path}: {fault}", returncode=BAD_INPUT) from None
    except (ValueError, x509.InvalidVersion):
        message = f"{path}: This is no certificate in PEM or DER."
        raise CommandError(message, returncode=BAD_INPUT) from None
