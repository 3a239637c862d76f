"""Certifying a result, and beginning its correction."""

from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from elections.forms.decisions import DecisionForm, reason_field


class CertifyForm(DecisionForm):
    checked = forms.BooleanField(
        label=gettext_lazy("I have checked this result, and it is right."),
        error_messages={"required": gettext_lazy("Tick the box when you have checked the result.")},
    )


class CorrectionForm(forms.Form):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["reason"] = reason_field(
            _("What was wrong, and how it came to light. It is printed in the new version.")
        )
