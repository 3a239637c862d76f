"""The letterhead of an election's report."""

import base64
import io
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from PIL import Image, ImageOps

from elections.forms.decisions import DecisionForm
from elections.forms.text import TextField
from elections.records import Issuer

LARGEST_CREST, MOST_PIXELS, CREST_SIZE = 5 * 2**20, 25_000_000, (360, 300)
MOST_SIGNATORIES, LONGEST_TITLE = 8, 100


def _text(label: Any, help_text: Any, most: int, rows: int = 0) -> TextField:
    widget = forms.Textarea({"rows": rows}) if rows else None
    return TextField(
        label=label, help_text=help_text, max_length=most, required=False, widget=widget
    )


class LetterheadForm(DecisionForm):
    authority = _text(
        _("Issuing authority"), _("It heads the first page. Up to three lines fit well."), 300, 2
    )
    crest = forms.FileField(
        label=_("Crest"),
        help_text=_("A picture in PNG or JPEG, of at most 5 MB."),
        required=False,
        widget=forms.FileInput({"accept": ".png,.jpg,.jpeg"}),
    )
    remove_crest = forms.BooleanField(label=_("Remove the crest"), required=False)
    legal_basis = _text(_("Legal basis"), _("If this is empty, the preset’s source is cited."), 500)
    appeal = _text(
        _("Notice of appeal"),
        _("Where, how and by when the result can be challenged. It stands above the signatures."),
        2000,
        5,
    )
    signatories = _text(
        _("Titles of those who sign"),
        _("One on each line. If this is empty: the returning officer and a second signatory."),
        MOST_SIGNATORIES * LONGEST_TITLE,
        3,
    )
    credit = _text(_("Source"), _("Whose figures these are, if they are not your own."), 500)

    def __init__(
        self, stored: Issuer, data: Any = None, files: Any = None, *, revision: int
    ) -> None:
        initial = vars(stored) | {"signatories": "\n".join(stored.signatories), "crest": None}
        super().__init__(data, files, initial=initial | {"revision": revision})
        self.stored = stored
        if not stored.crest:
            del self.fields["remove_crest"]

    def clean_signatories(self) -> list[str]:
        titles = list(filter(None, map(str.strip, self.cleaned_data["signatories"].splitlines())))
        if len(titles) > MOST_SIGNATORIES:
            raise forms.ValidationError(_("There is room for at most eight signatures."))
        return titles

    def clean_crest(self) -> str:
        """Drawn anew, so that only pixels reach the report, and few enough for the record."""
        if not (file := self.cleaned_data["crest"]):
            return ""
        too_large = forms.ValidationError(_("A crest has at most 5 MB and 25 million pixels."))
        if file.size > LARGEST_CREST:
            raise too_large
        try:
            Image.open(file, formats=["PNG", "JPEG"]).verify()
            with Image.open(file, formats=["PNG", "JPEG"]) as given:
                if given.width * given.height > MOST_PIXELS:
                    raise too_large
                picture = ImageOps.exif_transpose(given).convert("RGBA")
        except Image.DecompressionBombError:
            raise too_large from None
        except (OSError, ValueError, SyntaxError):
            raise forms.ValidationError(
                _("This is no picture in PNG or JPEG, or it is damaged.")
            ) from None
        picture.thumbnail(CREST_SIZE)
        paper, output = Image.new("RGB", picture.size, "white"), io.BytesIO()
        paper.paste(picture, mask=picture)
        paper.quantize().save(output, "PNG", optimize=True)
        return base64.b64encode(output.getvalue()).decode()

    def issuer(self) -> Issuer:
        values = self.cleaned_data
        kept = "" if values.get("remove_crest") else self.stored.crest
        texts = {name: values[name] for name in ("authority", "legal_basis", "appeal", "credit")}
        lines = {name: text.replace("\r\n", "\n") for name, text in texts.items()}
        return Issuer(**lines, signatories=values["signatories"], crest=values["crest"] or kept)
