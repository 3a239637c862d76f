"""What reading a file ends in: a reading, a refusal with all its faults, or a question."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from elections.wording.counts import shorten

if TYPE_CHECKING:
    from allocation import Election

MAX_LISTED_FAULTS = 500

# The answers that each question allows. A sheet, an encoding, a preset and a method are named.
ANSWERS = {
    "rows": ("parties", "districts"),
    "decimal": ("point", "comma"),
    "hidden": ("include", "skip"),
    "doubtful": ("include", "skip"),
    "empty_cells": ("does-not-stand", "not-entered", "zero"),
    "party_seats": ("given", "ignore"),
    "repeated": ("add",),
}
# What a person can say that a column is.
ROLES = (
    "district",
    "party",
    "votes",
    "seats",
    "seats-won",
    "commune",
    "candidate",
    "candidate-votes",
    "elected",
    "skip",
)

Seats = int | dict[str, int]


@dataclass(frozen=True)
class Options:
    """Answers to what a file leaves open. None lets the reader decide, or ask."""

    sheet: str | None = None
    rows: str | None = None
    decimal: str | None = None
    hidden: str | None = None
    doubtful: str | None = None
    empty_cells: str | None = None
    party_seats: str | None = None
    encoding: str | None = None
    preset: str | None = None
    method: str | None = None
    repeated: str | None = None
    parliament: str | None = None
    # Each a role with a heading, a column's letter, or its number.
    columns: Sequence[tuple[str, str | int]] = ()
    heading_row: int | None = None
    # Each a row's number, or COLUMN=TEXT for all rows with that text there.
    skip_rows: Sequence[str] = ()
    # By `name_key`, for the districts whose seats the file lacks.
    district_seats: Mapping[str, Seats] = field(default_factory=dict)
    # Of eCH-0252: the party of some lists, and the `information` of an earlier reading.
    groups: Mapping[str, str] = field(default_factory=dict)
    information: Mapping[str, Any] | None = None


@dataclass(frozen=True)
class Published:
    """The result that a file itself states, by names. It says nothing of the districts it omits."""

    # By party and district; the district is None for a party's total.
    seats: Mapping[tuple[str, str | None], int] = field(default_factory=dict)
    # Party, district and position.
    elected: frozenset[tuple[str, str, int]] = frozenset()

    def __bool__(self) -> bool:
        """An interim file gives every list 0 seats."""
        return any(self.seats.values()) or bool(self.elected)


@dataclass(frozen=True)
class Survey:
    """A table's first rows, by their numbers, for a person to say what each column is."""

    sheet: str
    sheets: Sequence[str]
    rows: Mapping[int, Sequence[str]]
    heading_row: int
    headings: Sequence[str]


@dataclass(frozen=True)
class Delivery:
    """What only eCH-0252 has. `groups` gives each kind of list its party, and its districts."""

    information: Mapping[str, Any]
    groups: Mapping[str, tuple[str, Sequence[str]]]
    is_test: bool


@dataclass(frozen=True)
class Reading:
    """An election as a file holds it. A count that is not entered is None in its votes."""

    election: Election
    file_name: str
    sha256: str
    has_rules: bool
    warnings: tuple[str, ...]
    not_final: tuple[str, ...]
    not_entered: frozenset[tuple[int, int]]
    # The options that would change this reading, for a page to offer.
    open_options: frozenset[str]
    # Whether the file itself gives any rule.
    names_rules: bool = True
    published: Published = field(default_factory=Published)
    survey: Survey | None = None
    delivery: Delivery | None = None
    # The districts whose seats are not the file's own.
    seatless: Sequence[str] = ()
    # The name and the SHA-256 of a delivery's other half.
    other: tuple[str, str] | None = None
    # What a document says of where its figures come from.
    credit: str = ""

    @property
    def sources(self) -> list[tuple[str, str]]:
        return [(self.file_name, self.sha256), *filter(None, [self.other])]


@dataclass
class Draft:
    """What a format's reader found, before the engine has checked it as an election."""

    document: dict[str, Any]
    has_rules: bool = False
    warnings: list[str] = field(default_factory=list)
    not_final: list[str] = field(default_factory=list)
    # Cells (party, district) that hold nothing, not even a dash.
    empty: set[tuple[int, int]] = field(default_factory=set)
    empty_means_not_entered: bool = False
    open_options: set[str] = field(default_factory=set)
    published: Published = field(default_factory=Published)
    survey: Survey | None = None
    delivery: Delivery | None = None
    seatless: Sequence[str] = ()
    # The format hides why a cell is empty.
    asks_about_empty: bool = False


class Refusal(Exception):
    """The file is not read. Each fault names its place and its cause."""

    # Of a table. Naming its columns, or giving these districts' seats, may mend the faults.
    survey: Survey | None = None

    def __init__(self, *faults: str, seatless: Sequence[str] = ()) -> None:
        self.faults, self.seatless = list(dict.fromkeys(faults)), seatless
        if (more := len(self.faults) - MAX_LISTED_FAULTS) > 0:
            self.faults[MAX_LISTED_FAULTS:] = [
                ngettext("There is %(n)d more fault.", "There are %(n)d more faults.", more)
                % {"n": more}
            ]
        super().__init__("\n".join(self.faults))


class Question(Refusal):
    """The file has more than one meaning; `option` settles which."""

    def __init__(self, option: str, text: str, choices: Sequence[tuple[str, str]]) -> None:
        super().__init__(text)
        self.option, self.text, self.choices = option, text, list(choices)


class HalfMissing(Refusal):
    """The file is one half of an eCH-0252 delivery."""


def located(place: str, cause: str) -> str:
    return _("%(place)s: %(cause)s") % {"place": place, "cause": cause}


def at_line(number: int, cause: str) -> str:
    return located(_("Line %(number)d") % {"number": number}, cause)


def some_of(names: Sequence[str], most: int = 8) -> str:
    """The first few of these names, for a message."""
    return ", ".join(shorten(name, 80) for name in names[:most]) + (
        ", …" if len(names) > most else ""
    )
