"""Creating and deleting elections."""

from django.utils.translation import gettext as _

from elections.models import Contest, User
from elections.workflow.changes import access
from elections.workflow.changes.change import changing, creating
from elections.workflow.changes.errors import Refused
from elections.workflow.preparation.setup import Setup, apply_setup


def create_contest(user: User, setup: Setup) -> Contest:
    """A new election without figures. Its parties and districts may still be missing."""
    with creating(user) as change:
        apply_setup(change, setup)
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
