"""What the commands that read or write files share: options, warnings and exit status 2."""

import shlex
from argparse import ArgumentParser
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, OutputWrapper
from django.utils.translation import gettext as _

from allocation import InvalidInput
from allocation.presets import PRESETS
from elections.analysis import plausibility
from elections.cli import BAD_INPUT
from elections.hosting.folders import replacing
from elections.readers.intake import read_election
from elections.readers.limits import MAX_FILE_BYTES, check_file_size
from elections.readers.outcome import ANSWERS, Options, Question, Reading, Refusal, located
from elections.wording.formatting import say
from elections.wording.inert import inert

_HELP = {
    "rows": "what the rows of a table are",
    "decimal": "the decimal sign; with 'comma', 11.471 is 11471",
    "hidden": "what to do with hidden rows and columns that hold figures",
    "doubtful": "what to do with lines that may be sums or other figures",
    "empty_cells": "what an empty cell means",
    "party_seats": "whether a table's seats per party are given totals",
}


def add_reading_arguments(parser: ArgumentParser) -> None:
    rules = parser.add_argument_group("rules")
    rules.add_argument(
        "--preset",
        choices=list(PRESETS),
        metavar="NAME",
        help="use these rules instead of the file's: %(choices)s",
    )
    rules.add_argument(
        "--method", metavar="M", help="webster, jefferson, adams, dean, hill or stationary:R"
    )
    table = parser.add_argument_group("reading a table that can be read in two ways")
    table.add_argument("--sheet", metavar="NAME", help="the sheet that holds the votes")
    for option, answers in ANSWERS.items():
        table.add_argument(_flag(option), choices=answers, help=_HELP[option])
    table.add_argument("--encoding", metavar="NAME", help="the encoding of a text file")


def read_path(path: str | Path, options: Mapping[str, Any], stderr: OutputWrapper) -> Reading:
    chosen = Options(**{field.name: options.get(field.name) for field in fields(Options)})
    with refusals_as_errors():
        reading = read_election(read_bytes(path), Path(path).name, chosen)
    tallies = plausibility.tallies_of(reading.election, reading.not_final)
    rule = reading.election.rules.votes_per_voter
    # The reader has its own warning of decimals, which names the cells.
    doubts = plausibility.doubts_about([replace(t, has_decimals=False) for t in tallies], rule)
    unusual = [
        plausibility.rule_warning(tallies, rule),
        *plausibility.questions(tallies, doubts).values(),
    ]
    for warning in filter(None, [*reading.warnings, *unusual]):
        warn(stderr, warning)
    return reading


def warn(stderr: OutputWrapper, warning: str) -> None:
    stderr.write(_("Warning: %(warning)s") % {"warning": inert(warning)}, style_func=str)


def read_bytes(path: str | Path) -> bytes:
    with refusals_as_errors(), _naming(path), open(path, "rb") as file:
        data = file.read(MAX_FILE_BYTES + 1)
        check_file_size(len(data))
    return data


def write_bytes(path: str | Path, data: bytes) -> None:
    """Write the whole file, or leave the one that is there."""
    with refusals_as_errors(), _naming(path):
        if Path(path).exists() and not Path(path).is_file():
            Path(path).write_bytes(data)  # A pipe or a device must not be replaced.
            return
        with replacing(Path(path).resolve()) as draft:
            draft.write_bytes(data)


@contextmanager
def refusals_as_errors() -> Iterator[None]:
    try:
        yield
    except Question as question:
        lines = [question.text, _("Settle it with one of these options:")] + [
            f"  {_flag(question.option)} {shlex.quote(value)}    {label}"
            for value, label in question.choices
        ]
        raise CommandError(inert("\n".join(lines)), returncode=BAD_INPUT) from None
    except Refusal as refusal:
        raise CommandError(inert(str(refusal)), returncode=BAD_INPUT) from None
    except InvalidInput as error:
        message = inert(located(error.field, say(error.message)))
        raise CommandError(message, returncode=BAD_INPUT) from None


@contextmanager
def _naming(path: str | Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise Refusal(located(str(path), error.strerror or str(error))) from None


def _flag(option: str) -> str:
    return "--" + option.replace("_", "-")
