"""Seats beside fair shares."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from allocation import Result
from allocation.analysis.comparisons import outcome_of
from allocation.scaling import fair_shares
from allocation.values.fields import Span
from elections.analysis.differences import seats_text

# A share of exactly one half may come out a hair above or below it.
_HALF = 0.5 + 1e-6


@dataclass(frozen=True)
class Share:
    """`seats` is None while the lists have no seats."""

    seats: Span | None
    fair: float

    @property
    def seats_text(self) -> str:
        return "" if self.seats is None else seats_text(self.seats)

    @property
    def is_far(self) -> bool:
        """Whether the seats are not the nearest whole number."""
        seats = self.seats
        return seats is not None and not seats.low - _HALF <= self.fair <= (seats.high or 0) + _HALF


def share_note(*, exist: bool) -> str:
    if exist:
        return _(
            "A list’s fair share is what it would get if seats could be divided, with every party "
            "and every district keeping its total. Guarantees and bounds on single lists are left "
            "out."
        )
    return _(
        "There are no fair shares: even divided seats could not meet the totals of the parties "
        "and the districts."
    )


def shares_of(result: Result) -> list[list[Share | None]] | None:
    """None for a list without votes or below the quorum, and for all if no shares exist."""
    matrix, lists = fair_shares(result).matrix, outcome_of(result).lists
    if matrix is None:
        return None
    return [
        [
            Share(lists[i][j] if lists else None, float(matrix[i, j]))
            if count and i not in result.excluded
            else None
            for j, count in enumerate(row)
        ]
        for i, row in enumerate(result.election.counts)
    ]
