"""Warnings about a district's figures. They never quote a figure of another entry."""

from collections.abc import Iterable
from fractions import Fraction
from statistics import median
from typing import Any

from django.utils.translation import gettext as _

from allocation.numerals import parse_fraction
from elections.models import Contest, District, DistrictState, sql
from elections.workflow.figures import Count, Figure

# How many times more or fewer votes than the other districts suggest still pass unremarked.
FACTOR = 4


def warnings_for(contest: Contest, district: District, total: Count) -> dict[str, str]:
    if total == 0:
        return {"no_votes": _("No list has any votes in this district.")}
    weight = _weight(contest, district.seats)
    others = sql.rows(
        "SELECT total, CAST(seats AS TEXT) FROM elections_district "
        "WHERE contest_id = %s AND id <> %s AND state IN (%s, %s) AND total <> '0'",
        contest.pk,
        district.pk,
        DistrictState.FINAL.value,
        DistrictState.ENTERED.value,
    )
    # Floats will do: this decides a question to the clerk, never a seat.
    usual = [
        float(votes if votes.isdigit() else parse_fraction(votes)) / other_weight
        for votes, seats in others
        if seats.isdigit() and (other_weight := _weight(contest, int(seats)))
    ]
    expected = median(usual) * weight if usual and weight else None
    if total < weight or (expected and total * FACTOR < expected):
        return {"low_total": _("The total is far below what this district's seats suggest.")}
    if expected and total > expected * FACTOR:
        return {"high_total": _("The total is far above what this district's seats suggest.")}
    return {}


def decimals_warning(figures: Iterable[Figure]) -> dict[str, str]:
    """A slipped comma turns 12345 into 123,45."""
    if any(isinstance(figure, Fraction) and figure % 1 for figure in figures):
        return {"decimals": _("A count has decimals. Check that no comma or point slipped in.")}
    return {}


def _weight(contest: Contest, seats: Any) -> int:
    """What a district's votes should be proportional to; 0 if its seats are only a range."""
    if not isinstance(seats, int):
        return 0
    # Where each voter has a vote per seat, both voters and votes per voter grow with the seats.
    return seats**2 if contest.rules.get("votes_per_voter") == "district_seats" else seats
