"""The upload of an office's signing key."""

from django import forms
from django.utils.translation import gettext_lazy as _

from elections.proof.keys import Key, UnusableKey

LARGEST_KEY_FILE = 2**20


class KeyForm(forms.Form):
    file = forms.FileField(label=_("PKCS#12 file"), widget=forms.FileInput({"accept": ".p12,.pfx"}))
    password = forms.CharField(
        label=_("The file’s password"),
        required=False,
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "off"}),
    )

    def clean(self) -> None:
        if self.errors:
            return
        try:
            file = self.cleaned_data["file"].read(LARGEST_KEY_FILE)
            self.key = Key.read(file, self.cleaned_data["password"])
        except UnusableKey as fault:
            self.add_error("file", str(fault))
