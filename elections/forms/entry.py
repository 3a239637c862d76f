"""A district's figures, as they are typed from its paper protocol."""

from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from elections.forms.decisions import DecisionForm, RevisionField
from elections.models import Party
from elections.wording import counts
from elections.wording.counts import Blank, Count
from elections.wording.formatting import format_number
from elections.workflow.changes.figures import DOES_NOT_STAND, NOT_ENTERED, Figure, total_of
from elections.workflow.counting.entry import Task

# Longer than any count with its separators.
MOST_CHARACTERS_KEPT = 200


def figure_in_words(figure: Figure) -> str:
    if figure is DOES_NOT_STAND:
        return _("Does not stand")
    return _("Not entered yet") if figure is NOT_ENTERED else format_number(figure)


def field_name(party: Party) -> str:
    return f"party-{party.pk}"


class FigureField(forms.Field):
    def __init__(self, label: str) -> None:
        super().__init__(label=label, required=False)

    def widget_attrs(self, widget: forms.Widget) -> dict[str, str]:
        return {"class": "number", "autocomplete": "off"}

    def to_python(self, value: Any) -> Figure:
        try:
            return counts.parse_typed_count(value or "")
        except counts.CountError as error:
            raise forms.ValidationError(str(error)) from None


class EntryForm(DecisionForm):
    overrule = RevisionField(required=False)

    def __init__(self, parties: Sequence[Party], *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.parties = parties
        self.fields |= {field_name(party): FigureField(party.name) for party in parties}
        self.fields["check_total"] = FigureField(_("Total on the protocol"))

    @staticmethod
    def prefilled(task: Task) -> dict[str, str]:
        typed = {f"party-{pk}": counts.count_text(figure) for pk, figure in task.figures.items()}
        if task.check_total is not None:
            typed["check_total"] = counts.count_text(task.check_total)
        return typed

    def clean_check_total(self) -> Count | None:
        total: Figure = self.cleaned_data["check_total"]
        return None if isinstance(total, Blank) else total

    def demand_every_figure(self) -> None:
        self.is_valid()
        for name in map(field_name, self.parties):
            if self.cleaned_data.get(name) is NOT_ENTERED:
                self.add_error(name, _("Enter the votes, or a dash if the list does not stand."))

    def typed(self) -> dict[str, str]:
        names = [*map(field_name, self.parties), "check_total"]
        return {name: self.data.get(name, "")[:MOST_CHARACTERS_KEPT] for name in names}

    def figures(self) -> Mapping[int, Figure]:
        """What could not be read counts as not entered."""
        return {
            party.pk: self.cleaned_data.get(field_name(party), NOT_ENTERED)
            for party in self.parties
        }

    def total(self) -> Count:
        return total_of(self.figures().values())

    def rows(self) -> list[tuple[Party, forms.BoundField]]:
        return [(party, self[field_name(party)]) for party in self.parties]
