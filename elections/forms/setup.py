"""The set-up form: from what was typed to a `Setup`, or to errors at the fields."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from django import forms
from django.conf import settings
from django.core.exceptions import ValidationError
from django.http import QueryDict
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from allocation.values.fields import MAX_DISTRICTS, MAX_PARTIES
from allocation.values.parts import name_key
from elections.forms import setup_rows as rows
from elections.forms.rules import (
    UNCHOSEN,
    RulesForm,
    preset_choices,
    rule_values,
    short_field,
)
from elections.forms.setup_rows import Bound, Line
from elections.forms.text import TextField
from elections.models import EntryMode
from elections.reports.colours import proposed_colours
from elections.wording.formatting import format_number
from elections.wording.inert import visible
from elections.wording.rule_texts import preset_in_force
from elections.workflow.changes.errors import Refused
from elections.workflow.preparation.setup import DistrictSetup, PartySetup, Seats, Setup, check_size

RARE_FIELDS = ("upper_method", "upper_rounding_point", "party_seats_given", "total_seats")
MOST_ERRORS_LISTED = 12
_ROW_FIELD = re.compile(r"(parties|districts|list_bounds)\[([0-9]+)\](?:\.([a-z]+))?")


class SetupForm(RulesForm):
    """`stored` is the set-up as it is now. After `is_valid()`, `setup` is the one typed.

    A new election, whose revision is 0, begins without rules: they must be chosen.
    """

    use_required_attribute = False

    name = TextField(
        label=_("Name of the election"),
        error_messages={"required": _("Give the election a name.")},
    )
    date = forms.DateField(
        label=_("Date (optional)"),
        required=False,
        widget=forms.DateInput({"type": "date", "max": "9999-12-31"}, format="%Y-%m-%d"),
    )
    language = forms.ChoiceField(label=_("Language of the report"), choices=settings.LANGUAGES)
    entry_mode = forms.ChoiceField(
        label=_("Entry of the figures"),
        choices=[
            (EntryMode.SINGLE.value, _("Single entry: one person can do everything.")),
            (
                EntryMode.FOUR_EYES.value,
                _(
                    "Four eyes: a clerk enters each district again without seeing the first "
                    "entry, and a second person confirms the certification. Once figures are "
                    "entered, this cannot be switched off."
                ),
            ),
        ],
        widget=forms.RadioSelect,
    )
    party_seats_given = forms.BooleanField(
        label=_("The parties’ seats are given"),
        help_text=_(
            "Enter each party’s seats in the list of parties. There is then no quorum, no upper "
            "apportionment and no district winner’s guarantee."
        ),
        required=False,
    )
    total_seats = short_field(
        _("Total of seats"),
        _(
            "Needed only if a district’s seats are a range. Write a range as 3–7, as 3– for at "
            "least 3, or as 0–7 for at most 7. Parties’ seats can be ranges too."
        ),
    )
    revision = forms.IntegerField(widget=forms.HiddenInput, min_value=0, max_value=2**62)

    def __init__(self, stored: Setup, revision: int, data: QueryDict | None = None) -> None:
        initial = rule_values(stored.rules) | {
            "name": stored.name,
            "date": stored.date,
            "language": stored.language,
            "entry_mode": stored.entry_mode,
            "preset": preset_in_force(stored.preset, stored.rules),
            "party_seats_given": any(party.seats is not None for party in stored.parties),
            "total_seats": stored.total_seats,
            "revision": revision,
        }
        super().__init__(data, initial=initial | ({} if revision else {"preset": UNCHOSEN}))
        if revision:
            self.fields["preset"].choices = preset_choices()[1:]  # type: ignore[attr-defined]
        self.stored = self.setup = stored
        if data is None:
            self.parties, self.districts, self.bounds = _stored_rows(stored)
        else:
            self.parties = rows.posted_lines(data, "party")
            self.districts = rows.posted_lines(data, "district")
            self.bounds = rows.posted_bounds(data)
            _restore_names(self.parties, stored.parties)
            _restore_names(self.districts, stored.districts)
        parties, districts = _names(self.parties), _names(self.districts)
        for bound in self.bounds:
            bound.party_name = parties.get(bound.party, "")
            bound.district_name = districts.get(bound.district, "")

    def is_valid(self) -> bool:
        return super().is_valid() and not any(self._row_errors())

    def clean_total_seats(self) -> int | None:
        text = self.cleaned_data["total_seats"]
        return rows.parse_seat_count(text) if text else None

    def clean(self) -> None:
        rules = self.read_rules()
        parties, districts = _kept(self.parties), _kept(self.districts)
        self._check_size(len(parties), len(districts))
        _check_names(parties)
        _check_names(districts)
        values = self.cleaned_data
        self.setup = Setup(
            name=values.get("name", ""),
            date=values.get("date"),
            language=values.get("language", ""),
            preset=values.get("preset", ""),
            rules=rules,
            entry_mode=values.get("entry_mode", ""),
            parties=list(self._parties(parties)),
            districts=[DistrictSetup(line.name, _seats(line), line.id) for line in districts],
            total_seats=values.get("total_seats"),
            list_bounds=[_bound(bound) for bound in self._kept_bounds()],
        )

    def _check_size(self, parties: int, districts: int) -> None:
        try:
            check_size(parties, districts)
        except Refused as refusal:
            self.add_error(None, refusal.message)
        if parties > MAX_PARTIES or districts > MAX_DISTRICTS:
            limits = {"parties": MAX_PARTIES, "districts": format_number(MAX_DISTRICTS)}
            message = gettext(
                "An election has at most %(parties)s parties and %(districts)s districts."
            )
            self.add_error(None, message % limits)

    def _parties(self, lines: list[Line]) -> Iterator[PartySetup]:
        uncoloured = {party.id for party in self.stored.parties if not party.colour}
        for line, proposed in zip(lines, _proposed_colours(lines), strict=True):
            # The field always holds a colour; showing the proposed one does not choose it.
            untouched = line.id in uncoloured and line.colour == proposed
            seats = _seats(line) if self.cleaned_data.get("party_seats_given") else None
            colour = "" if untouched else line.colour
            yield PartySetup(line.name, colour, seats, line.id, line.number, line.short_name)

    def _kept_bounds(self) -> list[Bound]:
        """A bound goes with its party or district."""
        parties = {"", *_names(_kept(self.parties))}
        districts = {"", *_names(_kept(self.districts))}
        return [
            each for each in self.bounds if each.party in parties and each.district in districts
        ]

    def add_refusal(self, refusal: Refused) -> None:
        """Show the workflow's refusal at the field that it names."""
        if row := _ROW_FIELD.match(refusal.field):
            kind, index, column = row[1], int(row[2]), row[3]
            if kind == "list_bounds":
                self._kept_bounds()[index].error = refusal.message
            else:
                line = _kept(self.parties if kind == "parties" else self.districts)[index]
                line.errors["seats" if column == "seats" else "name"] = refusal.message
            return
        field = refusal.field.removeprefix("rules.").replace(".", "_")
        if field != refusal.field and self.setup.preset:
            field = "preset"
        elif field == "quorum":
            field = "quorum_district" if self.cleaned_data["quorum_district"] else "quorum_overall"
        self.add_error(field if field in self.fields else None, refusal.message)

    def _row_errors(self) -> Iterator[tuple[str, str, str]]:
        labels = {"party": gettext("Party %(number)s"), "district": gettext("District %(number)s")}
        for kind, lines in (("party", self.parties), ("district", self.districts)):
            for number, line in enumerate(lines, 1):
                for column, message in line.errors.items():
                    label = line.name or labels[kind] % {"number": number}
                    yield f"{kind}-{line.key}-{column}", label, message
        for number, bound in enumerate(self.bounds, 1):
            if bound.error:
                yield f"bound-{number}", gettext("Bounds on single lists"), bound.error

    def listed_errors(self) -> list[tuple[str, str, str]]:
        """The first errors, each with the id and the label of its field if it has one."""
        listed = [("", "", str(message)) for message in self.non_field_errors()]
        for field in self:
            place = field.auto_id + ("_0" if field.use_fieldset else "")
            listed += [(place, str(field.label), str(message)) for message in field.errors]
        return [*listed, *self._row_errors()][:MOST_ERRORS_LISTED]

    def has_party_marks(self) -> bool:
        return any(line.number or line.short_name for line in self.parties)

    def uses_rare_options(self) -> bool:
        fields = [self[name] for name in RARE_FIELDS]
        return bool(self.bounds) or any(field.value() or field.errors for field in fields)


