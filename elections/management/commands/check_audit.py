"""`check_audit`: look for signs of tampering."""

import re
from argparse import ArgumentParser, ArgumentTypeError
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import connection

from elections.cli import BAD_INPUT
from elections.models import AuditEntry
from elections.records import in_groups
from elections.wording.inert import inert
from elections.workflow.outcome.integrity import check_log

FAILED = 1


def digest(text: str) -> str:
    """A slip in copying must not raise the alarm."""
    if not re.fullmatch("[0-9a-f]{64}", "".join(text.lower().split())):
        raise ArgumentTypeError(f"'{text}' is not a digest: 64 characters from 0-9 and a-f")
    return text


class Command(BaseCommand):
    help = (
        "Check the audit log's chain, and that the stored elections agree with the log. "
        "Exit status: 0 intact, 1 not intact, 2 there is no log."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--head",
            type=digest,
            metavar="DIGEST",
            help="a head noted earlier, as on a certified report, that the log must still contain",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        tables = connection.introspection.table_names()
        if AuditEntry._meta.db_table not in tables:
            if any(table.startswith("elections_") for table in tables):
                raise CommandError("The audit log has been removed.", returncode=FAILED)
            raise CommandError(
                "This database holds no site yet. Check SEATPROOF_DATA or DATABASE_URL.",
                returncode=BAD_INPUT,
            )
        findings = check_log(known_head=options["head"] or "")
        for problem in findings.problems:
            self.stdout.write(inert(problem))
        if findings.problems:
            raise CommandError("The audit log is NOT intact.", returncode=FAILED)
        self.stdout.write(
            f"The audit log is intact, and all elections agree with it.\n"
            f"Entries: {findings.entries}\nHead: {in_groups(findings.head)}"
        )
