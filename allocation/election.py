"""An election: parties, districts, votes, rules and the lots drawn so far."""

from __future__ import annotations

import datetime
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from allocation.document import read_document
from allocation.rules import Rules
from allocation.values.numerals import Number, write_count
from allocation.values.parts import (
    FORMAT,
    District,
    ListBound,
    Lot,
    Party,
    Rival,
    name_key,
    positions,
)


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
        return cls(**read_document(document))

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

    def drawn(self, stage: str) -> tuple[Rival, ...] | None:
        return next((lot.drawn for lot in self.lots if lot.stage == stage), None)

    def names(self, candidate: Rival) -> dict[str, str]:
        """A party or a list as documents name it. The argument's name is a released one."""
        party, district = candidate
        if district is None:
            return {"party": self.parties[party].name}
        return {"party": self.parties[party].name, "district": self.districts[district].name}

    def rival(self, names: dict[str, str]) -> Rival:
        """The inverse of `names`. Raises KeyError for an unknown name."""
        parties, districts = self.positions
        district = districts[name_key(names["district"])] if "district" in names else None
        return parties[name_key(names["party"])], district

    @cached_property
    def positions(self) -> tuple[dict[str, int], dict[str, int]]:
        """Of the parties and of the districts."""
        return positions(self.parties), positions(self.districts)
