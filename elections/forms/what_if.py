"""A scratch copy of an election's counts and rules. It lives in this form and is never stored."""

import hashlib
import json
from collections.abc import Container
from dataclasses import dataclass
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from allocation import Election, InvalidInput
from allocation.values.numerals import Number, write_count
from allocation.values.parts import Cell
from elections.analysis.grids import count_name
from elections.forms.rules import RulesForm, preset_choices, rule_values
from elections.wording.counts import Blank, CountError, count_text, parse_typed_count
from elections.wording.formatting import say

# These rules shape the upper apportionment, which given party seats replace.
UPPER_RULES = ("upper_method", "quorum", "district_winner")


@dataclass(frozen=True)
class CountField:
    name: str
    text: str
    original: str
    label: str
    error: str = ""
    is_changed: bool = False


class WhatIfForm(RulesForm):
    """Counts are read straight from the data: a Django field for each of 20,000 would be slow."""

    layout = forms.CharField(widget=forms.HiddenInput)

    def __init__(self, election: Election, data: QueryDict | dict[str, Any] | None = None) -> None:
        super().__init__(data, initial=self.start(election))
        self.election = election
        self.counts: dict[Cell, Number | None] = {}
        self.count_errors: dict[Cell, str] = {}
        self.scratch: Election | None = None
        self.fields["preset"].label = _("Rules")
        self.fields["preset"].choices = [  # type: ignore[attr-defined]
            ("", _("As set below")),
            *preset_choices()[1:-1],
        ]

    @staticmethod
    def start(election: Election) -> dict[str, Any]:
        """The form's values for the election as it is."""
        names = [[line.name for line in side] for side in (election.parties, election.districts)]
        layout = hashlib.sha256(json.dumps(names).encode()).hexdigest()
        return rule_values(election.rules.to_dict()) | {"layout": layout}

    def count_field(
        self, party: int, district: int, not_entered: Container[object] = ()
    ) -> CountField:
        name, count = count_name(party, district), self.election.votes[party][district]
        blank = Blank.NOT_ENTERED if (party, district) in not_entered else Blank.DOES_NOT_STAND
        original = count_text(blank if count is None else count)
        return CountField(
            name,
            self.data.get(name, original),
            original,
            _("%(party)s in %(district)s") % self.election.names((party, district)),
            self.count_errors.get((party, district), ""),
            (party, district) in self.counts,
        )

    @property
    def faulty_counts(self) -> list[CountField]:
        return [self.count_field(*cell) for cell in self.count_errors]

    def clean(self) -> None:
        self._read_counts()
        rules = self.read_rules() | {"candidate_ties": self.election.rules.candidate_ties}
        if self.count_errors:
            self.add_error(None, _("Some counts cannot be read."))
        if self.errors:
            return
        if self.election.party_seats_given:
            rules = {key: value for key, value in rules.items() if key not in UPPER_RULES}
        document: dict[str, Any] = self.election.to_dict() | {"rules": rules}
        for (party, district), count in self.counts.items():
            document["votes"][party][district] = None if count is None else write_count(count)
        try:
            if not self.counts and rule_values(rules) == self._rules_as_a_form_gives_them():
                self.scratch = self.election
            else:
                # Any change makes a different election, in which the real lots mean nothing.
                self.scratch = Election.from_dict(document | {"lots": []})
        except InvalidInput as refusal:
            self.add_error(None, say(refusal.message))

    def _rules_as_a_form_gives_them(self) -> dict[str, Any]:
        """The form drops settings that have no effect, such as the basis of an absent quorum."""
        untouched = RulesForm(self.initial)
        untouched.full_clean()
        return rule_values(untouched.read_rules())

    def _read_counts(self) -> None:
        for party, row in enumerate(self.election.votes):
            for district, original in enumerate(row):
                text = self.data.get(count_name(party, district))
                try:
                    count = original if text is None else _read_count(text, original)
                except CountError as fault:
                    self.count_errors[party, district] = str(fault)
                    continue
                if count != original:
                    self.counts[party, district] = count


def _read_count(text: str, original: Number | None) -> Number | None:
    """A count, a dash, or a change such as +120 or -50. An empty cell stays as it is."""
    text = text.strip()
    direction = {"+": 1, "-": -1, "−": -1}.get(text[:1]) if text[-1:].isdigit() else None
    count = parse_typed_count(text[1:] if direction else text)
    if isinstance(count, Blank):
        return original if count is Blank.NOT_ENTERED else None
    if direction is None:
        return count
    if (changed := (original or 0) + direction * count) < 0:
        raise CountError(_("“%(text)s” takes away more votes than the list has.") % {"text": text})
    return changed
