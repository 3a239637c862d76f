"""What an election is made of: parties, districts, bounds, candidates, communes and lots."""

import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from allocation.values.fields import Span
from allocation.values.numerals import Number

FORMAT = "seatproof-election/1"
# The stages at which seats can be tied. Candidates are tied after them, list by list.
STAGES = ("parties", "winners", "waiver", "lists")
# At these, a lot decides who has a guarantee, and not yet who has a seat.
GUARANTEE_STAGES = ("winners", "waiver")
CANDIDATE_STAGE = "candidates"
# A protocol's figures other than the votes of lists and candidates.
BALLOTS = ("eligible", "received", "blank", "invalid", "empty_votes")
LANGUAGES = ("en", "de", "fr", "it")

Cell = tuple[int, int]
"""A list: the index of its party and of its district."""

Rival = tuple[int, int | None]
"""What a tie is between: a list, or at the stage `parties` a party with the district None."""


@lru_cache(maxsize=4096)
def name_key(name: str) -> str:
    """Names match regardless of case, outer spaces and Unicode form."""
    folded = unicodedata.normalize("NFKC", name).casefold()
    return unicodedata.normalize("NFKC", folded).strip()


@dataclass(frozen=True)
class Party:
    name: str
    seats: Span | None = None
    colour: str | None = None
    number: str | int | None = None
    short_name: str | None = None

    def to_dict(self) -> dict[str, Any]:
        document: dict[str, Any] = {"name": self.name}
        if self.seats:
            document["seats"] = self.seats.to_value()
        optional = {"colour": self.colour, "number": self.number, "short_name": self.short_name}
        return document | given(optional)


@dataclass(frozen=True)
class District:
    name: str
    seats: Span


@dataclass(frozen=True)
class ListBound:
    party: int
    district: int
    seats: Span


@dataclass(frozen=True)
class Candidate:
    """`position` is the place on the list, from 1. It identifies the person: names may repeat."""

    party: int
    district: int
    position: int
    name: str
    votes: Number
    number: str | int | None = None
    details: str | None = None


@dataclass(frozen=True)
class Commune:
    """A counting circle. `ballots` holds those of BALLOTS that are given.

    `candidate_votes` has a count for each candidate of the district, in the election's order.
    """

    name: str
    district: int
    votes: tuple[Number | None, ...]
    ballots: Mapping[str, Number] = field(default_factory=dict, hash=False)
    candidate_votes: tuple[Number, ...] | None = None
    counted: bool = True
    id: str | int | None = None


@dataclass(frozen=True)
class Lot:
    stage: str
    drawn: tuple[Rival, ...]


def positions(lines: Sequence[Party | District]) -> dict[str, int]:
    """By `name_key`."""
    return {name_key(line.name): index for index, line in enumerate(lines)}


def by_district(parts: Sequence[Candidate | Commune]) -> dict[int, list[int]]:
    """The indices of each district's candidates, or of its communes."""
    found: dict[int, list[int]] = {}
    for index, part in enumerate(parts):
        found.setdefault(part.district, []).append(index)
    return found


def given(fields: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in fields.items() if value is not None}
