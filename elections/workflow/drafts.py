"""What a person has typed and not yet saved: raw text, private, and no part of the log."""

import json
from collections.abc import Mapping
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from elections.audit.lock import writing
from elections.models import Contest, District, Draft, User
from elections.workflow import access
from elections.workflow.change import Change, reload
from elections.workflow.errors import Refused

MAX_BYTES = 4_000_000

# A district's entry form, or the name of another form, such as "grid".
Form = District | str


def save_draft(
    user: User, contest: Contest, form: Form, content: Mapping[str, Any], revision: int
) -> None:
    """Keep `content`, with the revision that its form was drawn from.

    Whoever has a draft of a district "has" it on the board.
    """
    access.require(user, contest, access.STAFF)
    text = json.dumps(content)
    if len(text) > MAX_BYTES:
        raise Refused(_("This is too much text to keep as a draft."))
    values = {"text": text, "revision": revision, "saved_at": timezone.now()}
    with writing():
        if Draft.objects.filter(**_key(user, contest, form)).update(**values):
            return
        if isinstance(form, str):
            reload(contest)
            Draft.objects.create(**_key(user, contest, form), **values)
        elif _still_wanted(user, contest, form, revision):
            Draft.objects.create(**_key(user, contest, form), district=form, **values)


def draft_of(user: User, contest: Contest, form: Form) -> Draft | None:
    return Draft.objects.filter(**_key(user, contest, form)).first()


def discard_draft(user: User, contest: Contest, form: Form) -> None:
    with writing():
        Draft.objects.filter(**_key(user, contest, form)).delete()


def forget(change: Change, form: Form) -> None:
    Draft.objects.filter(**_key(change.actor, change.contest, form)).delete()


def _key(user: User, contest: Contest, form: Form) -> dict[str, Any]:
    name = form if isinstance(form, str) else form.audit_key
    return {"user_id": user.pk, "contest_id": contest.pk, "form": name}


def _still_wanted(user: User, contest: Contest, district: District, revision: int) -> bool:
    """False if the district is gone, or if this draft was overtaken by its own form's save."""
    districts = District.objects.filter(pk=district.pk, contest=contest.pk)
    now = districts.values("revision", "entered", "confirmed").first()
    if now is None:
        return False
    latest = now["confirmed"] or (now["entered"] and now["entered"][-1])
    return not (latest and latest["user"] == user.pk and now["revision"] > revision)
