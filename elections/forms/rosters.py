"""Communes and candidates as they are pasted, uploaded, or corrected in one district's table."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from allocation.values.parts import name_key
from elections.forms.decisions import DecisionForm
from elections.forms.setup_rows import posted_rows
from elections.models import Candidate, Commune, District, Party
from elections.readers.cells.delimited import read_delimited
from elections.readers.figures.table import Table
from elections.readers.formats.rosters import has_headings, read_roster
from elections.readers.intake import read_sheets
from elections.readers.limits import check_file_size
from elections.readers.outcome import Refusal
from elections.wording.counts import shorten
from elections.wording.inert import visible
from elections.workflow.changes.errors import Refused
from elections.workflow.preparation.rosters import Member

MOST_FAULTS_SHOWN = 12


class RosterForm(DecisionForm):
    """After `is_valid()`, `roster` has the members, and `warnings` what was not read."""

    text = forms.CharField(
        label=_("Paste the list"),
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 6, "spellcheck": "false"}),
    )
    file = forms.FileField(label=_("Or choose a workbook or CSV file"), required=False)

    def __init__(
        self,
        kind: str,
        parties: Sequence[Party],
        districts: Sequence[District],
        *args: Any,
        **options: Any,
    ) -> None:
        super().__init__(*args, **options)
        self.kind, self.districts = kind, {name_key(each.name): each.pk for each in districts}
        self.parties = _party_ids(parties)
        self.roster: dict[int, list[Member]] = {}
        self.warnings: list[str] = []

    def clean(self) -> None:
        try:
            self._read(Table(self._sheet()))
        except Refusal as refusal:
            for fault in refusal.faults[:MOST_FAULTS_SHOWN]:
                self.add_error(None, fault)

    def _sheet(self) -> Any:
        text, file = self.cleaned_data.get("text", ""), self.cleaned_data.get("file")
        if bool(text.strip()) == bool(file):
            raise Refusal(gettext("Either paste a list or choose a file."))
        check_file_size(file.size if file else len(text))
        # Pasted names and details are full of commas.
        separator = next((sign for sign in "\t;" if sign in text), "")
        sheets = read_sheets(file.read()) if file else [read_delimited(text, separator)]
        headed = [sheet for sheet in sheets if has_headings(sheet, self.kind)]
        if len(found := headed or [sheet for sheet in sheets if sheet.rows]) != 1:
            raise Refusal(gettext("The file must have exactly one sheet with such a list."))
        return found[0]

    def _read(self, table: Table) -> None:
        for row in read_roster(table, self.kind):
            district = self.districts.get(name_key(row.district), 0)
            party = self.parties.get(_party_key(row.party), 0)
            for role, name, pk in ("district", row.district, district), ("party", row.party, party):
                if name and not pk:
                    cause = gettext("“%(name)s” is not in the set-up.") % {"name": shorten(name)}
                    table.fault(row.cells[role], cause)
            member = Member(
                visible(row.name), visible(row.code), party, row.place, visible(row.details)
            )
            self.roster.setdefault(district, []).append(member)
        if table.faults or not self.roster:
            raise Refusal(*table.faults or [gettext("The list is empty.")])
        self.warnings = table.warnings


def _party_key(text: str) -> str:
    return name_key(text).lstrip("0")


def _party_ids(parties: Sequence[Party]) -> dict[str, int]:
    """By name; and by short name or list number, where only one party has it."""
    marks: dict[str, set[int]] = {}
    for party in parties:
        for text in filter(None, (party.short_name, party.list_number)):
            marks.setdefault(_party_key(text), set()).add(party.pk)
    found = {key: ids.pop() for key, ids in marks.items() if len(ids) == 1}
    return found | {_party_key(party.name): party.pk for party in parties}


@dataclass(frozen=True)
class MemberRow:
    """As typed. For a commune, `place` only orders the rows."""

    id: str
    place: str
    name: str
    code: str
    details: str = ""
    party: str = ""
    is_removed: bool = False

    @classmethod
    def of(cls, row: Commune | Candidate) -> "MemberRow":
        if isinstance(row, Commune):
            return cls(str(row.pk), str(row.position + 1), row.name, row.code)
        return cls(str(row.pk), str(row.place), row.name, row.code, row.details, str(row.party_id))


def posted_members(data: QueryDict) -> list[MemberRow]:
    removed = set(data.getlist("removed"))
    rows = posted_rows(data, "member", ("id", "place", "name", "code", "details", "party"))
    return [
        MemberRow(pk, place, visible(name), visible(code), visible(details), party, pk in removed)
        for pk, place, name, code, details, party in rows
    ]


def members_of(rows: Sequence[MemberRow]) -> list[Member]:
    """Raises `Refused`."""
    members = []
    for row in (row for row in rows if not row.is_removed):
        if not (place := _whole(row.place)):
            cause = gettext("“%(text)s” is not a position. Write a whole number from 1.")
            raise Refused(f"{row.name}: {cause % {'text': shorten(row.place)}}")
        members.append(
            Member(row.name, row.code, _whole(row.party), place, row.details, _whole(row.id))
        )
    return sorted(members, key=lambda member: member.place)


def _whole(text: str) -> int:
    return int(text) if text.isascii() and text.isdigit() and len(text) < 16 else 0
