"""The one place that writes a district's figures and works out its state.

The grid, imports and entry by district all come through here, so none is a way round four eyes.
"""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from django.utils.translation import gettext as _

from allocation.values.numerals import MAX_DIGITS, write_number
from elections.models import District, DistrictState
from elections.wording.counts import Blank
from elections.workflow.changes.change import Change
from elections.workflow.changes.errors import Refused
from elections.workflow.changes.figures import Figure, figure_text, stored_figure, total_of


def checked_text(figure: Figure, party: object, district: object, field: str = "") -> str:
    """The text to store, provided that the engine will be able to read it."""
    if not isinstance(figure, Blank | int | Fraction) or isinstance(figure, bool):
        raise TypeError(f"not a figure: {figure!r}")
    if isinstance(figure, Blank):
        return figure.value
    if figure < 0 or max(figure.numerator, figure.denominator) >= 10**MAX_DIGITS:
        raise Refused(
            _(
                "%(party)s in %(district)s: a count cannot be negative "
                "or have more than %(digits)s digits."
            )
            % {"party": party, "district": district, "digits": MAX_DIGITS},
            field,
        )
    return figure_text(figure)


def write_figures(change: Change, district: District, texts: Mapping[str, str]) -> int:
    """Store figures as a first entry, and return how many changed.

    Any change ends the district's confirmation, and bars its author from the second entry.
    """
    changed = sum(1 for party, text in texts.items() if district.figures.get(party, "") != text)
    if not changed:
        return 0
    if district.state == DistrictState.DIFFERS:
        raise Refused(
            _("The two entries of %(district)s differ. Settle them before changing its figures.")
            % {"district": district}
        )
    change.track(district)
    district.figures = {party: text for party, text in (district.figures | texts).items() if text}
    district.check_total = ""
    reopen_for_second_entry(change, district)
    restate(change, district)
    return changed


def reopen_for_second_entry(change: Change, district: District) -> None:
    district.second_figures = {}
    district.confirmed = None
    add_author(change, district)


def add_author(change: Change, district: District) -> None:
    others = [act for act in district.entered if act["user"] != change.actor.pk]
    district.entered = [*others, change.act]
    note_entry(change)


def note_entry(change: Change) -> None:
    if change.contest.four_eyes:
        change.contest.four_eyes_begun = True


def first_entries(district: District) -> list[dict[str, Any]]:
    """Without a clerk who, while adding figures, made the second entry of the others."""
    second = (district.confirmed or {}).get("user")
    return [act for act in district.entered if act["user"] != second] or list(district.entered)


def differing_parties(district: District) -> list[str]:
    return [
        party for party, text in district.second_figures.items() if district.figures[party] != text
    ]


def restate(change: Change, district: District) -> None:
    """Bring a tracked district's state and total into line with its figures."""
    district.total = write_number(total_of(map(stored_figure, district.figures.values())))
    district.state = _state(district, len(change.parties), change.contest.four_eyes)


def _state(district: District, parties: int, four_eyes: bool) -> DistrictState:
    if differing_parties(district):
        return DistrictState.DIFFERS
    if district.counting:
        return DistrictState.COUNTING
    if not district.figures:
        return DistrictState.EMPTY
    if len(district.figures) < parties:
        return DistrictState.PARTIAL
    if four_eyes and len(district.second_figures) < parties:
        return DistrictState.ENTERED
    return DistrictState.FINAL
