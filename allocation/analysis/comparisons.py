"""A result beside others: under other methods, district by district, or with other counts.

A variant is a different election, so no lot of the real one applies to it. Its ties and
contradictions stay what they are, and seats that hang on a lot are given as a span.
"""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain, combinations, product

from allocation.calculation import allocate
from allocation.election import Election
from allocation.result import Result
from allocation.rules import Rules
from allocation.scaling.shares import party_totals
from allocation.steps.upper import share_seats
from allocation.steps.voter_numbers import voter_numbers
from allocation.values.fields import Span
from allocation.values.methods import Method
from allocation.values.numerals import Number
from allocation.values.parts import Cell

MOST_LOTS_TRIED = 1000


@dataclass(frozen=True)
class Outcome:
    """Who gets how many seats, as far as that is settled; None where nothing is.

    `unsettled` holds the results with an open tie or a contradiction.
    """

    parties: Sequence[Span] | None
    lists: Sequence[Sequence[Span]] | None
    unsettled: Sequence[Result]

    @property
    def is_impossible(self) -> bool:
        return any(result.conflict for result in self.unsettled)


@dataclass(frozen=True)
class Move:
    """A change in the seats of a list, or of a party if `district` is None."""

    party: int
    district: int | None
    before: Span
    after: Span

    @property
    def gain(self) -> int:
        """The seats won, or lost if negative, however the lots fall."""
        won = self.after.low - (self.before.high or 0)
        lost = self.before.low - (self.after.high or 0)
        return max(won, 0) - max(lost, 0)


def outcome_of(result: Result) -> Outcome:
    unsettled = [result] if result.conflict or result.open_tie else []
    parties = party_totals(result)
    if result.seats is None:
        is_open = result.election.party_seats_given and not all(s.is_fixed for s in parties or ())
        return Outcome(None if is_open else parties, None, unsettled)
    tied = set(result.open_tie.between) if result.open_tie else set()
    lists = [
        [Span(seats, seats + ((i, j) in tied)) for j, seats in enumerate(row)]
        for i, row in enumerate(result.seats)
    ]
    allowed = parties or [Span()] * len(lists)
    return Outcome(list(map(_sum, lists, allowed)), lists, unsettled)


def with_method(election: Election, method: Method) -> Election:
    """The same election with this method in both steps."""
    rules = replace(election.rules, method=method, upper_method=None)
    return replace(election.lists_only(), rules=rules, lots=())


def with_counts(election: Election, counts: Mapping[Cell, Number | None]) -> Election:
    votes = [list(row) for row in election.votes]
    for (party, district), count in counts.items():
        votes[party][district] = count
    return replace(election.lists_only(), votes=tuple(map(tuple, votes)), lots=())


def under_method(result: Result, method: Method) -> Outcome:
    rules = result.election.rules
    if rules.method == rules.method_for_parties == method:
        return outcome_of(result)
    return outcome_of(allocate(with_method(result.election, method)))


def districts_alone(result: Result, method: Method) -> Outcome:
    """Each district shares its seats by its own votes, with no regard to the parties' totals.

    The quorum and the bounds on lists stay. A district with a range keeps the seats it has in
    `result`; if these are not settled, there is nothing to share.
    """
    election = result.election
    sizes = _district_seats(result)
    if sizes is None:
        return Outcome(None, None, [result])
    outcomes = [_shared_out(_alone(result, j, seats, method)) for j, seats in enumerate(sizes)]
    unsettled = [part for outcome in outcomes for part in outcome.unsettled]
    columns = [outcome.lists for outcome in outcomes if outcome.lists is not None]
    if len(columns) < len(outcomes):
        return Outcome(None, None, unsettled)
    lists = [[column[i][0] for column in columns] for i in range(len(election.parties))]
    return Outcome([_sum(row, Span()) for row in lists], lists, unsettled)


def party_moves(before: Outcome, after: Outcome) -> list[Move] | None:
    """None if either outcome has no seats per party."""
    if before.parties is None or after.parties is None:
        return None
    pairs = enumerate(zip(before.parties, after.parties, strict=True))
    return [Move(i, None, old, new) for i, (old, new) in pairs if old != new]


