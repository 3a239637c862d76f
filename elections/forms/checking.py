"""The upload of a report or a record that is to be checked."""

from django import forms
from django.utils.translation import gettext_lazy as _

from elections.readers.limits import MAX_FILE_BYTES, check_file_size
from elections.readers.outcome import Refusal


class CheckForm(forms.Form):
    file = forms.FileField(
        label=_("PDF report or record"),
        help_text=_("The file is checked and then discarded."),
        widget=forms.FileInput(attrs={"accept": ".pdf,.json"}),
    )

    def clean_file(self) -> bytes:
        data: bytes = self.cleaned_data["file"].read(MAX_FILE_BYTES + 1)
        try:
            check_file_size(len(data))
        except Refusal as refusal:
            raise forms.ValidationError(refusal.faults) from None
        return data
