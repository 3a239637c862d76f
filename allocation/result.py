"""What an allocation yields. Parties and districts are indices here and names in documents."""

from __future__ import annotations

from dataclasses import dataclass
from math import comb, prod
from typing import Any

from allocation.election import Election
from allocation.values.divisors import Divisor
from allocation.values.parts import CANDIDATE_STAGE, Cell, Rival, name_key

MOST_OUTCOMES_COUNTED = 10_000


@dataclass(frozen=True)
class Upper:
    """While a tie between parties is open, `seats` holds the seats that are certain."""

    seats: tuple[int, ...]
    divisor: Divisor


@dataclass(frozen=True)
class Divisors:
    """None marks a party or district that takes no part."""

    overall: Divisor
    parties: tuple[Divisor | None, ...]
    districts: tuple[Divisor | None, ...]

    def to_dict(self) -> dict[str, Any]:
        return {
            "overall": str(self.overall),
            "parties": [divisor and str(divisor) for divisor in self.parties],
            "districts": [divisor and str(divisor) for divisor in self.districts],
        }

    @classmethod
    def from_dict(cls, document: dict[str, Any]) -> Divisors:
        parties, districts = (
            tuple(Divisor.parse(text) if text else None for text in document[key])
            for key in ("parties", "districts")
        )
        return cls(Divisor.parse(document["overall"]), parties, districts)


@dataclass(frozen=True)
class Group:
    """A part of a tie that can be drawn without regard to the other parts."""

    between: tuple[Rival, ...]
    outcomes: int | None


@dataclass(frozen=True)
class Tie:
    """`outcomes` is None above 10,000. `drawn` is None while the tie is open."""

    stage: str
    between: tuple[Rival, ...]
    outcomes: int | None
    groups: tuple[Group, ...]
    drawn: tuple[Rival, ...] | None = None

    @property
    def is_open(self) -> bool:
        return self.drawn is None

    def to_dict(self, election: Election) -> dict[str, Any]:
        def part(group: Tie | Group) -> dict[str, Any]:
            return {"between": list(map(election.names, group.between)), "outcomes": group.outcomes}

        return {"stage": self.stage, **part(self), "groups": list(map(part, self.groups))}

    @classmethod
    def from_dict(cls, election: Election, document: dict[str, Any]) -> Tie:
        def part(entry: dict[str, Any]) -> Group:
            return Group(tuple(map(election.rival, entry["between"])), entry["outcomes"])

        whole, stage = part(document), document["stage"]
        groups = tuple(map(part, document.get("groups", [document])))
        return cls(stage, whole.between, whole.outcomes, groups, election.drawn(stage))


@dataclass(frozen=True)
class Placing:
    """`outcome` is elected, substitute, unelected (the list has no seat) or tie."""

    rank: int
    outcome: str


@dataclass(frozen=True)
class CandidateTie:
    """Candidates of one list with equal votes, by their indices. Only `seats` can be elected."""

    between: tuple[int, ...]
    seats: int
    drawn: tuple[int, ...] | None = None

    @property
    def outcomes(self) -> int:
        return comb(len(self.between), self.seats)


@dataclass(frozen=True)
class FailedCheck:
    """`commune` is None for a whole district."""

    district: int
    commune: int | None
    check: str


@dataclass(frozen=True)
class Conflict:
    """One side of a supply-and-demand condition that fails. `message` is in English."""

    parties: tuple[int, ...]
    districts: tuple[int, ...]
    message: str


