"""What a person has typed and not yet saved: raw text, private, and no part of the log."""

import json
from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from elections.audit.lock import writing
from elections.models import Contest, Draft, Protocol, User
from elections.workflow.changes import access, history
from elections.workflow.changes.change import Change, reload
from elections.workflow.changes.errors import Refused

MAX_BYTES = 4_000_000
LONGEST_OVERTAKING = timedelta(seconds=3)

# A protocol's entry form, or the name of another form, such as "grid".
Form = Protocol | str


def save_draft(
    user: User,
    contest: Contest,
    form: Form,
    content: Mapping[str, Any],
    revision: int,
    *,
    is_new: bool = False,
) -> bool:
    """Keep `content`, with the revision that its form was drawn from; False if it was not kept.

    A draft that may have been overtaken by its own form's save is not, unless it surely `is_new`.
    Whoever has a draft of a protocol "has" it on the board.
    """
    access.require(user, contest, access.STAFF)
    text = json.dumps(content)
    if len(text) > MAX_BYTES:
        raise Refused(_("This is too much text to keep as a draft."))
    values = {"text": text, "revision": revision, "saved_at": timezone.now()}
    with writing():
        if _own(user, contest, form).update(**values):
            return True
        if isinstance(form, str):
            reload(contest)
        elif not _still_wanted(user, contest, form, revision, is_new):
            return False
        district = None if isinstance(form, str) else form.home
        contest.drafts.create(user=user, form=_name(form), district=district, **values)
    return True


def draft_of(user: User, contest: Contest, form: Form) -> Draft | None:
    return next(iter(_own(user, contest, form)), None)


def predates_reopening(contest: Contest, draft: Draft) -> bool:
    """Whether the draft's protocol was discarded since, as for a recount."""
    return any(
        entry.kind == "district.cleared" and draft.form in entry.data["changes"]
        for entry in history.entries_since(contest, draft.revision)
    )


def discard_draft(user: User, contest: Contest, form: Form) -> None:
    with writing():
        _own(user, contest, form).delete()


def forget(change: Change, form: Form) -> None:
    _own(change.actor, change.contest, form).delete()


def _own(user: User, contest: Contest, form: Form) -> QuerySet[Draft]:
    return Draft.objects.filter(user=user, contest=contest, form=_name(form))


def _name(form: Form) -> str:
    return form if isinstance(form, str) else form.audit_key


def _still_wanted(
    user: User, contest: Contest, protocol: Protocol, revision: int, is_new: bool
) -> bool:
    """False if the protocol is gone, or if this draft was overtaken by its own form's save."""
    now = type(protocol)._default_manager.filter(pk=protocol.pk).first()
    if now is None:
        return False
    latest = now.confirmed or (now.entered and now.entered[-1])
    if is_new or not latest or latest["user"] != user.pk or now.revision <= revision:
        return True
    # Any later, it is new typing in a window that stayed open; any earlier, the clock was set back.
    age = timezone.now() - datetime.fromisoformat(latest["at"])
    return not timedelta() <= age <= LONGEST_OVERTAKING
