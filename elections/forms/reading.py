"""A file and the choices for reading it. Both travel in each form, so nothing is stored early."""

import base64
import re
import zlib
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from openpyxl.utils.cell import get_column_letter

from allocation.presets import PRESETS
from allocation.values.parts import name_key
from elections.forms.rules import UNCHOSEN
from elections.readers.figures.seats import parse_seats, seats_text
from elections.readers.intake import EMPTY_CELLS, File
from elections.readers.limits import MAX_COLUMNS, MAX_FILE_BYTES, check_file_size
from elections.readers.outcome import ANSWERS, Options, Question, Reading, Refusal, Seats, Survey
from elections.wording.counts import CountError
from elections.wording.formatting import say
from elections.wording.inert import visible

# In an import, the empty choice stands for the file's rules.
OWN_RULES = "own"
_LAYOUT = ("heading_row", "skip_rows")
TEXT_OPTIONS = (*ANSWERS, "sheet", "encoding", "preset", "method", "parliament", *_LAYOUT)
# Fields whose names go on with a column's number, or with a name in Base64.
COLUMN, SEATS, GROUP = "column-", "seats-", "group-"

OPTION_FIELDS: dict[str, tuple[Any, Mapping[str, Any]]] = {
    "rows": (
        _("The rows of the table are"),
        {"parties": _("Parties"), "districts": _("Districts")},
    ),
    "decimal": (
        _("The decimal sign is"),
        {"point": _("A point: 1,234.5"), "comma": _("A comma: 1.234,5")},
    ),
    "hidden": (
        _("Hidden rows and columns"),
        {"include": _("Read them"), "skip": _("Leave them out")},
    ),
    "doubtful": (
        _("Lines that may be sums or other figures"),
        {"include": _("Read them"), "skip": _("Leave them out")},
    ),
    "empty_cells": (_("An empty cell means"), EMPTY_CELLS),
    "party_seats": (
        _("The seats per party are"),
        {"given": _("Totals that the parties must get"), "ignore": _("To be calculated anew")},
    ),
}
ROLE_LABELS = {
    "": "…",
    "district": _("District"),
    "party": _("Party"),
    "votes": _("Votes"),
    "seats": _("Seats of the district"),
    "seats-won": _("Seats won"),
    "commune": _("Commune"),
    "candidate": _("Candidate"),
    "candidate-votes": _("Candidate’s votes"),
    "elected": _("Elected"),
    "skip": _("Leave out"),
}


class _FilesInput(forms.FileInput):
    allow_multiple_selected = True


class _FilesField(forms.FileField):
    widget = _FilesInput

    def clean(self, data: Any, initial: Any = None) -> "list[UploadedFile[bytes]]":
        files = [forms.FileField.clean(self, each) for each in data or [None]]
        if len(files) > 2:
            raise forms.ValidationError(_("Choose one file, or the two halves of a delivery."))
        try:
            for file in files:
                check_file_size(file.size or 0)
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from None
        return files


