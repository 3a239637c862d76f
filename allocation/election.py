"""An election: parties, districts, votes, rules, candidates, communes and the lots drawn."""

from __future__ import annotations

import datetime
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from allocation.document.election import read_document
from allocation.rules import Rules
from allocation.values.numerals import Number, write_count
from allocation.values.parts import (
    CANDIDATE_STAGE,
    FORMAT,
    Candidate,
    Cell,
    Commune,
    District,
    ListBound,
    Lot,
    Party,
    Rival,
    by_district,
    given,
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
    candidates: tuple[Candidate, ...] = ()
    communes: tuple[Commune, ...] = ()
    # Each holds indices of `candidates`, in the order drawn. `lots` are those that move seats.
    candidate_lots: tuple[tuple[int, ...], ...] = ()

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
        document["votes"] = list(map(_written, self.votes))
        document["rules"] = self.rules.to_dict()
        if not all(district.seats.is_fixed for district in self.districts):
            document["total_seats"] = self.total_seats
        if self.list_bounds:
            document["list_bounds"] = [
                {**self.names((bound.party, bound.district)), **bound.seats.ends()}
                for bound in self.list_bounds
            ]
        if self.candidates:
            document["candidates"] = [
                self.place(k)
                | {"name": each.name, "votes": write_count(each.votes)}
                | given({"number": each.number, "details": each.details})
                for k, each in enumerate(self.candidates)
            ]
        if self.communes:
            document["communes"] = list(map(self._commune_entry, self.communes))
        lots = [(lot.stage, map(self.names, lot.drawn)) for lot in self.lots]
        orders = [(CANDIDATE_STAGE, map(self.place, order)) for order in self.candidate_lots]
        if lots or orders:
            document["lots"] = [{"stage": s, "drawn": list(drawn)} for s, drawn in (*lots, *orders)]
        return document

    def _commune_entry(self, commune: Commune) -> dict[str, Any]:
        candidates = commune.candidate_votes
        return given(
            {
                "name": commune.name,
                "district": self.districts[commune.district].name,
                "id": commune.id,
                "counted": None if commune.counted else False,
                **{key: write_count(count) for key, count in commune.ballots.items()},
                "votes": _written(commune.votes),
                "candidate_votes": None if candidates is None else _written(candidates),
            }
        )

    def lists_only(self) -> Election:
        """All that the seats depend on. Its votes can be changed without breaking a sum."""
        return replace(self, candidates=(), communes=(), candidate_lots=())

    @cached_property
    def candidates_in(self) -> dict[int, list[int]]:
        """By district: indices of `candidates`, in the order of a commune's `candidate_votes`."""
        return by_district(self.candidates)

    @cached_property
    def communes_in(self) -> dict[int, list[int]]:
        return by_district(self.communes)

    @cached_property
    def candidates_on(self) -> dict[Cell, list[int]]:
        """By list, and on each by position."""
        lists: dict[Cell, list[int]] = {}
        for k, each in sorted(enumerate(self.candidates), key=lambda pair: pair[1].position):
            lists.setdefault((each.party, each.district), []).append(k)
        return dict(sorted(lists.items()))

    @property
    def unfinished_districts(self) -> set[int]:
        return {commune.district for commune in self.communes if not commune.counted}

    def place(self, index: int) -> dict[str, Any]:
        """A candidate as documents name one."""
        each = self.candidates[index]
        return {**self.names((each.party, each.district)), "position": each.position}

    def called(self, index: int) -> str:
        """A candidate's name. Namesakes on one list also get their position, and any details."""
        each = self.candidates[index]
        names = [self.candidates[k].name for k in self.candidates_on[each.party, each.district]]
        if names.count(each.name) == 1:
            return each.name
        return f"{each.position}. {each.name}" + (f" ({each.details})" if each.details else "")

    def candidate(self, place: dict[str, Any]) -> int:
        """The inverse of `place`."""
        party, district = self.rival(place)
        members = self.candidates_on[party, district or 0]
        return next(k for k in members if self.candidates[k].position == place["position"])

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


def _written(counts: tuple[Number | None, ...]) -> list[int | str | None]:
    return [n if n is None or type(n) is int else write_count(n) for n in counts]
