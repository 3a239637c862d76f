"""`allocate FILE`: the seats of an election, and its report."""

from argparse import ArgumentParser
from dataclasses import replace
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.utils import translation

from allocation import allocate
from allocation.values.parts import LANGUAGES
from elections import checker
from elections.cli import BAD_INPUT
from elections.management.arguments import (
    add_reading_arguments,
    check_targets,
    read_path,
    refusals_as_errors,
    warn,
    write_bytes,
)
from elections.readers.outcome import Reading
from elections.records import (
    Issuer,
    Proceedings,
    Record,
    SourceFile,
    build_record,
    canonical_json,
    proceedings_of_file,
)
from elections.reports.errors import RenderingFailed
from elections.reports.lettering import lettering_warnings
from elections.reports.plain_text import seat_table
from elections.writers.text_writers import json_line

VERIFICATION_FAILED = 1
EXIT_STATUS = {"tie": 3, "infeasible": 4}
OUTPUTS = {
    "pdf": "write the report as a PDF that carries its record",
    "html": "write the report as one HTML file",
    "xlsx": "write the result as a workbook",
    "record": "write the record, which `verify` checks",
}


class Command(BaseCommand):
    help = (
        "Allocate the seats of an election and print them. "
        "Exit status: 0 done, 2 bad input, 3 a tie is open, 4 no allocation exists."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", help="a table, or a JSON, BAZI or XML file")
        output = parser.add_argument_group("output")
        output.add_argument("--json", action="store_true", help="print the result as JSON")
        for name, purpose in OUTPUTS.items():
            output.add_argument(f"--{name}", metavar="F", help=purpose)
        output.add_argument(
            "--language", choices=LANGUAGES, help="the election's own by default, or else English"
        )
        output.add_argument(
            "--annex",
            action="store_true",
            help="add the closest calls and the fair shares to the report and the workbook",
        )
        add_reading_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        targets = {kind: options[kind] for kind in OUTPUTS if options[kind] is not None}
        check_targets(options, targets)
        with translation.override(options["language"] or LANGUAGES[0]):
            reading = read_path(options["file"], options, self.stderr)
            with refusals_as_errors():
                result = allocate(reading.election)
            proceedings = _proceedings(reading, options["preset"])
            record = build_record(
                reading.election, result, proceedings, language=options["language"]
            )
            if targets:
                _prove(record)
            # All are made before any is written, so that a refusal leaves nothing half done.
            files = {path: _made(kind, record, options["annex"]) for kind, path in targets.items()}
            for path, content in files.items():
                write_bytes(path, content)
            for warning in lettering_warnings(record) if "pdf" in targets else ():
                warn(self.stderr, warning)
        if options["json"]:
            self.stdout.write(json_line(record["result"]))
        else:
            with translation.override(record["language"]):
                self.stdout.write(seat_table(result, record["proceedings"]))
        if result.status in EXIT_STATUS:
            self.stdout.flush()
            raise SystemExit(EXIT_STATUS[result.status])


def _proceedings(reading: Reading, preset: str | None) -> Proceedings:
    lacking = proceedings_of_file(reading.election, set(reading.not_final), reading.not_entered)
    # A file name that is not valid Unicode could not be written as JSON.
    sources = [SourceFile(n.encode(errors="replace").decode(), sha) for n, sha in reading.sources]
    issuer = Issuer(credit=reading.credit) if reading.credit else None
    return replace(lacking, sources=sources, preset=preset, issuer=issuer)


def _prove(record: Record) -> None:
    try:
        checker.check(record)
    except checker.Rejected as fault:
        message = f"The independent check rejected the result, so no file was written. {fault}"
        raise CommandError(message, returncode=VERIFICATION_FAILED) from None


def _made(kind: str, record: Record, annex: bool) -> bytes:
    if kind == "record":
        return canonical_json(record)
    # Imported late: a bare allocation would spend most of its time loading these.
    from elections.analysis import tasks
    from elections.reports.html import render_html
    from elections.reports.pdf import render_pdf
    from elections.writers.result_workbook import result_workbook

    try:
        with refusals_as_errors():
            if kind != "xlsx":
                render = render_pdf if kind == "pdf" else render_html
                return render(record, annex=tasks.annex if annex else None)
            return (
                tasks.workbook_with_annex(record, lambda percent: None)
                if annex
                else result_workbook(record)
            )
    except RenderingFailed as failure:
        raise CommandError(str(failure), returncode=BAD_INPUT) from None
