"""The quorum: which parties take part in the apportionment."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from allocation.election import Election
from allocation.rules import Quorum
from allocation.steps.voter_numbers import voter_numbers
from allocation.values.numerals import Number
from allocation.values.parts import Cell

Verdict = tuple[bool | None, bool | None, bool]
"""The district test, the overall test, and whether the party passes."""


@dataclass(frozen=True)
class Standing:
    """A party's figures. Shares are percentages; a verdict is None where there is no such test."""

    votes: Number
    voter_number: Number
    overall_share: Fraction
    best_district: int | None
    best_share: Fraction
    passes_district: bool | None
    passes_overall: bool | None
    passes: bool


def excluded_parties(election: Election, voters: Sequence[Number]) -> tuple[int, ...]:
    """`voters` are the parties' voter numbers."""
    return _excluded(QuorumCount(election, voters).verdicts()) if election.rules.quorum else ()


def standings(election: Election) -> list[Standing]:
    voters = voter_numbers(election)
    count = QuorumCount(election, voters)
    figures = []
    for i, verdict in enumerate(count.verdicts()):
        row = election.counts[i]
        shares = {j: Fraction(100 * votes, count.cast[j]) for j, votes in enumerate(row) if votes}
        best = max(shares, key=shares.__getitem__, default=None)
        overall = Fraction(100 * count.weights[i], count.everyone or 1)
        best_share = Fraction() if best is None else shares[best]
        figures.append(Standing(sum(row), voters[i], overall, best, best_share, *verdict))
    return figures


class QuorumCount:
    """The sums that the quorum is measured against."""

    def __init__(self, election: Election, voters: Sequence[Number]) -> None:
        self.counts, self.quorum = election.counts, election.rules.quorum or Quorum()
        self.cast: list[Number] = [sum(column) for column in zip(*self.counts, strict=True)]
        self._by_votes = self.quorum.overall_basis == "votes"
        self.weights = [sum(row) for row in self.counts] if self._by_votes else list(voters)
        self.everyone = sum(self.weights)
        self._districts_passed = [sum(map(self._passes_in, row, self.cast)) for row in self.counts]

    def _passes_in(self, votes: Number, cast: Number) -> bool:
        needed = self.quorum.district
        return needed is not None and votes > 0 and 100 * votes >= needed * cast

    def verdicts(self) -> list[Verdict]:
        return self._verdicts(self._districts_passed, self.weights, self.everyone)

    def excluded_if(self, cell: Cell, votes: Number, voter_number: Number) -> tuple[int, ...]:
        """Who fails if one list has these votes, and its party this voter number."""
        party, district = cell
        column, cast = [row[district] for row in self.counts], self.cast[district]
        change = votes - column[party]
        passed = [
            passes
            - self._passes_in(old, cast)
            + self._passes_in(votes if i == party else old, cast + change)
            for i, (passes, old) in enumerate(zip(self._districts_passed, column, strict=True))
        ]
        weights = self.weights[:]
        weights[party] = weights[party] + change if self._by_votes else voter_number
        everyone = self.everyone + weights[party] - self.weights[party]
        return _excluded(self._verdicts(passed, weights, everyone))

    def _verdicts(
        self, districts_passed: Sequence[int], weights: Sequence[Number], everyone: Number
    ) -> list[Verdict]:
        quorum, verdicts = self.quorum, []
        needed = None if quorum.overall is None else Fraction(everyone * quorum.overall, 100)
        for passed, weight in zip(districts_passed, weights, strict=True):
            district = None if quorum.district is None else passed > 0
            overall = None if needed is None else weight >= needed
            tests = [test for test in (district, overall) if test is not None]
            passes = all(tests) or (quorum.combine == "any" and any(tests))
            verdicts.append((district, overall, passes))
        return verdicts


def _excluded(verdicts: Sequence[Verdict]) -> tuple[int, ...]:
    return tuple(party for party, verdict in enumerate(verdicts) if not verdict[2])
