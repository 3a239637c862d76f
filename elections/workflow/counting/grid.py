"""Saving the vote grid."""

from collections import defaultdict
from collections.abc import Collection, Mapping

from django.utils.translation import gettext as _

from elections.models import Contest, User
from elections.workflow.changes import access, drafts, history
from elections.workflow.changes.change import changing
from elections.workflow.changes.errors import Clash, Conflict, NotAllowed, Refused
from elections.workflow.changes.figures import DOES_NOT_STAND, Figure, stored_figure
from elections.workflow.changes.protocols import checked_text, restate, write_figures
from elections.workflow.counting import checks
from elections.workflow.counting.plausibility import Doubts


def may_edit_grid(user: User, contest: Contest) -> bool:
    return not contest.is_certified and _has_grid(user, contest)


def save_grid(
    user: User,
    contest: Contest,
    figures: Mapping[tuple[int, int], Figure],
    revision: int,
    overrule: int | None = None,
    accepted: Collection[str] | None = None,
) -> int:
    """Store the figures that differ from the table at `revision`, and return their number.

    People who edit different cells do not disturb each other. A cell that someone else has
    changed too raises `Conflict`, unless that was no later than the revision `overrule`.
    Under four eyes the save is one entry of each district that it changes.
    `accepted` is as in `Doubts.accepted`.
    """
    with changing(user, contest, access.STAFF) as change:
        if not _has_grid(user, change.contest):
            raise NotAllowed(_("In this election you enter figures protocol by protocol."))
        parties = {party.pk: party for party in change.parties}
        districts = {district.pk: district for district in change.districts}
        others = history.figures_changed_since(change.contest, revision)
        edits: dict[int, dict[str, str]] = defaultdict(dict)
        clashes = []
        for cell, figure in figures.items():
            party, district = parties.get(cell[0]), districts.get(cell[1])
            text = checked_text(figure, party, district)
            other = others.get((str(cell[0]), f"district:{cell[1]}"))
            if party is None or district is None:
                if text != (other.was if other else "") and overrule != change.contest.revision:
                    history.require_unchanged(change.contest, revision)
                continue
            stored = district.figures.get(str(party.pk), "")
            if text == stored or (other and text == other.was):
                continue
            if district.has_communes:
                cause = _("%(district)s has communes, so its figures are their sums.")
                raise Refused(cause % {"district": district})
            if figure is DOES_NOT_STAND and party.pk in district.standing:
                cause = _("%(party)s has candidates in %(district)s, so its list stands.")
                raise Refused(cause % {"party": party, "district": district})
            if other and other.was != stored and other.revision > (overrule or 0):
                theirs = stored_figure(stored)
                clashes.append(Clash(*cell, party.name, district.name, theirs, figure, other.by))
            edits[district.pk][str(party.pk)] = text
        if clashes:
            raise Conflict(change.contest.revision, clashes)
        changed = sum(write_figures(change, districts[pk], texts) for pk, texts in edits.items())
        written = [district for district in change.districts if district.pk in edits]
        restate(change, *written)
        if failures := checks.unexcused(change, written):
            advice = _("Nothing was saved. Mend this, or give a reason in the district’s form.")
            raise Refused(f"{checks.question_about(failures)} {advice}")
        change.log("grid.saved", **Doubts(change, written).accepted(accepted))
        drafts.forget(change, "grid")
    return changed


def _has_grid(user: User, contest: Contest) -> bool:
    roles = access.OFFICERS if contest.four_eyes else access.STAFF
    return access.role_of(user, contest) in roles and not access.limits_of(user, contest)
