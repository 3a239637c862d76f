"""Granting and withdrawing roles in an election."""

from django.utils.translation import gettext as _

from elections.models import Contest, Grant, Role, User
from elections.workflow.changes import access
from elections.workflow.changes.change import changing
from elections.workflow.changes.errors import Refused

GRANTABLE = (Role.OFFICER, Role.CLERK, Role.OBSERVER)


def set_role(user: User, contest: Contest, person: User, role: str | None) -> None:
    """Give `person` one role in the election, or none."""
    with changing(user, contest, access.OFFICERS, even_if_certified=True) as change:
        if role and role not in GRANTABLE:
            raise Refused(_("Choose returning officer, clerk or observer."), "role")
        if person.pk == user.pk and not user.is_administrator and role != Role.OFFICER:
            # An officer has seen first entries, and must not become their second pair of eyes.
            raise Refused(_("You cannot change your own role. Ask an administrator."), "role")
        grant = change.contest.grants.filter(user=person).first()
        if grant and role:
            change.track(grant).role = role
        elif grant:
            change.remove(grant)
        elif role:
            change.add(Grant(contest=change.contest, user=person, role=role))
        if not role:
            change.contest.drafts.filter(user=person).delete()
        change.log("role.changed", person=person.name)
