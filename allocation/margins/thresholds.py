"""Where the quorum, the upper apportionment and the district winners change with one count.

Each test is false for the present count, and stays true from its first true change onwards.
"""

from collections.abc import Callable
from fractions import Fraction

from allocation.result import Result
from allocation.steps.quorum import QuorumCount
from allocation.steps.voter_numbers import list_voter_number, voter_numbers
from allocation.values.numerals import Number
from allocation.values.parts import Cell

Test = Callable[[Number], bool]


class Thresholds:
    def __init__(self, result: Result) -> None:
        self.result, self.election = result, result.election
        self._excluded = set(result.excluded)
        self._voters = voter_numbers(self.election)
        self._quorum = QuorumCount(self.election, self._voters)
        self._running = [i for i in range(len(self._voters)) if i not in self._excluded]
        self._tied = {c[0] for tie in result.ties if tie.stage == "parties" for c in tie.between}
        self._prices: dict[int, tuple[Fraction | None, Fraction | None]] = {}

    def tests(self, cell: Cell) -> dict[str, Test]:
        """For each step in turn: whether it changes if the list has so many votes."""
        rules, tests = self.election.rules, {}
        if rules.quorum:
            tests["quorum"] = self._quorum_test(cell)
        if self.result.upper and cell[0] not in self._excluded:
            tests["upper"] = self._upper_test(cell, self.result.upper.seats)
            if rules.district_winner:
                tests["guarantee"] = self._winner_test(cell)
        return tests

    def _voter_number(self, cell: Cell) -> Callable[[Number], Number]:
        party, district = cell
        present = list_voter_number(self.election, self.election.counts[party][district], district)
        rest = self._voters[party] - present
        return lambda votes: rest + list_voter_number(self.election, votes, district)

    def _quorum_test(self, cell: Cell) -> Test:
        voter_number, excluded = self._voter_number(cell), self.result.excluded
        return lambda votes: self._quorum.excluded_if(cell, votes, voter_number(votes)) != excluded

    def _price(self, weight: Number, seats: int) -> Fraction:
        method = self.election.rules.method_for_parties
        return method.signpost(seats) / weight**method.power

    def _upper_test(self, cell: Cell, seats: tuple[int, ...]) -> Test:
        party, voter_number = cell[0], self._voter_number(cell)
        if party not in self._prices:
            rivals = [(self._voters[i], seats[i]) for i in self._running if i != party]
            self._prices[party] = (
                max((self._price(weight, n - 1) for weight, n in rivals if n), default=None),
                min((self._price(weight, n) for weight, n in rivals if weight), default=None),
            )
        paid, refused = self._prices[party]
        present, held = self._voters[party], seats[party]

        def changes(votes: Number) -> bool:
            weight = voter_number(votes)
            if weight == present or party in self._tied:
                return weight != present
            if not weight:
                return held > 0 or refused is None
            if weight > present:
                return paid is not None and self._price(weight, held) <= paid
            return refused is not None and held > 0 and self._price(weight, held - 1) >= refused

        return changes

    def _winner_test(self, cell: Cell) -> Test:
        party, district = cell
        counts = self.election.counts
        rival = max((counts[i][district] for i in self._running if i != party), default=0)
        present = counts[party][district]
        return lambda votes: (votes > rival, votes < rival) != (present > rival, present < rival)
