"""The next election: a copy of a set-up, and the parties of the election before."""

import hashlib
from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from allocation.values.parts import name_key
from elections.forms.decisions import DecisionForm
from elections.forms.setup import SetupForm
from elections.models import Party


class CopyForm(forms.Form):
    name = SetupForm.base_fields["name"]
    date = SetupForm.base_fields["date"]
    purpose = forms.ChoiceField(
        label=_("The copy is for"),
        choices=[
            ("rehearsal", _("A rehearsal. Every page and download says so, for good.")),
            ("real", _("A real election, such as that of the next term.")),
        ],
        widget=forms.RadioSelect,
    )
    candidates = forms.BooleanField(label=_("Copy the candidates too"), required=False)


class SuccessorsForm(DecisionForm):
    """A choice for each former party. It proposes the one that was `chosen`, or its namesake."""

    def __init__(
        self,
        former: Sequence[str],
        parties: Sequence[Party],
        chosen: Mapping[str, int | None],
        *args: Any,
        **options: Any,
    ) -> None:
        super().__init__(*args, **options)
        self.former = former
        namesakes = {name_key(name): p.pk for p in parties for name in (p.short_name, p.name)}
        for name in former:
            self.fields[_field(name)] = forms.TypedChoiceField(
                label=name,
                choices=[("none", _("Does not stand again")), *((p.pk, p.name) for p in parties)],
                coerce=lambda value: int(value) if value != "none" else None,
                initial=chosen.get(name, namesakes.get(name_key(name))) or "none",
            )

    def successors(self) -> list[tuple[str, int | None]]:
        return [(name, self.cleaned_data[_field(name)]) for name in self.former]


def _field(name: str) -> str:
    """By name, so that a choice cannot slip to another party if that election is changed."""
    return "party-" + hashlib.sha256(name.encode()).hexdigest()[:16]
