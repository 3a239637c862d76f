"""Naming the previous election. Its result is copied, so nothing that befalls it changes ours."""

from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _

from elections.models import Contest, User
from elections.reports.gains import shares_of_voters
from elections.workflow.changes import access
from elections.workflow.changes.change import changing
from elections.workflow.changes.errors import Refused
from elections.workflow.outcome import results
from elections.workflow.preparation.setup import refuse_if_overtaken


def former_parties(user: User, contest: Contest, previous: Contest) -> list[dict[str, Any]]:
    if previous.pk == contest.pk or (previous.is_rehearsal and not contest.is_rehearsal):
        raise Refused(_("Choose another election, and one that is no rehearsal."))
    access.require(user, previous, access.READERS)
    if results.status_of(previous).missing:
        raise Refused(_("That election has no complete result yet."))
    election, result = results.current_result(user, previous)
    if result.seats is None or result.open_tie:
        raise Refused(_("That election has no complete result yet."))
    lines = zip(election.parties, result.seats, shares_of_voters(election), strict=True)
    return [{"name": p.name, "seats": sum(row), "share": str(share)} for p, row, share in lines]


def save_predecessor(
    user: User,
    contest: Contest,
    previous: Contest | None,
    successors: Sequence[tuple[str, int | None]],
    revision: int,
) -> None:
    """`successors` has each former party's name, with the id of the party that continues it."""
    stored = None
    if previous:
        former = former_parties(user, contest, previous)
        if [each["name"] for each in former] != [name for name, _party in successors]:
            raise Refused(_("This page is out of date. Load it again."))
        parties = [each | {"party": pk} for each, (_n, pk) in zip(former, successors, strict=True)]
        stored = {"id": previous.pk, "name": previous.marked_name, "parties": parties}
    with changing(user, contest, access.OFFICERS) as change:
        refuse_if_overtaken(change.contest, revision, lambda figure: False)
        change.contest.predecessor = stored
        change.log("setup.changed")
