"""Creating, copying and deleting elections."""

import datetime
from dataclasses import replace

from django.utils.translation import gettext as _

from elections.models import Contest, User, districts_of
from elections.records import Issuer
from elections.workflow.changes import access
from elections.workflow.changes.change import changing, creating, reload
from elections.workflow.changes.errors import Refused
from elections.workflow.preparation.letterhead import apply_letterhead, issuer_of
from elections.workflow.preparation.rosters import Member, arrange
from elections.workflow.preparation.setup import Setup, apply_setup, assemble, fit_figures


def create_contest(user: User, setup: Setup) -> Contest:
    """A new election without figures. Its parties and districts may still be missing."""
    with creating(user) as change:
        apply_setup(change, setup)
        change.log("election.created")
    return change.contest


def copy_contest(
    user: User,
    original: Contest,
    name: str,
    date: datetime.date | None,
    *,
    candidates: bool,
    rehearsal: bool,
) -> Contest:
    """The set-up and the letterhead, without figures, lots or roles."""
    with creating(user) as change:
        original = reload(original)
        parties, districts = list(original.parties.all()), districts_of(original)
        change.contest.is_rehearsal = rehearsal
        # The copy knows none of these ids, so its parties and districts are all new.
        apply_setup(change, replace(assemble(original, parties, districts), name=name, date=date))
        new_ids = {old.pk: new.pk for old, new in zip(parties, change.parties, strict=True)}
        pairs = [(old, new.pk) for old, new in zip(districts, change.districts, strict=True)]
        arrange(
            change,
            {pk: list(map(Member.of, old.own_communes)) for old, pk in pairs},
            {
                pk: [replace(Member.of(c), party=new_ids[c.party_id]) for c in old.own_candidates]
                for old, pk in pairs
                if candidates
            },
        )
        fit_figures(change)
        apply_letterhead(change, replace(issuer_of(original) or Issuer(), credit=""))
        change.log("election.created")
    return change.contest


def delete_contest(user: User, contest: Contest) -> None:
    """Delete an election that was never certified. The log keeps all that it held."""
    with changing(user, contest, access.ADMINISTRATORS, even_if_certified=True) as change:
        doomed = change.contest
        if doomed.versions.exists():
            raise Refused(_("An election that has been certified cannot be deleted."))
        for rows in (change.setup_rows(), doomed.lots.all(), doomed.sources.all()):
            for row in rows:
                change.remove(row)
        for row in (*doomed.grants.all(), *doomed.letterheads.all()):
            change.remove(row)
        change.remove(doomed)
        change.log("election.deleted")
