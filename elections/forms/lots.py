"""The outcome of a lot and the minutes of its drawing."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from elections.forms.decisions import DecisionForm, reason_field
from elections.forms.text import TextField
from elections.workflow.changes.errors import Refused
from elections.workflow.outcome.lots import Minutes


class LotForm(DecisionForm):
    """`sizes` are the numbers of outcomes of the groups, if the outcomes are listed."""

    # In a draw seat by seat, the lots that the page showed as drawn.
    drawn = forms.CharField(required=False, widget=forms.HiddenInput)
    date = forms.DateField(
        label=gettext_lazy("Date of the draw"),
        widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"),
    )
    time = forms.TimeField(
        label=gettext_lazy("Time (hh:mm)"),
        input_formats=["%H:%M", "%H.%M", "%H:%M:%S"],
        widget=forms.TimeInput({"class": "short"}),
        error_messages={"invalid": gettext_lazy("Write hours and minutes, such as 21:05.")},
    )
    manner = TextField(
        label=gettext_lazy("How the lot was drawn"),
        help_text=gettext_lazy("For example: folded slips, one for each outcome, from an urn."),
        widget=forms.Textarea({"rows": 2}),
    )
    drawn_by = TextField(label=gettext_lazy("Who drew it"))
    witnesses = TextField(
        label=gettext_lazy("Witnesses"),
        help_text=gettext_lazy("One name on each line."),
        widget=forms.Textarea({"rows": 3}),
    )

    def __init__(self, sizes: Sequence[int], *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.groups = [f"outcome-{index}" for index in range(len(sizes))]
        for number, (name, size) in enumerate(zip(self.groups, sizes, strict=True), 1):
            missing = _("Choose the outcome that was drawn.")
            self.fields[name] = forms.TypedChoiceField(
                label=_("Group %(number)s") % {"number": number}
                if len(sizes) > 1
                else _("Outcome"),
                choices=[(index, index) for index in range(size)],
                coerce=int,
                error_messages={"required": missing, "invalid_choice": missing},
            )

    def chosen(self) -> list[int]:
        return [self.cleaned_data[name] for name in self.groups]

    def minutes(self) -> Minutes:
        values = self.cleaned_data
        return Minutes(
            datetime.combine(values["date"], values["time"]),
            values["manner"],
            values["drawn_by"],
            values["witnesses"].splitlines(),
        )

    def refuse_lot(self, refusal: Refused) -> None:
        if refusal.field == "at":
            refusal.field = "time"
        self.refuse(refusal, forget=[*self.groups, "drawn"])


class OrderForm(LotForm):
    """The order in which equal candidates were drawn. `choices` are their indices and names."""

    def __init__(self, choices: Sequence[tuple[int, str]], *args: Any, **options: Any) -> None:
        super().__init__([], *args, **options)
        self.groups = [f"place-{number}" for number in range(1, len(choices) + 1)]
        for number, name in enumerate(self.groups, 1):
            missing = _("Choose the candidate who was drawn.")
            self.fields[name] = forms.TypedChoiceField(
                label=_("Draw %(number)s") % {"number": number},
                choices=[("", _("Choose…")), *choices],
                coerce=int,
                error_messages={"required": missing, "invalid_choice": missing},
            )

    def clean(self) -> None:
        seen = set()
        for name in filter(self.cleaned_data.__contains__, self.groups):
            if (chosen := self.cleaned_data[name]) in seen:
                self.add_error(name, _("This candidate has been drawn already."))
            seen.add(chosen)


class WithdrawLotForm(forms.Form):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["reason"] = reason_field(_("It is kept in the log, with your name."))
