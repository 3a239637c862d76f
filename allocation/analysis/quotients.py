"""The quotients behind a result, for people who redo it by hand."""

from dataclasses import dataclass
from fractions import Fraction
from math import isqrt

from allocation.result import Result
from allocation.steps.voter_numbers import voter_numbers
from allocation.steps.winners import district_winners
from allocation.values.divisors import Divisor
from allocation.values.methods import Method
from allocation.values.numerals import Number, write_scaled
from allocation.values.parts import Cell


@dataclass(frozen=True)
class Quotient:
    """A positive quotient, held as its square because Hill's divisors may be roots."""

    squared: Fraction
    method: Method

    @property
    def exact(self) -> Divisor:
        """The value itself; `str` gives a decimal, p/q or sqrt(p/q)."""
        return Divisor.from_power(self.squared, 2)

    @property
    def roundings(self) -> tuple[int, int]:
        """The lowest and highest rounding; they differ on a signpost."""
        raised = self.squared if self.method.power == 2 else self.exact.value
        low, high = self.method.roundings(raised.numerator, raised.denominator)
        return int(low), int(high)

    def decimal(self, places: int = 2) -> str:
        """At least this many places, and as many more as it takes not to seem to round otherwise.

        A quotient on a signpost that no decimal equals is shown to six places; use `exact`.
        """
        roundings = self.roundings
        while True:
            scaled = (isqrt(4 * 100**places * self.squared // 1) + 1) // 2
            raised = Fraction(scaled, 10**places) ** self.method.power
            agrees = scaled or not self.method.seats_every_list
            if agrees and self._rounds_like(raised, roundings, places):
                return write_scaled(scaled, places)
            places += 1

    def _rounds_like(self, raised: Fraction, roundings: tuple[int, int], places: int) -> bool:
        shown = self.method.roundings(raised.numerator, raised.denominator) if raised else (0, 0)
        return bool(shown == roundings) or (roundings[0] < roundings[1] and places >= 6)


def _quotient(votes: Number, divisor_squared: Fraction, method: Method) -> Quotient:
    return Quotient(votes * votes / divisor_squared, method)


def upper_quotients(result: Result) -> list[Quotient | None]:
    """Voter number / upper divisor for each party; None if it takes no part."""
    election, upper = result.election, result.upper
    return [
        _quotient(weight, upper.divisor.squared, election.rules.method_for_parties)
        if upper and weight and party not in result.excluded
        else None
        for party, weight in enumerate(voter_numbers(election))
    ]


def list_quotients(result: Result) -> dict[Cell, Quotient]:
    """Votes / (overall × party divisor × district divisor) for the lists that have all these."""
    election, divisors = result.election, result.divisors
    if not divisors:
        return {}
    parties = {i: divisors.overall.squared * d.squared for i, d in enumerate(divisors.parties) if d}
    districts = {j: d.squared for j, d in enumerate(divisors.districts) if d}
    return {
        (i, j): _quotient(election.counts[i][j], party * district, election.rules.method)
        for i, party in parties.items()
        for j, district in districts.items()
        if election.counts[i][j]
    }


def held_lists(result: Result, quotients: dict[Cell, Quotient] | None = None) -> dict[Cell, str]:
    """Lists whose seats are not their rounded quotient: by 'guarantee', 'minimum' or 'maximum'."""
    election, held = result.election, {}
    if result.seats is None:
        return {}
    quotients = quotients or list_quotients(result)
    minima = {(bound.party, bound.district): bound.seats.low for bound in election.list_bounds}
    winners = district_winners(election, result.excluded).guaranteed
    for cell in sorted({*minima, *winners} & quotients.keys()):
        low, high = quotients[cell].roundings
        seats = result.seats[cell[0]][cell[1]]
        if seats < low:
            held[cell] = "maximum"
        elif seats > high:
            held[cell] = "minimum" if minima.get(cell, 0) == seats else "guarantee"
    return held
