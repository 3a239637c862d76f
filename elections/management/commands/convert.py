from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand
from django.utils import translation
from django.utils.translation import gettext as _

from elections.management import arguments
from elections.readers.outcome import Reading, Refusal
from elections.writers.election_workbook import election_workbook
from elections.writers.text_writers import Written, write_bazi, write_csv, write_json

SUFFIXES = (".json", ".xlsx", ".csv", ".bazi")


class Command(BaseCommand):
    help = "Convert an election between .json, .xlsx, .csv and .bazi."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("source", metavar="IN", help="the file to read")
        parser.add_argument("target", metavar="OUT", help="the file to write; its ending decides")
        arguments.add_reading_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        target = Path(options["target"])
        suffix = target.suffix.lower()
        with arguments.refusals_as_errors():
            if suffix not in SUFFIXES:
                raise Refusal(
                    _("%(name)s must end in one of these: %(endings)s.")
                    % {"name": target.name, "endings": ", ".join(SUFFIXES)}
                )
            reading = arguments.read_path(options["source"], options, self.stderr)
            data, warnings = _written(
                reading, suffix, is_chosen=bool(options["preset"] or options["method"])
            )
        arguments.write_bytes(target, data)
        for warning in warnings:
            arguments.warn(self.stderr, warning)


def _written(reading: Reading, suffix: str, *, is_chosen: bool) -> Written:
    election = reading.election
    if suffix == ".xlsx":
        with translation.override(election.language or translation.get_language()):
            return election_workbook(
                election,
                reading.not_entered,
                reading.not_final,
                has_rules=is_chosen or reading.has_rules,
            ), []
    if suffix == ".csv":
        data, warnings = write_csv(election, reading.not_entered)
    else:
        data, warnings = write_bazi(election) if suffix == ".bazi" else (write_json(election), [])
    if reading.not_final:
        warnings.append(_("The new file cannot say that districts are not final. Only .xlsx can."))
    return data, warnings
