"""What reading a file ends in: a reading, a refusal with all its faults, or a question."""

from __future__ import annotations

from collections.abc import Sequence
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
}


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


class Refusal(Exception):
    """The file is not read. Each fault names its place and its cause."""

    def __init__(self, *faults: str) -> None:
        self.faults = list(dict.fromkeys(faults))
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


def located(place: str, cause: str) -> str:
    return _("%(place)s: %(cause)s") % {"place": place, "cause": cause}


def at_line(number: int, cause: str) -> str:
    return located(_("Line %(number)d") % {"number": number}, cause)


def some_of(names: Sequence[str], most: int = 8) -> str:
    """The first few of these names, for a message."""
    return ", ".join(shorten(name, 80) for name in names[:most]) + (
        ", …" if len(names) > most else ""
    )