def _proposed_colours(parties: Sequence[Line | PartySetup]) -> list[str]:
    return proposed_colours(f"{party.name} {party.short_name}" for party in parties)


def _stored_rows(setup: Setup) -> tuple[list[Line], list[Line], list[Bound]]:
    parties = [
        Line(
            str(each.id),
            each.name,
            rows.seats_text(each.seats),
            each.colour or proposed,
            number=each.number,
            short_name=each.short_name,
        )
        for each, proposed in zip(setup.parties, _proposed_colours(setup.parties), strict=True)
    ]
    districts = [
        Line(str(each.id), each.name, rows.seats_text(each.seats)) for each in setup.districts
    ]
    party_keys = {line.name: line.key for line in parties}
    district_keys = {line.name: line.key for line in districts}
    bounds = [
        Bound(
            party_keys[bound["party"]],
            district_keys[bound["district"]],
            rows.seats_text(bound.get("min")),
            rows.seats_text(bound.get("max")),
        )
        for bound in setup.list_bounds
    ]
    return parties, districts, bounds


def _restore_names(lines: list[Line], stored: Sequence[PartySetup | DistrictSetup]) -> None:
    """A field drops an imported name's line breaks and outer spaces; that is no renaming.

    Any other name is a typed one, and loses its invisible characters.
    """
    names = {each.id: each.name for each in stored}
    for line in lines:
        name = names.get(line.id)
        is_untouched = name is not None and re.sub("[\r\n]", "", name).strip() == line.name
        line.name = name if name and is_untouched else visible(line.name)


def _kept(lines: list[Line]) -> list[Line]:
    return [line for line in lines if not line.removed]


def _names(lines: list[Line]) -> dict[str, str]:
    return {line.key: line.name for line in lines}


def _check_names(lines: list[Line]) -> None:
    seen = set()
    for line in lines:
        key = name_key(line.name)
        if not key:
            line.errors["name"] = gettext("Enter a name, or remove this row.")
        elif key in seen:
            line.errors["name"] = gettext("This name is already in the list.")
        seen.add(key)


def _seats(line: Line) -> Seats:
    try:
        return rows.parse_seats(line.seats)
    except ValidationError as error:
        line.errors["seats"] = error.messages[0]
        return 0


def _bound(bound: Bound) -> dict[str, Any]:
    names = {"party": bound.party_name, "district": bound.district_name}
    if not (bound.party and bound.district):
        bound.error = gettext("Choose a party and a district.")
        return names
    try:
        return {**names, **rows.parse_ends(bound.low, bound.high)}
    except ValidationError as error:
        bound.error = error.messages[0]
        return names
