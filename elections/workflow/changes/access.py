"""Who may do what. An administrator has a returning officer's rights in every election."""

from collections.abc import Collection

from django.contrib.auth.models import AnonymousUser
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from elections.models import Contest, DistrictState, Role, User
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
    if contest is None:
        return None
    if contest.visitor and contest.visitor[0] == user.pk:
        return contest.visitor[1]
    held = contest.grants.filter(user=user).values_list("role", flat=True)
    return next(map(Role, held), None)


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
    while all districts are final. In turn, only clerks make second entries.
    """
    role = role_of(user, contest)
    if role == Role.CLERK and contest.four_eyes:
        return not contest.districts.exclude(state=DistrictState.FINAL).exists()
    return role is not None


def require_figures(user: Visitor, contest: Contest) -> None:
    """Raise `NotAllowed`, with the reason, unless `may_see_figures`."""
    require(user, contest, READERS)
    if not may_see_figures(user, contest):
        raise NotAllowed(
            _(
                "This election uses four eyes. So that second entries stay independent, "
                "clerks see figures and results only once all districts are final."
            )
        )
