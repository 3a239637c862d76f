"""What the commands that read or write files share: options, warnings and exit status 2."""

import os
import shlex
from argparse import ArgumentParser, ArgumentTypeError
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
from elections.readers.cells.sheet import Sheet
from elections.readers.figures.seats import read_district_seats
from elections.readers.intake import read_election, read_sheets
from elections.readers.limits import MAX_FILE_BYTES, check_file_size
from elections.readers.outcome import (
    ANSWERS,
    ROLES,
    HalfMissing,
    Options,
    Question,
    Reading,
    Refusal,
    located,
    some_of,
)
from elections.wording.formatting import say
from elections.wording.inert import inert

_HELP = {
    "rows": "what the rows of a table are",
    "decimal": "the decimal sign; with 'comma', 11.471 is 11471",
    "hidden": "what to do with hidden rows and columns that hold figures",
    "doubtful": "what to do with lines that may be sums or other figures",
    "empty_cells": "what an empty cell means",
    "party_seats": "whether a table's seats per party are given totals",
    "repeated": "add up the rows of the same party and district",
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
    named = parser.add_argument_group("reading any other table")
    named.add_argument(
        "--column",
        action="append",
        dest="columns",
        type=_column,
        metavar="ROLE=NAME",
        help=f"what the column with this heading or letter is: {', '.join(ROLES)}; repeatable",
    )
    named.add_argument("--heading-row", type=int, metavar="N", help="the last row of headings")
    named.add_argument(
        "--skip-row",
        action="append",
        dest="skip_rows",
        metavar="N|NAME=TEXT",
        help="leave out this row, or all rows with this text in that column; repeatable",
    )
    named.add_argument("--district-seats", metavar="FILE", help="a table of districts and seats")
    delivery = parser.add_argument_group("reading eCH-0252")
    delivery.add_argument("--with", dest="other", metavar="FILE", help="the delivery's other half")
    delivery.add_argument("--parliament", metavar="NAME", help="which one, if there are several")
    delivery.add_argument(
        "--group",
        action="append",
        dest="groups",
        type=_pair,
        metavar="LIST=PARTY",
        help="the party of the lists with this number and short name; repeatable",
    )


def _pair(text: str) -> tuple[str, str]:
    key, _equals, value = text.partition("=")
    if not (key and value):
        raise ArgumentTypeError(f"{text!r} needs a name on both sides of =")
    return key, value


def _column(text: str) -> tuple[str, str]:
    role, name = _pair(text)
    if role not in ROLES:
        raise ArgumentTypeError(f"{role!r} is not one of {', '.join(ROLES)}")
    return role, name


def _options(given: Mapping[str, Any]) -> Options:
    chosen = {f.name: given[f.name] for f in fields(Options) if given.get(f.name) is not None}
    chosen["groups"] = dict(chosen.get("groups", ()))
    if path := chosen.get("district_seats"):
        data = read_bytes(path)
        try:
            chosen["district_seats"] = read_district_seats(*read_sheets(data)[:1] or [Sheet()])
        except Refusal as refusal:
            raise Refusal(*(located(str(path), fault) for fault in refusal.faults)) from None
    return Options(**chosen)


def read_path(path: str | Path, options: Mapping[str, Any], stderr: OutputWrapper) -> Reading:
    second = options.get("other")
    with refusals_as_errors():
        other = (Path(second).name, read_bytes(second)) if second else None
        reading = read_election(read_bytes(path), Path(path).name, _options(options), other)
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


def check_targets(options: Mapping[str, Any], targets: dict[str, str]) -> None:
    """Refuse at once what could only fail, or destroy something, after the work."""
    sources = filter(None, map(options.get, ("file", "other", "district_seats")))
    taken = dict.fromkeys(map(os.path.realpath, sources), "the file that is read")
    for kind, name in targets.items():
        path, fault = Path(os.path.realpath(name)), None
        if path.is_dir():
            fault = "This is a folder. Name a file."
        elif Path(name).exists() and not Path(name).is_file():
            continue  # A pipe or a device.
        elif str(path) in taken:
            fault = f"This is also {taken[str(path)]}. Choose another name."
        elif not path.parent.is_dir():
            fault = f"There is no folder {path.parent}."
        elif not os.access(path.parent, os.W_OK):
            fault = f"The folder {path.parent} cannot be written to."
        if fault:
            raise CommandError(f"--{kind} {name}: {fault}", returncode=BAD_INPUT)
        taken[str(path)] = f"the file for --{kind}"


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
        message = inert("\n".join([*lines, *_way_out(question)]))
        raise CommandError(message, returncode=BAD_INPUT) from None
    except Refusal as refusal:
        message = inert("\n".join([str(refusal), *_way_out(refusal)]))
        raise CommandError(message, returncode=BAD_INPUT) from None
    except InvalidInput as error:
        message = inert(located(error.field, say(error.message)))
        raise CommandError(message, returncode=BAD_INPUT) from None


def _way_out(refusal: Refusal) -> list[str]:
    if isinstance(refusal, HalfMissing):
        return [_("Name it with --with FILE, or give a zip of both.")]
    if not refusal.survey or not refusal.survey.rows:
        return []
    from openpyxl.utils.cell import get_column_letter  # Slow to load, and seldom needed.

    headings = enumerate(refusal.survey.headings, 1)
    found = [f"{get_column_letter(column)} “{text}”" for column, text in headings if text]
    advice = _(
        "If the table was misunderstood, say what its columns are with --column ROLE=NAME, where "
        "NAME is a heading or a letter and ROLE is one of: %(roles)s. --repeated add sums the rows "
        "of the same party and district, and --district-seats FILE gives seats that the table "
        "lacks. --skip-row leaves rows out, and --heading-row says where the headings end."
    )
    named = [_("Its headings are: %(names)s.") % {"names": some_of(found, 40)}] if found else []
    return ["", advice % {"roles": ", ".join(ROLES)}, *named]


@contextmanager
def _naming(path: str | Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise Refusal(located(str(path), error.strerror or str(error))) from None


def _flag(option: str) -> str:
    return "--" + option.replace("_", "-")
