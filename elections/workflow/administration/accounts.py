"""Accounts: who has one, who administers the site, and their passwords.

Passwords are hashed before the write lock is taken: Argon2 is slow on purpose.
"""

import secrets
from collections.abc import Mapping
from datetime import timedelta

from axes.models import AccessAttempt
from axes.utils import reset
from django.conf import settings
from django.contrib.auth.hashers import make_password
from django.core import signing
from django.db.models import Sum
from django.utils import timezone
from django.utils.crypto import get_random_string
from django.utils.translation import gettext as _

from elections.audit.lock import writing
from elections.audit.log import record
from elections.models import Contest, Role, User
from elections.workflow.administration.roles import set_role
from elections.workflow.changes.access import ADMINISTRATORS, require
from elections.workflow.changes.errors import Refused

LINK_LIFETIME = timedelta(days=1)
# Read aloud or copied from a slip of paper, so without 0, o, 1, l and i.
UNMISTAKABLE = "abcdefghjkmnpqrstuvwxyz23456789"


def first_administrator_token() -> str | None:
    """The secret part of the link that creates the first account; None once there is one."""
    return None if User.objects.exists() else _link_signer().sign(secrets.token_urlsafe(6))


def opens_first_account(token: str) -> bool:
    try:
        _link_signer().unsign(token, max_age=LINK_LIFETIME)
    except signing.BadSignature:
        return False
    return not User.objects.exists()


def create_first_administrator(token: str, username: str, name: str, password: str) -> User:
    account = User(
        username=username,
        display_name=name,
        is_administrator=True,
        password=make_password(password),
    )
    with writing():
        if not opens_first_account(token):
            raise Refused(_("This link is no longer valid"))
        account.save()
        _log(account, "account_created", account, is_administrator=True)
    return account


def create_account(
    actor: User, username: str, display_name: str, is_administrator: bool = False
) -> tuple[User, str]:
    """Returns the account and its first password, which is stored nowhere."""
    password = _first_password()
    account = User(
        username=username,
        display_name=display_name,
        is_administrator=is_administrator,
        password=make_password(password),
        must_change_password=True,
    )
    with writing():
        _require_administrator(actor)
        if _is_taken("username", account):
            raise Refused(_("This user name is taken."), "username")
        _require_distinct_name(account)
        account.save()
        _log(actor, "account_created", account, is_administrator=is_administrator)
    return account, password


def change_account(
    actor: User, account: User, *, display_name: str, is_administrator: bool, is_active: bool
) -> None:
    wanted = {
        "display_name": display_name,
        "is_administrator": is_administrator,
        "is_active": is_active,
    }
    with writing():
        _require_administrator(actor)
        stored = User.objects.get(pk=account.pk)
        new = {field: value for field, value in wanted.items() if value != getattr(stored, field)}
        if not new:
            return
        old = {field: getattr(stored, field) for field in new}
        User.objects.filter(pk=account.pk).update(**new)
        stored.refresh_from_db()
        if "display_name" in new:
            _require_distinct_name(stored)
        if not User.objects.filter(is_administrator=True, is_active=True).exists():
            raise Refused(
                _("The site needs an administrator who may sign in. Appoint another one first.")
            )
        _log(actor, "account_changed", stored, old=old, new=new)
    account.refresh_from_db()


def give_roles(actor: User, contest: Contest, roles: Mapping[User, Role | None]) -> None:
    """All of the changes, or none."""
    with writing():
        for person, role in roles.items():
            set_role(actor, contest, person, role)


def change_password(actor: User, password: str) -> None:
    actor.set_password(password)
    actor.must_change_password = False
    with writing():
        actor.save(update_fields=["password", "must_change_password"])
        _log(actor, "password_changed", actor)


def reset_password(actor: User, account: User) -> str:
    """Returns a new first password. The account's sessions and its lock-out end."""
    return _reset_password(actor, account)


def reset_password_on_server(account: User) -> str:
    """The same for whoever may run commands on the server, and so needs no account."""
    return _reset_password(None, account)


def unlock(actor: User, account: User) -> None:
    with writing():
        _require_administrator(actor)
        if reset(username=account.username):
            _log(actor, "account_unlocked", account)


def locked_usernames() -> set[str]:
    recent = AccessAttempt.objects.filter(
        attempt_time__gte=timezone.now() - settings.AXES_COOLOFF_TIME
    )
    totals = recent.values("username", "ip_address").annotate(failures=Sum("failures_since_start"))
    locked = totals.filter(failures__gte=settings.AXES_FAILURE_LIMIT)
    return {row["username"] for row in locked if row["username"]}


def _reset_password(actor: User | None, account: User) -> str:
    password = _first_password()
    hashed = make_password(password)
    with writing():
        if actor is not None:
            _require_administrator(actor)
        account.password, account.must_change_password = hashed, True
        account.save(update_fields=["password", "must_change_password"])
        reset(username=account.username)
        _log(actor, "password_reset", account)
    return password


def _first_password() -> str:
    return "-".join(get_random_string(4, UNMISTAKABLE) for _group in range(3))


def _link_signer() -> signing.TimestampSigner:
    # The separator is one that terminals take as part of a link.
    return signing.TimestampSigner(salt="first administrator", sep=".")


def _require_administrator(actor: User) -> None:
    # Read again under the lock: a colleague may just have taken the right away.
    require(User.objects.get(pk=actor.pk), None, ADMINISTRATORS)


def _require_distinct_name(account: User) -> None:
    if _is_taken("name", account):
        raise Refused(
            _("Another account has this name. Add something that tells the two apart in reports."),
            "display_name",
        )


def _is_taken(field: str, account: User) -> bool:
    # Compared here, because SQLite ignores case in ASCII letters only.
    wanted = getattr(account, field).casefold()
    others = User.objects.exclude(pk=account.pk)
    return any(getattr(other, field).casefold() == wanted for other in others)


def _log(actor: User | None, kind: str, account: User, **details: object) -> None:
    record(actor, kind, user_id=account.pk, username=account.username, name=account.name, **details)