class UploadForm(forms.Form):
    file = _FilesField(
        label=_("File"),
        help_text=_(
            "A workbook (.xlsx, .ods, .xls), CSV or text, JSON, BAZI, a OneGov export, or both "
            "halves of an eCH-0252 delivery; up to 20 MB."
        ),
        allow_empty_file=True,
    )

    def __init__(self, *args: Any, offers_rules: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if offers_rules:
            self.fields["preset"] = forms.ChoiceField(
                label=_("Rules"),
                help_text=_(
                    "A plain table holds no rules. You can choose them here, or on the next page, "
                    "which also takes rules of your own."
                ),
                required=False,
                choices=[("", _("Those of the file, if it has any"))]
                + [(name, say(preset.title)) for name, preset in PRESETS.items()],
            )

    def carried(self, earlier: Mapping[str, str]) -> dict[str, str]:
        """What `ReadingForm` needs. One file is the other half of an `earlier` one."""
        files, data = self.cleaned_data["file"], {"preset": self.cleaned_data.get("preset", "")}
        slots = [("content", "file_name"), ("other_content", "other_name")]
        if earlier.get("content") and len(files) == 1:
            data = {key: earlier.get(key, "") for key in ("preset", *slots.pop(0))}
        for (content, name), file in zip(slots, files, strict=False):
            data[content] = base64.urlsafe_b64encode(zlib.compress(file.read())).decode()
            data[name] = file.name
        return data


class _ContentField(forms.CharField):
    widget = forms.HiddenInput

    def clean(self, value: Any) -> bytes:
        if not (text := super().clean(value)):
            return b""
        unpacker, content = zlib.decompressobj(), b""
        with suppress(ValueError, zlib.error):
            content = unpacker.decompress(base64.urlsafe_b64decode(text), MAX_FILE_BYTES + 1)
        if not unpacker.eof:
            raise forms.ValidationError(_("The file did not arrive whole. Choose it again."))
        return content


def _hidden(length: int = 2000) -> forms.CharField:
    return forms.CharField(widget=forms.HiddenInput, required=False, strip=False, max_length=length)


def _field_for(prefix: str, name: str) -> str:
    return prefix + base64.urlsafe_b64encode(name.encode()).decode().rstrip("=")


class ReadingForm(forms.Form):
    """The file, and all that has been said so far about how to read it."""

    content = _ContentField()
    file_name = forms.CharField(widget=forms.HiddenInput, max_length=255)
    other_content = _ContentField(required=False)
    other_name = _hidden(255)

    def __init__(self, data: Mapping[str, Any] | None = None, **kwargs: Any) -> None:
        super().__init__(data, **kwargs)
        named = [key for key in data or self.initial if key.startswith((COLUMN, SEATS, GROUP))]
        self.fields |= {name: _hidden() for name in (*TEXT_OPTIONS, *named)}

    def other(self) -> File | None:
        values = self.cleaned_data
        return (values["other_name"], values["other_content"]) if values["other_name"] else None

    def choices(self) -> dict[str, str]:
        """What may hold for a next file of the same kind."""
        passing = {*self.base_fields, "preset", "method"}
        kept = (key for key in self.fields if key not in passing and not key.startswith(SEATS))
        choices = {key: self.cleaned_data[key] for key in kept}
        # In another file, a row of the same number may hold votes.
        choices["skip_rows"] = "; ".join(row for row in self.options().skip_rows if "=" in row)
        return {key: text for key, text in choices.items() if text}

    def options(self) -> Options:
        values = self.cleaned_data
        chosen: dict[str, Any] = {name: values[name] or None for name in TEXT_OPTIONS}
        chosen |= {name: None for name, known in ANSWERS.items() if chosen[name] not in known}
        if chosen["preset"] in (UNCHOSEN, OWN_RULES):
            chosen["preset"] = None
        row = values["heading_row"].strip()
        chosen["heading_row"] = int(row) if row.isdecimal() and len(row) < 7 else None
        chosen["skip_rows"] = list(filter(str.strip, re.split("[;,]", values["skip_rows"])))
        columns = [
            (role, column)
            for column in range(1, MAX_COLUMNS + 1)
            if (role := values.get(f"{COLUMN}{column}")) and role in ROLE_LABELS
        ]
        seats: dict[str, Seats] = {}
        for name, text in self._by_name(SEATS).items():
            with suppress(CountError):  # Its seats are then said to be missing.
                seats[name] = parse_seats(text)
        return Options(**chosen, columns=columns, district_seats=seats, groups=self._by_name(GROUP))

    def _by_name(self, prefix: str) -> dict[str, str]:
        found = {}
        for key, text in self.cleaned_data.items():
            if key.startswith(prefix) and visible(text):
                with suppress(ValueError):
                    name = base64.urlsafe_b64decode(key.removeprefix(prefix) + "==").decode()
                    found[name] = visible(text)
        return found

    def carrying(self) -> "ReadingForm":
        return ReadingForm(initial=dict(self.data))

    def asking(self, question: Question) -> "ReadingForm":
        form = self.carrying()
        form.fields[question.option] = forms.ChoiceField(
            label=question.text, choices=question.choices, widget=forms.RadioSelect
        )
        return form

    def offering(self, reading: Reading) -> "ReadingForm":
        """The form that shows the options which would change this reading."""
        form = self.carrying()
        automatic = {"": _("As shown above")}
        for name, (label, choices) in OPTION_FIELDS.items():
            if name in reading.open_options:
                form.fields[name] = forms.ChoiceField(
                    label=label, choices=[*automatic.items(), *choices.items()], required=False
                )
        for label, (party, districts) in (
            reading.delivery.groups.items() if reading.delivery else ()
        ):
            name = _field_for(GROUP, label)
            form.fields[name] = forms.CharField(
                label=label, help_text=str(len(districts)), required=False, max_length=200
            )
            form.initial[name] = form.initial.get(name) or party
        return form

    def naming_columns(self, survey: Survey, seatless: Mapping[str, Seats | None]) -> None:
        """Add the fields with which a person says what each column is, and gives seats."""
        for column, heading in enumerate(survey.headings, 1):
            label = gettext("Column %(letter)s") % {"letter": get_column_letter(column)}
            self.fields[f"{COLUMN}{column}"] = forms.ChoiceField(
                label=f"{label}: {heading}" if heading else label,
                choices=ROLE_LABELS.items(),
                required=False,
            )
        if len(survey.sheets) > 1:
            self.initial["sheet"] = survey.sheet
            choices = [(title, title) for title in survey.sheets]
            self.fields["sheet"] = forms.ChoiceField(label=_("Sheet"), choices=choices)
        self.fields["heading_row"] = forms.CharField(
            label=_("Last row of headings"),
            required=False,
            widget=forms.TextInput({"class": "short number", "placeholder": survey.heading_row}),
        )
        self.fields["skip_rows"] = forms.CharField(
            label=_("Rows to leave out"),
            required=False,
            widget=forms.TextInput({"placeholder": gettext("Such as: 12; A=Canton; F=2019")}),
        )
        self.fields["repeated"] = forms.ChoiceField(
            label=_("Several rows of the same party and district"),
            choices=[("", _("Are a mistake")), ("add", _("Are added up"))],
            required=False,
        )
        for district, seats in seatless.items():
            shown = "" if seats is None else seats_text(seats)
            self.fields[_field_for(SEATS, name_key(district))] = forms.CharField(
                label=district,
                required=False,
                widget=forms.TextInput({"class": "short number", "placeholder": shown}),
            )

    def parts(self) -> dict[str, list[forms.BoundField]]:
        """The visible fields, by where a page puts them."""
        parts: dict[str, list[forms.BoundField]] = {}
        for field in self.visible_fields():
            kind = next((p[:-1] for p in (COLUMN, SEATS, GROUP) if field.name.startswith(p)), "")
            is_layout = field.name in (*_LAYOUT, "repeated") or (
                field.name == "sheet" and not field.use_fieldset
            )
            parts.setdefault(kind or ("layout" if is_layout else "others"), []).append(field)
        return parts
