"""The search for a margin.

Between two thresholds of the earlier steps only the lower apportionment can change, and it does so
once and for all. So the search goes from threshold to threshold, and allocates anew at each,
because passing one (a party reaches the quorum, a list overtakes another) may move no seat.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

from allocation.calculation import Calculation
from allocation.election import Election
from allocation.margins.cycles import Cycles
from allocation.margins.substitutes import SubstituteMargin, substitute_margins
from allocation.margins.thresholds import Test, Thresholds
from allocation.result import Result, Tie
from allocation.steps.candidates import elect
from allocation.values.fields import NUMBER_LIMIT
from allocation.values.messages import InvalidInput
from allocation.values.numerals import Number
from allocation.values.parts import Cell, Lot


@dataclass(frozen=True)
class Move:
    party: int
    district: int
    change: int


@dataclass(frozen=True)
class _Effect:
    status: str
    moves: tuple[Move, ...]
    tie: Tie | None


@dataclass(frozen=True)
class Margin:
    """The fewest `votes` that matter, and the `step`: quorum, upper, guarantee or lower."""

    votes: int
    step: str
    _find_effect: Callable[[], _Effect] = field(repr=False, compare=False)

    @cached_property
    def _effect(self) -> _Effect:
        return self._find_effect()

    @property
    def status(self) -> str:
        """'unique' if seats move, 'tie' if a tie opens, 'infeasible' if no allocation is left."""
        return self._effect.status

    @property
    def moves(self) -> tuple[Move, ...]:
        return self._effect.moves

    @property
    def tie(self) -> Tie | None:
        return self._effect.tie


@dataclass(frozen=True)
class ListMargins:
    """None where no change of this count alone, in that direction, makes a difference."""

    party: int
    district: int
    more: Margin | None
    fewer: Margin | None
    substitute: SubstituteMargin | None = None


def margins(
    election: Election, progress: Callable[[int, int], object] | None = None, lazy: bool = False
) -> list[ListMargins]:
    """The margins of every list that stands; none while seats are tied or cannot be allocated.

    A lot holds for as long as its tie stays the same. Finding a margin's moves takes one more
    allocation; with `lazy`, that waits until `status`, `moves` or `tie` is read.
    """
    calculation = Calculation(election)
    if calculation.result.status not in ("unique", "decided"):
        return []
    start, substitutes = _Position(calculation), substitute_margins(elect(calculation.result))
    cells = [
        (i, j) for i, row in enumerate(election.votes) for j, n in enumerate(row) if n is not None
    ]
    found = []
    for cell in cells:
        more, fewer = (_Search(start, cell, sign).margin() for sign in (1, -1))
        for margin in filter(None, () if lazy else (more, fewer)):
            _ = margin.status
        found.append(ListMargins(*cell, more, fewer, substitutes.get(cell)))
        if progress:
            progress(len(found), len(cells))
    return found


class _Position:
    """An election whose seats are still the original ones."""

    def __init__(self, calculation: Calculation) -> None:
        assert calculation.lower
        self.result = calculation.result
        self.thresholds = Thresholds(calculation.result)
        self.cycles = Cycles(calculation.lower)
        self.seated_lists = set(zip(*calculation.lower.seats.nonzero(), strict=True))
        self.tied_lists = {cell for group in calculation.lower.groups for cell in group.rivals}


class _Search:
    """One list, one direction. A `change` counts from the original votes."""

    def __init__(self, start: _Position, cell: Cell, sign: int) -> None:
        self.start, self.cell, self.sign = start, cell, sign
        self.original = start.result
        self.count = self.original.election.counts[cell[0]][cell[1]]
        self.limit = int(self.count) if sign < 0 else NUMBER_LIMIT - 1 - int(self.count)

    def margin(self) -> Margin | None:
        position, done = self.start, 0
        while done < self.limit:
            # One vote ends a list's tie, and may do no more than confirm the lot.
            tied = self.cell in position.tied_lists
            bounds = None if tied else position.cycles.first_change(self.cell, self.sign)
            earliest, latest = (done + n for n in bounds) if bounds else (self.limit + 1,) * 2
            change, step = self._next_threshold(position, done, min(latest, self.limit), tied)
            if earliest < change:
                if earliest < latest:
                    earliest = _first(self._differs, earliest, min(latest, change - 1))
                if earliest < change:
                    return Margin(earliest, "lower", partial(self._effect_at, earliest))
            if change > self.limit:
                return None
            if step == "upper" and not position.result.ties:
                return Margin(change, step, partial(self._effect_at, change))
            calculation = self._calculate(change)
            if effect := self._effect(calculation.result):
                return Margin(change, step, partial(replace, effect))
            position, done = _Position(calculation), change
        return None

    def _votes(self, change: int) -> Number:
        return self.count + self.sign * change

    def _next_threshold(
        self, position: _Position, done: int, last: int, tied: bool
    ) -> tuple[int, str]:
        """The first change after `done` that alters an earlier step, or `last` + 1."""
        had_votes = self._votes(done) > 0
        tests = position.thresholds.tests(self.cell)
        # Losing its last vote takes a list out of the table, which only matters if it was used.
        if not had_votes or self.cell in position.seated_lists or position.result.ties:
            tests["lower"] = lambda votes: tied or (votes > 0) != had_votes
        first, step = last + 1, "lower"
        for name, test in tests.items():
            found = _first(partial(self._passes, test), done + 1, first - 1)
            if found < first:
                first, step = found, name
        return first, step

    def _passes(self, test: Test, change: int) -> bool:
        return test(self._votes(change))

    def _calculate(self, change: int) -> Calculation:
        election, (party, district) = self.original.election, self.cell
        votes = list(election.votes)
        votes[party] = (
            *votes[party][:district],
            self._votes(change),
            *votes[party][district + 1 :],
        )
        calculation = Calculation(
            replace(election, votes=tuple(votes), lots=()), self.start.cycles.log_potentials
        )
        for decided in self.original.ties:
            tie = calculation.result.open_tie
            if tie and (tie.stage, tie.between) == (decided.stage, decided.between):
                lots = (*calculation.election.lots, Lot(tie.stage, decided.drawn or ()))
                with suppress(InvalidInput):
                    calculation = Calculation(replace(calculation.election, lots=lots))
        return calculation

    def _effect(self, result: Result) -> _Effect | None:
        before = self.original.seats
        if result.open_tie or not (before and result.seats):
            return _Effect(result.status, (), result.open_tie)
        moves = tuple(
            Move(i, j, new - old)
            for i, rows in enumerate(zip(before, result.seats, strict=True))
            if rows[0] != rows[1]
            for j, (old, new) in enumerate(zip(*rows, strict=True))
            if old != new
        )
        return _Effect("unique", moves, None) if moves else None

    def _differs(self, change: int) -> bool:
        return self._effect(self._calculate(change).result) is not None

    def _effect_at(self, change: int) -> _Effect:
        effect = self._effect(self._calculate(change).result)
        assert effect, "a margin changes something"
        return effect


def _first(holds: Callable[[int], bool], low: int, high: int) -> int:
    """The first number in [low, high] from which on the test holds, or high + 1.

    The bisect module cannot do this: its indices end at 2^63.
    """
    if low > high or not holds(high):
        return high + 1
    while low < high:
        middle = min((low + high) // 2, 1024 * low)
        low, high = (low, middle) if holds(middle) else (middle + 1, high)
    return low
