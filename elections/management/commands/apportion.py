"""`apportion FILE`: the districts' seats, from their populations."""

from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.utils import translation

from allocation import Population, apportion
from allocation.presets import PRESETS
from allocation.values.parts import LANGUAGES, given
from elections.cli import BAD_INPUT
from elections.management.arguments import read_bytes, refusals_as_errors
from elections.management.commands.allocate import EXIT_STATUS
from elections.readers.cells.sheet import Sheet
from elections.readers.formats.populations import population_document
from elections.readers.formats.strict_json import json_in
from elections.readers.intake import read_sheets
from elections.reports.plain_text import paragraphs, table_text, wrapped
from elections.reports.population import calculation_sentences, calculation_table, obstacle
from elections.wording.inert import printable
from elections.writers.text_writers import json_line


class Command(BaseCommand):
    help = (
        "Share a parliament's seats among its districts by their populations. "
        "Exit status: 0 done, 2 bad input, 3 a tie is open, 4 no apportionment exists."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "file", metavar="FILE", help="JSON, or a table of names and populations"
        )
        parser.add_argument("--json", action="store_true", help="print the result as JSON")
        parser.add_argument("--seats", type=int, metavar="N", help="the seats in all")
        parser.add_argument(
            "--preset",
            choices=[name for name, preset in PRESETS.items() if preset.population],
            metavar="NAME",
            help="take its method and minimum: %(choices)s",
        )
        parser.add_argument(
            "--method",
            metavar="M",
            help="a divisor method, largest-remainder or largest-remainder-staged",
        )
        parser.add_argument(
            "--minimum", type=int, metavar="N", help="the fewest seats of a district"
        )
        parser.add_argument("--encoding", metavar="NAME", help="the encoding of a text file")
        parser.add_argument("--language", choices=LANGUAGES, default=LANGUAGES[0])

    def handle(self, *args: Any, **options: Any) -> None:
        with translation.override(options["language"]), refusals_as_errors():
            result = apportion(Population.from_dict(_document(options)))
            parts = [
                printable(result.population.name),
                table_text(calculation_table(result)),
                wrapped(filter(None, [*calculation_sentences(result), obstacle(result)])),
            ]
        self.stdout.write(json_line(result.to_dict()) if options["json"] else paragraphs(parts))
        if result.status in EXIT_STATUS:
            self.stdout.flush()
            raise SystemExit(EXIT_STATUS[result.status])


def _document(options: dict[str, Any]) -> object:
    data = read_bytes(options["file"])
    law = PRESETS[options["preset"]].population if options["preset"] else None
    chosen = dict(zip(("method", "minimum"), law or (), strict=False))
    chosen |= given(
        {
            "total_seats": options["seats"],
            "method": options["method"],
            "minimum": options["minimum"],
        }
    )
    if (document := json_in(data)) is None:
        document = population_document(*read_sheets(data, options["encoding"])[:1] or [Sheet()])
        if not {"total_seats", "method"} <= chosen.keys():
            message = "A table needs --seats N, and either --preset NAME or --method M."
            raise CommandError(message, returncode=BAD_INPUT)
    return document | chosen if isinstance(document, dict) else document
