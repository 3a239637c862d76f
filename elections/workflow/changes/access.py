"""Who may do what. An administrator has a returning officer's rights in every election."""

from collections.abc import Collection

from django.contrib.auth.models import AnonymousUser
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from elections.models import Contest, DistrictState, Grant, Protocol, Role, User
from elections.workflow.changes.errors import NotAllowed

ADMINISTRATORS = frozenset({Role.ADMINISTRATOR})
OFFICERS = ADMINISTRATORS | {Role.OFFICER}
STAFF = OFFICERS | {Role.CLERK}
READERS = STAFF | {Role.OBSERVER}

Visitor = User | AnonymousUser


def role_of(user: Visitor, contest: Contest | None = None) -> Role | None:
    """The person's role in an election, or on the site if no election is given."""
    if not isinstance(user, User) or not user.is_active:
        return None
    if user.is_administrator:
        return Role.ADMINISTRATOR
    grant = contest and grant_of(user, contest)
    return Role(grant.role) if grant else None


def grant_of(user: Visitor, contest: Contest) -> Grant | None:
    if not isinstance(user, User) or user.is_administrator:
        return None
    if contest.visitor and contest.visitor.user_id == user.pk:
        return contest.visitor
    return next(iter(contest.grants.filter(user=user)), None)


def limits_of(user: Visitor, contest: Contest) -> list[str]:
    """The audit keys of the only protocols that this person may enter; empty for all."""
    grant = grant_of(user, contest)
    return list(grant.limits) if grant else []


def is_within(limits: Collection[str], protocol: Protocol) -> bool:
    return not limits or protocol.audit_key in limits


def require_protocol(user: Visitor, contest: Contest, protocol: Protocol) -> None:
    if not is_within(limits_of(user, contest), protocol):
        raise NotAllowed(_("You may enter and see only the protocols of your own communes."))


def require(user: Visitor, contest: Contest | None, roles: Collection[Role]) -> Role:
    role = role_of(user, contest)
    if role is None or role not in roles:
        raise NotAllowed(_("Your role does not allow this."))
    return role


def visible_contests(user: Visitor) -> QuerySet[Contest]:
    if not isinstance(user, User) or not user.is_active:
        return Contest.objects.none()
    if user.is_administrator:
        return Contest.objects.all()
    return Contest.objects.filter(grants__user=user)


def may_see_figures(user: Visitor, contest: Contest) -> bool:
    """Whether a page may show this person any count, or anything calculated from counts.

    Under four eyes every clerk is a possible second pair of eyes, so clerks see figures only
    while all districts are final. In turn, only clerks make second entries. A clerk who is
    limited to some communes never sees the figures of others.
    """
    role = role_of(user, contest)
    if limits_of(user, contest):
        return False
    if role == Role.CLERK and contest.four_eyes:
        return not contest.districts.exclude(state=DistrictState.FINAL).exists()
    return role is not None


def require_figures(user: Visitor, contest: Contest) -> None:
    """Raise `NotAllowed`, with the reason, unless `may_see_figures`."""
    require(user, contest, READERS)
    if limits_of(user, contest):
        raise NotAllowed(_("You may enter and see only the protocols of your own communes."))
    if not may_see_figures(user, contest):
        raise NotAllowed(
            _(
                "This election uses four eyes. So that second entries stay independent, "
                "clerks see figures and results only once all districts are final."
            )
        )
