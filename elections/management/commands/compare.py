"""`compare FILE`: the result that a file states, held against the calculation."""

from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.utils import translation

from allocation.values.parts import LANGUAGES
from elections.analysis import opinion_report
from elections.cli import BAD_INPUT
from elections.management import arguments
from elections.readers.outcome import Refusal
from elections.reports.errors import RenderingFailed
from elections.reports.plain_text import paragraphs, table_text, wrapped
from elections.writers.text_writers import json_line

THEY_DIFFER = 1


class Command(BaseCommand):
    help = (
        "Hold the seats and the elected that a file states against the calculation. "
        "Exit status: 0 they agree, 1 they differ, 2 bad input, or the file states no result."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", help="a file with votes and a result")
        output = parser.add_argument_group("output")
        output.add_argument("--json", action="store_true", help="print the differences as JSON")
        output.add_argument("--pdf", metavar="F", help="write the comparison as a short PDF")
        output.add_argument("--language", choices=LANGUAGES, default=LANGUAGES[0])
        arguments.add_reading_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        if options["pdf"] is not None:
            arguments.check_targets(options, {"pdf": options["pdf"]})
        with translation.override(options["language"]), arguments.refusals_as_errors():
            reading = arguments.read_path(options["file"], options, self.stderr)
            try:
                opinion = opinion_report.opinion_on(reading)
            except Refusal as refusal:
                refusal.survey = reading.survey
                raise
            sheet = opinion_report.sheet_of(opinion, reading, reading.warnings)
            if options["pdf"]:
                try:
                    arguments.write_bytes(options["pdf"], opinion_report.pdf(sheet, lambda _: None))
                except RenderingFailed as failure:
                    raise CommandError(str(failure), returncode=BAD_INPUT) from None
            tables = map(table_text, opinion_report.difference_tables(opinion))
            text = paragraphs([wrapped([sheet["verdict"]]), *tables, wrapped(sheet["reasons"])])
        self.stdout.write(json_line(opinion.to_dict()) if options["json"] else text)
        if not opinion.agrees:
            self.stdout.flush()
            raise SystemExit(THEY_DIFFER)
