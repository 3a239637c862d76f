"""What an import asks besides how to read its file."""

from collections.abc import Sequence

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from allocation import Election, InvalidInput
from allocation.values.parts import name_key
from elections.forms.reading import OWN_RULES
from elections.forms.rules import UNCHOSEN, RulesForm, preset_choices, rule_values
from elections.forms.text import TextField
from elections.models import District, EntryMode, Party
from elections.readers.outcome import Reading
from elections.wording.formatting import say
from elections.workflow.counting.imports import Matching


class NewElectionForm(forms.Form):
    name = TextField(label=_("Name of the election"), max_length=200)
    entry_mode = forms.ChoiceField(
        label=_("Entry"),
        help_text=_("With four eyes, the file counts as the first of two entries."),
        choices=EntryMode.choices,
        widget=forms.RadioSelect,
    )


class ImportRulesForm(RulesForm):
    """The rules for an election that comes from a file. None apply by default."""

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
