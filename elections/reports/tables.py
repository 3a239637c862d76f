"""The figures of a result as they are printed: quotients, marks and totals."""

from collections.abc import Collection
from dataclasses import dataclass
from enum import Enum
from fractions import Fraction
from functools import cached_property

from django.utils.translation import gettext as _

from allocation import Result
from allocation.analysis.quotients import Quotient, held_lists, list_quotients
from allocation.values.numerals import Number
from allocation.values.parts import GUARANTEE_STAGES, Cell, Rival
from elections.wording.formatting import format_number
from elections.wording.rule_texts import span_text

MOST_PLACES = 100


class Mark(Enum):
    """Why seats are not simply the rounded quotient. The signs also work in black and white."""

    GUARANTEE = "†"
    MINIMUM = "↑"
    MAXIMUM = "↓"
    OPEN = "+?"
    DRAWN = "●"
    NOT_DRAWN = "*"


def mark_notes(marks: Collection[Mark | None]) -> list[str]:
    meanings = {
        Mark.GUARANTEE: _("This seat is owed to the district winner’s guarantee."),
        Mark.MINIMUM: _("The list is raised to its minimum number of seats."),
        Mark.MAXIMUM: _("The list is held to its maximum number of seats."),
        Mark.OPEN: _("Tied: the lot may give one seat more."),
        Mark.DRAWN: _("Tied, and given one seat more by lot."),
        Mark.NOT_DRAWN: _("Tied, and not drawn in the lot."),
    }
    return [f"{mark.value} {meaning}" for mark, meaning in meanings.items() if mark in marks]


@dataclass(frozen=True)
class ListFigures:
    """`votes` is None where the list does not stand, `quotient` where it takes no part."""

    votes: str | None
    seats: int
    quotient: str | None
    mark: Mark | None


class Figures:
    """Texts are in the language that is active when they are first asked for."""

    def __init__(self, result: Result) -> None:
        self.result, self.election = result, result.election

    @cached_property
    def quotients(self) -> dict[Cell, Quotient]:
        return list_quotients(self.result)

    @cached_property
    def marks(self) -> dict[Rival, Mark]:
        marks: dict[Rival, Mark] = {
            cell: Mark[reason.upper()]
            for cell, reason in held_lists(self.result, self.quotients).items()
        }
        for tie in self.result.ties:
            if tie.stage not in GUARANTEE_STAGES:
                marks |= dict.fromkeys(tie.between, Mark.OPEN if tie.is_open else Mark.NOT_DRAWN)
                marks |= dict.fromkeys(tie.drawn or (), Mark.DRAWN)
        return marks

    @cached_property
    def lists(self) -> list[list[ListFigures]]:
        seats, quotients = self.result.seats, self.quotients
        return [
            [
                ListFigures(
                    None if votes is None else format_number(votes),
                    seats[i][j] if seats else 0,
                    quotient_text(quotients[i, j]) if (i, j) in quotients else None,
                    self.marks.get((i, j)),
                )
                for j, votes in enumerate(row)
            ]
            for i, row in enumerate(self.election.votes)
        ]

    @cached_property
    def certain_seats(self) -> list[int] | None:
        """Each party's seats, without any that a lot has yet to award."""
        result = self.result
        if result.conflict:
            return None
        if result.upper:
            return list(result.upper.seats)
        given = [party.seats.low if party.seats else 0 for party in self.election.parties]
        return [max(low, sum(row)) for low, row in zip(given, result.seats or (), strict=True)]

    @cached_property
    def party_seats(self) -> list[str]:
        """A total that is not settled yet is followed by the mark of an open tie."""
        if self.certain_seats is None:
            return []
        tie, totals = self.result.open_tie, []
        tied = {i for i, _j in tie.between} if tie and tie.stage not in GUARANTEE_STAGES else set()
        for i, (party, seats) in enumerate(
            zip(self.election.parties, self.certain_seats, strict=True)
        ):
            is_open = (i, None) in self.marks or (party.seats and not party.seats.is_fixed)
            totals.append(format_number(seats) + (Mark.OPEN.value if i in tied and is_open else ""))
        return totals

    @cached_property
    def district_seats(self) -> list[str]:
        seats, totals = self.result.seats, []
        for j, district in enumerate(self.election.districts):
            if seats is None or district.seats.is_fixed:
                totals.append(span_text(district.seats))
                continue
            is_open = any(self.marks.get((i, j)) is Mark.OPEN for i in range(len(seats)))
            certain = max(district.seats.low, sum(row[j] for row in seats))
            totals.append(format_number(certain) + (Mark.OPEN.value if is_open else ""))
        return totals


def quotient_text(quotient: Quotient) -> str:
    """With enough places to show how it rounds; exact, if it lies on a signpost."""
    decimal = quotient.decimal(3)
    low, high = quotient.roundings
    if low < high and Fraction(decimal) ** 2 != quotient.squared:
        return format_number(quotient.exact)
    return format_number(decimal)


def share_text(percent: Fraction, quorum: Number | None) -> str:
    """Rounded down, and to so many places that it seems to pass the quorum only if it does."""
    for places in range(2, MOST_PLACES):
        shown = Fraction(percent * 10**places // 1, 10**places)
        if quorum is None or (shown >= quorum) == (percent >= quorum):
            return f"{format_number(shown, places)}%"
    return f"{format_number(percent)}%"


def percent_text(percent: Fraction | None) -> str:
    return "" if percent is None else f"{format_number(percent, 2)}%"
