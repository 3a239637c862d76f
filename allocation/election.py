"""An election: parties, districts, votes, rules and the lots drawn so far."""

from __future__ import annotations

import datetime
import unicodedata
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from allocation.fields import Span
from allocation.numerals import Number, write_count
from allocation.rules import Rules

FORMAT = "seatproof-election/1"
STAGES = ("parties", "waiver", "lists")
LANGUAGES = ("en", "de")

Cell = tuple[int, int]
"""A list: the index of its party and of its district."""

Candidate = tuple[int, int | None]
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
    drawn: tuple[Candidate, ...]


@dataclass(frozen=True)
class Election:
    """Build one with `from_dict`, which checks it. A vote of None: the list does not stand."""

    name: str
    parties: tuple[Party, ...]
    districts: tuple[District, ...]
    votes: tuple[tuple[Number | None, ...], ...]
    rules: Rules
    total_seats: int
    list_bounds: tuple[ListBound, ...] = ()
    lots: tuple[Lot, ...] = ()
    date: datetime.date | None = None
    language: str | None = None

    @classmethod
    def from_dict(cls, document: object) -> Election:
        from allocation.reading import read_election

        return read_election(document)

    def to_dict(self) -> dict[str, Any]:
        document: dict[str, Any] = {"format": FORMAT, "name": self.name}
        if self.date:
            document["date"] = self.date.isoformat()
        if self.language:
            document["language"] = self.language
        document["parties"] = [party.to_dict() for party in self.parties]
        document["districts"] = [
            {"name": district.name, "seats": district.seats.to_value()}
            for district in self.districts
        ]
        document["votes"] = [
            [None if count is None else write_count(count) for count in row] for row in self.votes
        ]
        document["rules"] = self.rules.to_dict()
        if not all(district.seats.is_fixed for district in self.districts):
            document["total_seats"] = self.total_seats
        if self.list_bounds:
            document["list_bounds"] = [
                {**self.names((bound.party, bound.district)), **bound.seats.ends()}
                for bound in self.list_bounds
            ]
        if self.lots:
            document["lots"] = [
                {"stage": lot.stage, "drawn": [self.names(entry) for entry in lot.drawn]}
                for lot in self.lots
            ]
        return document

    @cached_property
    def counts(self) -> list[list[Number]]:
        """The votes, with 0 for a list that does not stand."""
        return [[count or 0 for count in row] for row in self.votes]

    @property
    def party_seats_given(self) -> bool:
        return self.parties[0].seats is not None

    def drawn(self, stage: str) -> tuple[Candidate, ...] | None:
        return next((lot.drawn for lot in self.lots if lot.stage == stage), None)

    def names(self, candidate: Candidate) -> dict[str, str]:
        """A party or a list as documents name it."""
        party, district = candidate
        if district is None:
            return {"party": self.parties[party].name}
        return {"party": self.parties[party].name, "district": self.districts[district].name}

    def candidate(self, names: dict[str, str]) -> Candidate:
        """The inverse of `names`. Raises KeyError for an unknown name."""
        district = self.district_index[name_key(names["district"])] if "district" in names else None
        return self.party_index[name_key(names["party"])], district

    @cached_property
    def party_index(self) -> dict[str, int]:
        """Positions by `name_key`."""
        return {name_key(party.name): i for i, party in enumerate(self.parties)}

    @cached_property
    def district_index(self) -> dict[str, int]:
        """Positions by `name_key`."""
        return {name_key(district.name): j for j, district in enumerate(self.districts)}
