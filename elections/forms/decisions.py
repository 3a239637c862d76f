"""What the forms of election night share: the revision they were drawn from, and refusals."""

from collections.abc import Collection

from django import forms
from django.utils.translation import gettext_lazy as _

from elections.forms.text import TextField
from elections.workflow.changes.errors import Conflict, Refused
from elections.workflow.counting.checks import Excuse


class RevisionField(forms.IntegerField):
    widget = forms.HiddenInput

    def __init__(self, *, required: bool = True) -> None:
        super().__init__(min_value=0, max_value=2**63 - 1, required=required)
        message = _("This page is out of date. Load it again.")
        self.error_messages = dict.fromkeys(
            ["required", "invalid", "min_value", "max_value"], message
        )


class DecisionForm(forms.Form):
    """A decision that holds only for the election as the person saw it."""

    revision = RevisionField()
    conflict: Conflict | None = None

    def refuse(self, refusal: Refused, forget: Collection[str] = ()) -> None:
        """Show why nothing was saved.

        After a conflict the page shows the election as it is now, so the form takes its revision;
        `forget` names the choices that must then be made again.
        """
        if isinstance(refusal, Conflict):
            self.conflict = refusal
            kept = {name: self.data.get(name) for name in self.fields if name not in forget}
            self.data = {**kept, "revision": refusal.revision}
        else:
            field = refusal.field.replace(":", "-")
            self.add_error(field if field in self.fields else None, refusal.message)


class ExcuseForm(forms.Form):
    """The reason for saving figures that fail a check; see templates/partials/excuse.html."""

    failed_checks = forms.CharField(required=False, widget=forms.HiddenInput)
    excuse = TextField(label=_("Reason"), required=False)

    def given_excuse(self) -> Excuse:
        self.is_valid()
        return Excuse(*(self.cleaned_data.get(name, "") for name in ("failed_checks", "excuse")))


def reason_field(help_text: object) -> forms.CharField:
    """The workflow demands the reason, and words its absence."""
    return TextField(
        label=_("Reason"),
        help_text=str(help_text),
        required=False,
        widget=forms.Textarea({"rows": 2, "aria-required": "true"}),
    )
