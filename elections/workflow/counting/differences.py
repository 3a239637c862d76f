"""The returning officer's part in four eyes: settling differences, and starting again."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from django.utils.translation import gettext as _

from elections.models import Contest, District, DistrictState, Party, User
from elections.workflow.changes import access, history, texts
from elections.workflow.changes.change import Change, changing
from elections.workflow.changes.districts import checked_text, differing_parties, restate
from elections.workflow.changes.errors import Refused
from elections.workflow.changes.figures import NOT_ENTERED, Figure, figure_of, stored_figure
from elections.workflow.counting.plausibility import Doubts


@dataclass(frozen=True)
class Difference:
    party: Party
    first: Figure
    second: Figure


def differences_of(user: User, contest: Contest, district: District) -> list[Difference]:
    """Only the lists on which the two entries disagree."""
    access.require(user, contest, access.OFFICERS)
    return [
        Difference(
            party,
            figure_of(district, party.pk),
            stored_figure(district.second_figures[str(party.pk)]),
        )
        for party in contest.parties.filter(pk__in=differing_parties(district))
    ]


def settle(
    user: User,
    contest: Contest,
    district: District,
    figures: Mapping[int, Figure],
    reason: str,
    revision: int,
    accepted: Collection[str] | None = None,
) -> None:
    """Decide every difference: for either entry, or for a third figure if both misread it.

    Figures on which the entries agree cannot be changed here.
    """
    with changing(user, contest, access.OFFICERS) as change:
        district = _unchanged(change, district, revision)
        if district.state != DistrictState.DIFFERS:
            raise Refused(_("This district has no differences to settle."))
        reason = texts.reason_given(reason)
        settled = _decisions(change, district, figures)
        district.settlements = district.settlements + [
            {
                "party": party,
                "first": district.figures[party],
                "second": district.second_figures[party],
                "settled": text,
                "reason": reason,
                **change.act,
            }
            for party, text in settled.items()
        ]
        district.figures = district.figures | settled
        district.second_figures = district.second_figures | settled
        if len(district.second_figures) < len(change.parties):
            # Some figures were typed only once, so a whole second entry is still owed.
            district.second_figures, district.confirmed = {}, None
        restate(change, district)
        if district.check_total != district.total:
            district.check_total = ""
        details = Doubts(change, [district]).accepted(accepted)
        change.log("district.settled", reason=reason, **details)


def clear_district(
    user: User, contest: Contest, district: District, reason: str, revision: int
) -> None:
    """Discard a district's entries, so that it is entered afresh. The log keeps them."""
    with changing(user, contest, access.OFFICERS) as change:
        district = _unchanged(change, district, revision)
        reason = texts.reason_given(reason)
        district.figures, district.second_figures = {}, {}
        district.entered, district.confirmed, district.settlements = [], None, []
        district.check_total, district.counting = "", False
        restate(change, district)
        change.log("district.cleared", reason=reason)


def _unchanged(change: Change, district: District, revision: int) -> District:
    district = change.track(change.district(district))
    if district.revision > revision:
        entries = history.entries_since(change.contest, revision)
        about_it = [each for each in entries if district.audit_key in each.data["changes"]]
        raise history.conflict(change.contest, about_it)
    return district


def _decisions(change: Change, district: District, figures: Mapping[int, Figure]) -> dict[str, str]:
    differing = differing_parties(district)
    settled = {}
    for party in change.parties:
        if str(party.pk) not in differing:
            continue
        figure = figures.get(party.pk, NOT_ENTERED)
        if figure is NOT_ENTERED:
            raise Refused(
                _("Decide which figure is right for %(party)s.") % {"party": party},
                party.audit_key,
            )
        settled[str(party.pk)] = checked_text(figure, party, district, party.audit_key)
    if len(figures) > len(settled):
        raise Refused(_("Only figures on which the two entries differ can be settled."))
    return settled