def list_moves(before: Outcome, after: Outcome) -> list[Move] | None:
    """None if either outcome has no seats per list."""
    if before.lists is None or after.lists is None:
        return None

    def moves(party: int, olds: Sequence[Span], news: Sequence[Span]) -> Iterator[Move]:
        for district, (old, new) in enumerate(zip(olds, news, strict=True)):
            if old != new:
                yield Move(party, district, old, new)

    rows = enumerate(zip(before.lists, after.lists, strict=True))
    return [move for party, (olds, news) in rows for move in moves(party, olds, news)]


def seats_moved(moves: Sequence[Move]) -> int:
    """How many seats change hands at the least, however any lots fall."""
    gains = [move.gain for move in moves]
    return max(sum(gain for gain in gains if gain > 0), -sum(gain for gain in gains if gain < 0))


def gallagher_index(voters: Sequence[Number], seats: Sequence[int]) -> float:
    """sqrt(½ Σ (share of voters − share of seats)²) in percentage points (Gallagher 1991)."""
    all_voters, all_seats = float(sum(voters)), sum(seats)
    gaps = (
        float(own) / all_voters - won / all_seats for own, won in zip(voters, seats, strict=True)
    )
    return 100 * math.sqrt(sum(gap**2 for gap in gaps) / 2)


def gallagher_range(election: Election, outcome: Outcome) -> tuple[float, float] | None:
    """The lowest and highest index that open lots allow. Parties below the quorum count too."""
    voters = voter_numbers(election)
    if not any(voters) or not election.total_seats:
        return None
    indices = [gallagher_index(voters, seats) for seats in _possible_totals(outcome)]
    return (min(indices), max(indices)) if indices else None


def _possible_totals(outcome: Outcome) -> list[list[int]]:
    """The parties' seats under every way the lots may fall; none if these are too many to try."""
    if outcome.parties is None:
        return []
    certain = [seats.low for seats in outcome.parties]
    if all(seats.is_fixed for seats in outcome.parties):
        return [certain]
    lots = []
    for result in outcome.unsettled:
        tie, parties = result.open_tie, outcome_of(result).parties
        # Across districts, not every choice among the tied lists is an outcome.
        if not (
            tie and parties and (tie.stage == "parties" or len(result.election.districts) == 1)
        ):
            return []
        left = result.election.total_seats - sum(seats.low for seats in parties)
        lots.append(([party for party, _district in tie.between], left))
    if math.prod(math.comb(len(tied), left) for tied, left in lots) > MOST_LOTS_TRIED:
        return []
    totals = []
    for drawn in product(*(combinations(tied, left) for tied, left in lots)):
        won = Counter(chain(*drawn))
        totals.append([seats + won[party] for party, seats in enumerate(certain)])
    return totals


def _sum(lists: Sequence[Span], allowed: Span) -> Span:
    low, high = sum(seats.low for seats in lists), sum(seats.high or 0 for seats in lists)
    return Span(max(low, allowed.low), high if allowed.high is None else min(high, allowed.high))


def _district_seats(result: Result) -> list[int] | None:
    spans = [district.seats for district in result.election.districts]
    if (lists := outcome_of(result).lists) is not None:
        spans = list(map(_sum, zip(*lists, strict=True), spans))
    return [span.low for span in spans] if all(span.is_fixed for span in spans) else None


def _shared_out(district: Election) -> Outcome:
    """A single divisor usually does. Bounds, ties and contradictions need the whole calculation."""
    votes = [count for (count,) in district.counts]
    shares = share_seats(votes, district.total_seats, district.rules.method)
    if district.list_bounds or shares is None or sum(shares.seats) < district.total_seats:
        return outcome_of(allocate(district))
    seats = [Span(count, count) for count in shares.seats]
    return Outcome(seats, [[span] for span in seats], [])


def _alone(result: Result, district: int, seats: int, method: Method) -> Election:
    election, excluded = result.election, set(result.excluded)
    return Election(
        name=election.name,
        parties=tuple(replace(party, seats=Span()) for party in election.parties),
        districts=(replace(election.districts[district], seats=Span(seats, seats)),),
        votes=tuple(
            (None if i in excluded else row[district],) for i, row in enumerate(election.votes)
        ),
        rules=Rules(method),
        total_seats=seats,
        list_bounds=tuple(
            replace(bound, district=0)
            for bound in election.list_bounds
            if bound.district == district and bound.party not in excluded
        ),
    )
