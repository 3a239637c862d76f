"""The forms of an import. The file travels in the preview's form, so nothing is stored early."""

import base64
import zlib
from collections.abc import Sequence
from dataclasses import fields
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from allocation import Election, InvalidInput
from allocation.presets import PRESETS
from allocation.values.parts import name_key
from elections.forms.rules import UNCHOSEN, RulesForm, preset_choices, rule_values
from elections.forms.text import TextField
from elections.models import District, EntryMode, Party
from elections.readers.limits import MAX_FILE_BYTES, check_file_size
from elections.readers.outcome import Options, Question, Reading, Refusal
from elections.wording.formatting import say
from elections.workflow.counting.imports import Matching

OPTION_FIELDS = {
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
    "empty_cells": (
        _("An empty cell means"),
        {
            "does-not-stand": _("The list does not stand"),
            "not-entered": _("Not entered yet"),
            "zero": _("0 votes"),
        },
    ),
    "party_seats": (
        _("The seats per party are"),
        {"given": _("Totals that the parties must get"), "ignore": _("To be calculated anew")},
    ),
}


# In an import, the empty choice stands for the file's rules.
OWN_RULES = "own"


def preset_field() -> forms.ChoiceField:
    return forms.ChoiceField(
        label=_("Rules"),
        help_text=_(
            "A plain table holds no rules. You can choose them here, or on the next page, which "
            "also takes rules of your own."
        ),
        required=False,
        choices=[("", _("Those of the file, if it has any"))]
        + [(name, say(preset.title)) for name, preset in PRESETS.items()],
    )


