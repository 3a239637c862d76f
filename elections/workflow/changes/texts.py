"""Checks on what people type into the record: names, reasons, minutes."""

import re

from django.utils.translation import gettext as _

from elections.workflow.changes.errors import Refused

MAX_LENGTH = 2000
# PostgreSQL stores no NUL, and no database stores half a surrogate pair.
UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


def storable(text: str, field: str) -> str:
    if len(text) > MAX_LENGTH:
        raise Refused(_("Use at most %(limit)s characters.") % {"limit": MAX_LENGTH}, field)
    if UNSTORABLE.search(text):
        raise Refused(
            _("“%(text)s” contains a character that cannot be stored.")
            % {"text": UNSTORABLE.sub("\ufffd", text)},
            field,
        )
    return text


def required(text: str, field: str, if_blank: str) -> str:
    if not text.strip():
        raise Refused(if_blank, field)
    return storable(text.strip(), field)


def reason_given(reason: str) -> str:
    return required(reason, "reason", _("Give a reason. It becomes part of the record."))
