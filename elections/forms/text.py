"""Text that people type: names, reasons, minutes."""

from typing import Any

from django import forms

from elections.wording.inert import visible


class TextField(forms.CharField):
    """Invisible characters come along with pasted text, and nobody could find and delete them."""

    def to_python(self, value: Any) -> str:
        return visible(super().to_python(value) or "")
