"""Lists that have fewer seats than a weaker list of their district, and why."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from allocation.analysis.comparisons import outcome_of
from allocation.analysis.quotients import Quotient, held_lists, list_quotients
from allocation.result import Result

Reason = Literal["quorum", "no_seats", "maximum", "minimum", "waiver", "lot", "divisors"]


@dataclass(frozen=True)
class Inversion:
    """`stronger` and `weaker` are parties. A list that takes no part has no quotient."""

    district: int
    stronger: int
    weaker: int
    reason: Reason
    stronger_quotient: Quotient | None
    weaker_quotient: Quotient | None


def inversions(result: Result) -> list[Inversion]:
    """Each overtaken list once, beside the weaker list with the most seats (and fewest votes).

    While a tie is open, only what holds however the lot falls is given.
    """
    pairs = list(_overtaken(result))
    quotients = list_quotients(result) if pairs else {}
    held = held_lists(result, quotients) if pairs else {}
    found = []
    for district, stronger, weaker in pairs:
        own, other = quotients.get((stronger, district)), quotients.get((weaker, district))
        reason: Reason = "divisors"
        if stronger in result.excluded:
            reason = "quorum"
        elif own is None:
            reason = "no_seats"
        elif held.get((stronger, district)) == "maximum":
            reason = "maximum"
        elif held.get((weaker, district)) == "minimum":
            reason = "minimum"
        elif (stronger, district) in result.waived:
            reason = "waiver"
        elif own == other:
            reason = "lot"
        found.append(Inversion(district, stronger, weaker, reason, own, other))
    return found


def _overtaken(result: Result) -> Iterator[tuple[int, int, int]]:
    lists, counts = outcome_of(result).lists, result.election.counts
    for district, seats in enumerate(zip(*lists or (), strict=True)):
        votes = [row[district] for row in counts]
        found, leader, waiting = [], None, 0
        rising = sorted(range(len(votes)), key=votes.__getitem__)
        for party in rising:
            while votes[weaker := rising[waiting]] < votes[party]:
                if leader is None or seats[weaker].low > seats[leader].low:
                    leader = weaker
                waiting += 1
            if leader is not None and seats[leader].low > (seats[party].high or 0):
                found.append((district, party, leader))
        yield from reversed(found)
