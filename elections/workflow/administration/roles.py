"""Granting and withdrawing roles in an election."""

from collections.abc import Collection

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
            grant.limits = grant.limits if role == Role.CLERK else []
        elif grant:
            change.remove(grant)
        elif role:
            change.add(Grant(contest=change.contest, user=person, role=role))
        if not role:
            change.contest.drafts.filter(user=person).delete()
        change.log("role.changed", person=person.name)


def limit_clerk(user: User, contest: Contest, person: User, keys: Collection[str]) -> None:
    """Let a clerk enter and see only the protocols with these audit keys; without any, all."""
    with changing(user, contest, access.OFFICERS, even_if_certified=True) as change:
        grant = change.contest.grants.filter(user=person, role=Role.CLERK).first()
        if grant is None:
            raise Refused(_("Only a clerk can be limited to some communes."))
        known = [each.audit_key for district in change.districts for each in district.protocols]
        if not set(keys) <= set(known):
            raise Refused(_("Someone has changed the communes. Load this page again."))
        change.track(grant).limits = [key for key in known if key in keys]
        if keys:
            # A draft of the grid holds other communes' figures, and any other would stay "taken".
            change.contest.drafts.filter(user=person).exclude(form__in=keys).delete()
        change.log("role.changed", person=person.name)
