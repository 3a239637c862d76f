"""Seats from population: the step before an election. It is exact, and breaks no tie."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import comb
from typing import Any

from allocation.document.election import named_entries
from allocation.result import MOST_OUTCOMES_COUNTED
from allocation.steps.upper import share_seats
from allocation.values import fields
from allocation.values.divisors import Divisor
from allocation.values.messages import Message, _
from allocation.values.methods import METHODS, Method, read_method
from allocation.values.numerals import Number, write_count

FORMAT = "seatproof-population/1"
REMAINDER, STAGED = "largest-remainder", "largest-remainder-staged"


@dataclass(frozen=True)
class Population:
    """Build one with `from_dict`, which checks it."""

    name: str
    districts: tuple[str, ...]
    counts: tuple[Number, ...]
    total_seats: int
    method: str
    minimum: int = 0

    @classmethod
    def from_dict(cls, document: object) -> Population:
        if isinstance(document, dict) and "format" in document:
            fields.read_choice(document["format"], "format", (FORMAT,))
        required, optional = ("format", "total_seats", "districts"), ("name", "method", "minimum")
        entry = fields.read_object(document, "", required, optional + fields.IGNORED_KEYS)
        keys = "name", "population"
        lines = list(named_entries(entry["districts"], "districts", fields.MAX_DISTRICTS, keys))
        return cls(
            fields.read_text(entry.get("name", ""), "name"),
            tuple(line["name"] for _place, line in lines),
            tuple(fields.read_number(d["population"], f"{at}.population") for at, d in lines),
            fields.read_seats(entry["total_seats"], "total_seats"),
            _read_method(entry.get("method", "webster")),
            fields.read_seats(entry.get("minimum", 0), "minimum"),
        )


def _read_method(value: object) -> str:
    name = fields.read_text(value, "method")
    if name.startswith("stationary:"):
        return read_method(name).name
    return fields.read_choice(name, "method", (*METHODS, "stationary:R", REMAINDER, STAGED))


@dataclass(frozen=True)
class Stage:
    """One quota, with what it was taken of. `leaving` are the districts that fell below it."""

    population: Number
    seats: int
    quota: int
    leaving: tuple[int, ...] = ()


@dataclass(frozen=True)
class Apportionment:
    """While a tie is open, `seats` are the certain ones, and the rest go to some of `tied`.

    `raised` are the districts that have their seats by the minimum.
    """

    population: Population
    seats: tuple[int, ...] | None = None
    tied: tuple[int, ...] = ()
    raised: tuple[int, ...] = ()
    divisor: Divisor | None = None
    stages: tuple[Stage, ...] = ()
    fault: Message | None = None

    @property
    def status(self) -> str:
        return "infeasible" if self.seats is None else "tie" if self.tied else "unique"

    @property
    def open_seats(self) -> int:
        return self.population.total_seats - sum(self.seats or ())

    def to_dict(self) -> dict[str, Any]:
        names = self.population.districts
        outcomes = comb(len(self.tied), self.open_seats) if self.tied else 0
        tie = {
            "stage": "districts",
            "between": [{"district": names[j]} for j in self.tied],
            "seats": self.open_seats,
            "outcomes": outcomes if outcomes <= MOST_OUTCOMES_COUNTED else None,
        }
        return {
            "status": self.status,
            "seats": self.seats and list(self.seats),
            "ties": [tie] if self.tied else [],
            "divisor": self.divisor and str(self.divisor),
            "quotas": [str(write_count(stage.quota)) for stage in self.stages],
            "conflict": self.fault and {"message": str(self.fault)},
        }


def apportion(population: Population) -> Apportionment:
    if population.minimum * len(population.counts) > population.total_seats:
        return Apportionment(population, fault=Message(_TOO_FEW))
    if not any(population.counts):
        return Apportionment(population, fault=Message(_("No district has any population.")))
    if population.method in (REMAINDER, STAGED):
        return _by_quota(population)
    return _by_divisor(population, read_method(population.method))


_TOO_FEW = _("There are too few seats for every district to get its minimum by this method.")


def _by_divisor(population: Population, method: Method) -> Apportionment:
    """Holding a district at the minimum only raises the divisor, so none comes back above it."""
    counts, minimum, raised = population.counts, population.minimum, set[int]()
    while any(weights := [0 if j in raised else count for j, count in enumerate(counts)]):
        shares = share_seats(weights, population.total_seats - minimum * len(raised), method)
        if shares is None:
            return Apportionment(population, fault=Message(_TOO_FEW))
        short = {j for j, seats in enumerate(shares.seats) if seats < minimum} - raised
        if not short:
            seats = tuple(max(seats, minimum) for seats in shares.seats)
            tied = shares.tied if sum(seats) < population.total_seats else ()
            return Apportionment(population, seats, tied, tuple(sorted(raised)), shares.divisor)
        raised |= short
    return Apportionment(population, (minimum,) * len(counts), raised=tuple(sorted(raised)))


def _by_quota(population: Population) -> Apportionment:
    counts, minimum = population.counts, population.minimum
    staying, left, stages = list(range(len(counts))), population.total_seats, list[Stage]()
    while staying and left:
        everyone = sum(counts[j] for j in staying)
        quota = everyone // left + 1 if population.method == STAGED else -(-everyone // left)
        leaving = tuple(j for j in staying if counts[j] < minimum * quota)
        stages.append(Stage(everyone, left, quota, leaving))
        staying = [j for j in staying if j not in leaving]
        left -= minimum * len(leaving)
        if not leaving or population.method == REMAINDER:
            break
    raised = tuple(sorted(set(range(len(counts))) - set(staying)))
    start = Apportionment(population, raised=raised, stages=tuple(stages))
    if not stages:  # There are no seats.
        return replace(start, seats=(0,) * len(counts))
    return _by_remainder(start, staying, stages[-1].quota)


def _by_remainder(start: Apportionment, staying: Sequence[int], quota: int) -> Apportionment:
    population = start.population
    seats, remainders = [population.minimum] * len(population.counts), dict[int, Number]()
    for j in staying:
        seats[j], remainders[j] = divmod(population.counts[j], quota)
    rest = population.total_seats - sum(seats)
    if rest < 0:
        return replace(start, fault=Message(_TOO_FEW))
    if rest > len(staying):
        template = _("More seats are left after the whole quotas than districts can take one.")
        return replace(start, fault=Message(template))
    first_refused = sorted([*remainders.values(), -1], reverse=True)[rest]
    for j in staying:
        seats[j] += remainders[j] > first_refused
    is_tied = sum(seats) < population.total_seats
    tied = tuple(j for j in staying if is_tied and remainders[j] == first_refused)
    return replace(start, seats=tuple(seats), tied=tied)
