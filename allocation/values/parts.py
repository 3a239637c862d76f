"""What an election is made of: parties, districts, bounds on lists, and lots."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from allocation.values.fields import Span

FORMAT = "seatproof-election/1"
STAGES = ("parties", "waiver", "lists")
LANGUAGES = ("en", "de")

Cell = tuple[int, int]
"""A list: the index of its party and of its district."""

Rival = tuple[int, int | None]
"""What a tie is between: a list, or at the stage `parties` a party with the district None."""


def name_key(name: str) -> str:
    """Names match regardless of case, outer spaces and Unicode form."""
    folded = unicodedata.normalize("NFKC", name).casefold()
    return unicodedata.normalize("NFKC", folded).strip()


@dataclass(frozen=True)
class Party:
    name: str
    seats: Span | None = None
    colour: str | None = None

    def to_dict(self) -> dict[str, Any]:
        document: dict[str, Any] = {"name": self.name}
        if self.seats:
            document["seats"] = self.seats.to_value()
        if self.colour:
            document["colour"] = self.colour
        return document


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
class Lot:
    stage: str
    drawn: tuple[Rival, ...]


def positions(lines: Sequence[Party | District]) -> dict[str, int]:
    """By `name_key`."""
    return {name_key(line.name): index for index, line in enumerate(lines)}
