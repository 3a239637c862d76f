"""The mark in a rehearsal's name. Every format has a name, so every file carries it."""

from django.utils import translation
from django.utils.translation import gettext as _

from allocation.values.parts import LANGUAGES


def marked(name: str, language: str) -> str:
    with translation.override(language):
        return _("REHEARSAL: %(name)s") % {"name": name}


def unmarked(name: str) -> str:
    marks = (marked("", language) for language in LANGUAGES)
    return next((name.removeprefix(mark) for mark in marks if name.startswith(mark)), name)