class UploadForm(forms.Form):
    file = forms.FileField(
        label=_("File"),
        help_text=_("A workbook (.xlsx), CSV or text, JSON, BAZI or a OneGov export; up to 20 MB."),
        allow_empty_file=True,
    )

    def __init__(self, *args: Any, is_new: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if is_new:
            self.fields["preset"] = preset_field()

    def clean_file(self) -> "UploadedFile[bytes]":
        file: UploadedFile[bytes] = self.cleaned_data["file"]
        try:
            check_file_size(file.size or 0)
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from None
        return file

    def carried(self) -> dict[str, str]:
        """What `ReadingForm` needs in order to read this file."""
        file = self.cleaned_data["file"]
        return {
            "content": base64.urlsafe_b64encode(zlib.compress(file.read())).decode(),
            "file_name": file.name,
            "preset": self.cleaned_data.get("preset", ""),
        }


class ReadingForm(forms.Form):
    """The file, and all that has been said so far about how to read it."""

    content = forms.CharField(widget=forms.HiddenInput)
    file_name = forms.CharField(widget=forms.HiddenInput, max_length=255)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for option in fields(Options):
            self.fields[option.name] = forms.CharField(
                widget=forms.HiddenInput, required=False, strip=False, max_length=200
            )

    def clean_content(self) -> bytes:
        unpacker = zlib.decompressobj()
        try:
            packed = base64.urlsafe_b64decode(self.cleaned_data["content"])
            content = unpacker.decompress(packed, MAX_FILE_BYTES + 1)
        except (ValueError, zlib.error):
            content = b""
        if not unpacker.eof:
            raise forms.ValidationError(_("The file did not arrive whole. Choose it again."))
        return content

    def options(self) -> Options:
        chosen = {option.name: self.cleaned_data[option.name] or None for option in fields(Options)}
        for name, (_label, choices) in OPTION_FIELDS.items():
            chosen[name] = chosen[name] if chosen[name] in choices else None
        if chosen["preset"] in (UNCHOSEN, OWN_RULES):
            chosen["preset"] = None
        return Options(**chosen)

    def asking(self, question: Question) -> "ReadingForm":
        form = ReadingForm(initial=dict(self.data))
        form.fields[question.option] = forms.ChoiceField(
            label=question.text, choices=question.choices, widget=forms.RadioSelect
        )
        return form

    def offering(self, reading: Reading) -> "ReadingForm":
        """The form that shows the options which would change this reading."""
        form = ReadingForm(initial=dict(self.data))
        automatic = {"": _("As the notes above say")}
        for name, (label, choices) in OPTION_FIELDS.items():
            if name in reading.open_options:
                form.fields[name] = forms.ChoiceField(
                    label=label, choices=automatic | choices, required=False
                )
        return form


class NewElectionForm(forms.Form):
    name = TextField(label=_("Name of the election"), max_length=200)
    entry_mode = forms.ChoiceField(
        label=_("Entry"),
        help_text=_("With four eyes, the file counts as the first of two entries."),
        choices=EntryMode.choices,
        widget=forms.RadioSelect,
    )


class ImportRulesForm(RulesForm):
    """The rules of an election that is made from a file. None apply by default."""

    use_required_attribute = False

    def __init__(self, data: dict[str, str], *, file_has_rules: bool) -> None:
        shown = {self.add_prefix(name): value for name, value in rule_values({}).items()}
        shown |= data if data.get("preset") == OWN_RULES else {"preset": data.get("preset", "")}
        if not file_has_rules and not data.get("preset"):
            shown["preset"] = UNCHOSEN
        super().__init__(shown)
        unchosen, *presets, (_empty, own) = preset_choices()
        first = ("", _("Those of the file")) if file_has_rules else unchosen
        self.fields["preset"].choices = [first, *presets, (OWN_RULES, own)]  # type: ignore[attr-defined]
        self.fields["preset"].label = _("Rules")
        self.is_confirmed = "confirm" in data

    def add_prefix(self, field_name: str) -> str:
        """The preset is also an option of the reading; the reading's `method` is another one."""
        return field_name if field_name == "preset" else f"{OWN_RULES}-{field_name}"

    def clean_preset(self) -> str:
        """Until the person confirms, a choice that is still open is no fault."""
        return super().clean_preset() if self.is_confirmed else str(self.cleaned_data["preset"])

    def election(self, read: Election) -> Election | None:
        """The election under the chosen rules; None while there are none. A preset is in `read`."""
        if not self.is_valid() or self.cleaned_data["preset"] == UNCHOSEN:
            return None
        if self.cleaned_data["preset"] != OWN_RULES:
            return read
        rules = self.read_rules()
        try:
            return None if self.errors else Election.from_dict(read.to_dict() | {"rules": rules})
        except InvalidInput as fault:
            self.add_error(None, say(fault.message))
            return None


class MatchingForm(forms.Form):
    """A choice for each name of the file that the election does not know."""

    def __init__(
        self,
        data: dict[str, str],
        reading: Reading,
        parties: Sequence[Party],
        districts: Sequence[District],
    ) -> None:
        super().__init__(data)
        election = reading.election
        self.names: dict[str, tuple[str, str]] = {}
        absent = self._add("parties", [party.name for party in election.parties], parties)
        absent += self._add("districts", [each.name for each in election.districts], districts)
        label = _("Remove the parties and districts that the file does not have")
        if has_rosters := any(
            (election.communes and each.has_communes)
            or (election.candidates and each.has_candidates)
            for each in districts
        ):
            label = _(
                "Remove the parties, districts, communes and candidates that the file does not have"
            )
        if absent or has_rosters:
            self.fields["remove_absent"] = forms.BooleanField(label=label, required=False)
        if reading.has_rules:
            self.fields["keep_rules"] = forms.BooleanField(
                label=_("Keep this election’s rules, and take only the table from the file"),
                required=False,
            )

    def _add(self, kind: str, names: list[str], stored: Sequence[Party | District]) -> int:
        known, in_file = {name_key(row.name) for row in stored}, set(map(name_key, names))
        absent = [(str(row.pk), row.name) for row in stored if name_key(row.name) not in in_file]
        if kind == "parties":
            label, new = gettext("The file’s party “%(name)s” is"), gettext("A new party")
        else:
            label, new = gettext("The file’s district “%(name)s” is"), gettext("A new district")
        for index, name in enumerate(names):
            if absent and name_key(name) not in known:
                self.names[f"{kind}-{index}"] = kind, name
                self.fields[f"{kind}-{index}"] = forms.ChoiceField(
                    label=label % {"name": name}, choices=[("", new), *absent], required=False
                )
        return len(absent)

    def matching(self) -> Matching:
        chosen: dict[str, dict[str, int]] = {"parties": {}, "districts": {}}
        for key, (kind, name) in self.names.items():
            if pk := self.cleaned_data.get(key):
                chosen[kind][name] = int(pk)
        remove = self.cleaned_data.get("remove_absent", False)
        return Matching(chosen["parties"], chosen["districts"], remove)
