"""Recording the lot that people drew. The program never draws one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from allocation.values.parts import CANDIDATE_STAGE, name_key
from elections.models import Contest, Lot, User
from elections.workflow.changes import access, history, texts
from elections.workflow.changes.change import changing, refuse_if_certified
from elections.workflow.changes.errors import Refused
from elections.workflow.outcome.snapshot import take
from elections.workflow.preparation.setup import allocated, read_election, with_ids, with_names

CLOCK_TOLERANCE = timedelta(minutes=15)
LONGEST_LEAD = timedelta(days=90)


@dataclass(frozen=True)
class Minutes:
    at: datetime
    manner: str
    drawn_by: str
    witnesses: Sequence[str]


def record_lot(
    user: User,
    contest: Contest,
    stage: str,
    drawn: Sequence[Mapping[str, Any]],
    minutes: Minutes,
    revision: int,
) -> Lot:
    """Record an outcome of the open tie, or an order of equal candidates.

    `drawn` is as in an election document.
    """
    access.require(user, contest, access.OFFICERS)
    minutes = _checked(minutes, contest)
    snapshot = take(contest)
    refuse_if_certified(snapshot.contest)
    history.require_unchanged(snapshot.contest, revision)
    if not snapshot.is_complete:
        raise Refused(_("A lot can be recorded only when all districts are final."))
    document = snapshot.document()
    if stage != CANDIDATE_STAGE and any(lot["stage"] == stage for lot in document["lots"]):
        raise Refused(_("This tie has already been decided by lot."))
    document["lots"].append({"stage": stage, "drawn": [dict(each) for each in drawn]})
    allocated(read_election(document))
    ids = with_ids(drawn, snapshot.parties, snapshot.districts)
    with changing(user, contest, access.OFFICERS) as change:
        history.require_unchanged(change.contest, revision)
        lot = Lot(
            contest=change.contest,
            stage=stage,
            drawn=ids,
            drawn_names=with_names(ids, snapshot.parties, snapshot.districts),
            drawn_at=minutes.at,
            manner=minutes.manner,
            drawn_by=minutes.drawn_by,
            witnesses=minutes.witnesses,
            recorded_by=user.name,
        )
        change.add(lot)
        change.log("lot.recorded")
    return lot


def withdraw_lot(user: User, contest: Contest, lot: Lot, reason: str) -> None:
    """Make a wrongly recorded lot void, with the later ones that rest on it."""
    with changing(user, contest, access.OFFICERS) as change:
        reason = texts.reason_given(reason)
        standing = change.contest.lots.filter(voided_at=None)
        if not standing.filter(pk=lot.pk).exists():
            raise Refused(_("This lot is void already."))
        resting = {"pk" if lot.stage == CANDIDATE_STAGE else "pk__gte": lot.pk}
        change.void(standing.filter(**resting), reason)
        change.log("lot.withdrawn", reason=reason)


def _checked(minutes: Minutes, contest: Contest) -> Minutes:
    at = minutes.at if timezone.is_aware(minutes.at) else timezone.make_aware(minutes.at)
    if at > timezone.now() + CLOCK_TOLERANCE:
        raise Refused(
            _("The time of the draw lies in the future. On the server it is now %(now)s.")
            % {"now": f"{timezone.localtime():%d.%m.%Y, %H:%M}"},
            "at",
        )
    # A rehearsal may draw before the day of the election.
    earliest = min(contest.date, timezone.localdate()) if contest.date else date(1900, 1, 1)
    if earliest - at.date() > LONGEST_LEAD:
        raise Refused(_("Check the year of the draw."), "at")
    manner = texts.required(minutes.manner, "manner", _("Say how the lot was drawn."))
    drawn_by = texts.required(minutes.drawn_by, "drawn_by", _("Say who drew the lot."))
    witnesses = [
        texts.storable(name.strip(), "witnesses") for name in minutes.witnesses if name.strip()
    ]
    if not {name_key(name) for name in witnesses} - {name_key(drawn_by)}:
        raise Refused(_("Name at least one witness other than the person who drew."), "witnesses")
    return Minutes(at, manner, drawn_by, witnesses)