@dataclass(frozen=True)
class Result:
    """While a tie between lists is open, `seats` holds the seats that are certain.

    `ties` are those over seats. Candidates are placed once none of them is open.
    """

    election: Election
    excluded: tuple[int, ...] = ()
    upper: Upper | None = None
    waived: tuple[Cell, ...] = ()
    seats: tuple[tuple[int, ...], ...] | None = None
    divisors: Divisors | None = None
    ties: tuple[Tie, ...] = ()
    conflict: Conflict | None = None
    candidates: tuple[Placing, ...] | None = None
    candidate_ties: tuple[CandidateTie, ...] = ()
    unfilled: tuple[tuple[Cell, int], ...] = ()
    failed_checks: tuple[FailedCheck, ...] = ()

    @property
    def open_tie(self) -> Tie | None:
        return next((tie for tie in self.ties if tie.is_open), None)

    @property
    def status(self) -> str:
        if self.conflict:
            return "infeasible"
        if self.open_tie or any(tie.drawn is None for tie in self.candidate_ties):
            return "tie"
        return "decided" if self.ties or self.candidate_ties else "unique"

    def to_dict(self) -> dict[str, Any]:
        election, upper, conflict = self.election, self.upper, self.conflict
        return {
            "status": self.status,
            "excluded": [election.parties[i].name for i in self.excluded],
            "upper": upper and {"seats": list(upper.seats), "divisor": str(upper.divisor)},
            "waived": [election.names(cell) for cell in self.waived],
            "seats": None if self.seats is None else [list(row) for row in self.seats],
            "divisors": self.divisors and self.divisors.to_dict(),
            "ties": [tie.to_dict(election) for tie in self.ties] + self._tie_of_candidates(),
            "conflict": conflict
            and {
                "parties": [election.parties[i].name for i in conflict.parties],
                "districts": [election.districts[j].name for j in conflict.districts],
                "message": conflict.message,
            },
            "candidates": self.candidates
            and [
                election.place(k) | {"rank": placing.rank, "outcome": placing.outcome}
                for k, placing in enumerate(self.candidates)
            ],
            "unfilled": [{**election.names(cell), "seats": n} for cell, n in self.unfilled],
            "failed_checks": [
                {
                    "district": election.districts[failed.district].name,
                    "commune": None
                    if failed.commune is None
                    else election.communes[failed.commune].name,
                    "check": failed.check,
                }
                for failed in self.failed_checks
            ],
        }

    def _tie_of_candidates(self) -> list[dict[str, Any]]:
        """A document has one entry for the stage, with a group for each list."""

        def part(*ties: CandidateTie) -> dict[str, Any]:
            outcomes = prod(min(tie.outcomes, MOST_OUTCOMES_COUNTED + 1) for tie in ties)
            between = sorted(k for tie in ties for k in tie.between)
            return {
                "between": list(map(self.election.place, between)),
                "outcomes": outcomes if outcomes <= MOST_OUTCOMES_COUNTED else None,
            }

        ties = self.candidate_ties
        entry = {"stage": CANDIDATE_STAGE, **part(*ties), "groups": list(map(part, ties))}
        return [entry] if ties else []

    @classmethod
    def from_dict(cls, election: Election, document: dict[str, Any]) -> Result:
        """Read what `to_dict` wrote for this election. It is not checked again."""

        def party(name: str) -> int:
            return election.positions[0][name_key(name)]

        def district(name: str) -> int:
            return election.positions[1][name_key(name)]

        def failed(entry: dict[str, Any]) -> FailedCheck:
            j, name = district(entry["district"]), entry["commune"]
            named = (
                k for k in election.communes_in.get(j, ()) if election.communes[k].name == name
            )
            return FailedCheck(j, next(named, None), entry["check"])

        upper, seats, conflict = document["upper"], document["seats"], document["conflict"]
        ties = {tie["stage"]: tie for tie in document["ties"]}
        # Results of release 0.1.0 say nothing of candidates and communes.
        placings = document.get("candidates") and tuple(
            Placing(entry["rank"], entry["outcome"]) for entry in document["candidates"]
        )
        orders = {frozenset(order): order for order in election.candidate_lots}

        def candidate_tie(group: dict[str, Any]) -> CandidateTie:
            assert placings
            between = tuple(map(election.candidate, group["between"]))
            first = election.candidates[between[0]]
            ahead = min(placings[k].rank for k in between) - 1
            left = seats[first.party][first.district] - ahead
            return CandidateTie(between, left, orders.get(frozenset(between)))

        groups = ties.pop(CANDIDATE_STAGE, {}).get("groups", ())
        return cls(
            election,
            excluded=tuple(map(party, document["excluded"])),
            upper=upper and Upper(tuple(upper["seats"]), Divisor.parse(upper["divisor"])),
            waived=tuple((party(e["party"]), district(e["district"])) for e in document["waived"]),
            seats=None if seats is None else tuple(map(tuple, seats)),
            divisors=document["divisors"] and Divisors.from_dict(document["divisors"]),
            ties=tuple(Tie.from_dict(election, tie) for tie in ties.values()),
            candidates=placings,
            candidate_ties=tuple(map(candidate_tie, groups)),
            unfilled=tuple(
                ((party(e["party"]), district(e["district"])), e["seats"])
                for e in document.get("unfilled", ())
            ),
            failed_checks=tuple(map(failed, document.get("failed_checks", ()))),
            conflict=conflict
            and Conflict(
                tuple(map(party, conflict["parties"])),
                tuple(map(district, conflict["districts"])),
                conflict["message"],
            ),
        )
