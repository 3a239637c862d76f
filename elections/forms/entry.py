"""A commune's or district's figures, as they are typed from its paper protocol."""

from collections.abc import Mapping
from copy import copy
from typing import Any, NamedTuple, cast

from django import forms
from django.utils.translation import gettext as _

from allocation.values.parts import BALLOTS
from elections.forms.decisions import DecisionForm, ExcuseForm, RevisionField
from elections.models import Contest
from elections.wording import counts
from elections.wording.counts import Blank, Count
from elections.wording.formatting import format_number
from elections.workflow.changes.figures import (
    DOES_NOT_STAND,
    NOT_ENTERED,
    Figure,
    figure_text,
    stored_figure,
    total_of,
)
from elections.workflow.changes.lines import Line, Lines
from elections.workflow.counting.checks import failures
from elections.workflow.counting.entry import Task

# Longer than any count with its separators.
MOST_CHARACTERS_KEPT = 200


def figure_in_words(figure: Figure) -> str:
    if figure is DOES_NOT_STAND:
        return _("Does not stand")
    return _("Not entered yet") if figure is NOT_ENTERED else format_number(figure)


class Row(NamedTuple):
    """A line as the page shows it. Django's bound fields would take long over two hundred."""

    field: str
    kind: str
    label: str
    text: str
    error: str = ""
    note: str = ""
    style: str = ""


class FigureField(forms.Field):
    """The pages write its input themselves."""

    def __init__(self, label: str) -> None:
        super().__init__(label=label, required=False)

    def of_line(self, line: Line) -> "FigureField":
        """A copy costs far less than a new field, and a label is worded only if it is shown."""
        field: Any = copy(self)
        field.label = line
        return cast(FigureField, field)

    def to_python(self, value: Any) -> Figure:
        try:
            return counts.parse_typed_count(value or "")
        except counts.CountError as error:
            raise forms.ValidationError(str(error)) from None


class EntryForm(ExcuseForm, DecisionForm):
    overrule = RevisionField(required=False)

    def __init__(self, lines: Lines, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.lines = lines
        total = FigureField(_("Total on the protocol"))
        self.figure_fields = {line.field: total.of_line(line) for line in lines.all}
        # Where ballots are given, they check the sum.
        if lines.has_lists and not lines.has_ballots:
            self.figure_fields["check_total"] = total
        self.fields |= self.figure_fields

    @staticmethod
    def prefilled(lines: Lines, task: Task) -> dict[str, str]:
        fields = {line.key: line.field for line in lines.all} | {"check_total": "check_total"}
        return {
            fields[key]: counts.count_text(stored_figure(text))
            for key, text in task.visible(lines).items()
            if key in fields
        }

    def clean_check_total(self) -> Count | None:
        total: Figure = self.cleaned_data["check_total"]
        return None if isinstance(total, Blank) else total

    def demand_every_figure(self) -> None:
        self.is_valid()
        for line in self.lines.all:
            figure = self.cleaned_data.get(line.field)
            if figure is not None and (fault := self.lines.fault(line, figure)):
                self.add_error(line.field, fault)

    def typed(self) -> dict[str, str]:
        source = self.data if self.is_bound else self.initial
        return {name: source.get(name, "")[:MOST_CHARACTERS_KEPT] for name in self.figure_fields}

    def figures(self) -> dict[str, Figure]:
        """What could not be read counts as not entered."""
        return {line.key: self.cleaned_data.get(line.field, NOT_ENTERED) for line in self.lines.all}

    def total(self) -> Count:
        return total_of(figure for line, figure in self.figures().items() if line.isdigit())

    def notes(self, contest: Contest) -> dict[str, tuple[str, str]]:
        """By field: what the checks say so far, and the style to say it in."""
        lines, notes = self.lines, {}
        texts = {key: figure_text(figure) for key, figure in self.figures().items()}
        agrees = "✓ " + _("Adds up"), "agrees"
        for key, text in lines.additional(texts).items():
            if texts[key]:
                notes[lines.by_key[key[1:]].field] = agrees
            else:
                notes[key] = (
                    _("The total leaves %(count)s") % {"count": format_number(text)},
                    "muted",
                )
        needed = [*BALLOTS[1:], *(str(party.pk) for party in lines.parties)]
        if all(texts.get(key) for key in needed) and DOES_NOT_STAND.value not in map(
            texts.get, BALLOTS
        ):
            notes[BALLOTS[-1]] = agrees
        for failure in failures(contest, lines, texts):
            if line := lines.by_key.get(failure.line):
                notes[line.field] = str(failure), "error-text"
        return notes

    def sections(self, notes: Mapping[str, tuple[str, str]]) -> list[tuple[str, list[Row]]]:
        """The rows under their headings. A plain table has one section, without a heading."""
        lines, typed = self.lines, self.typed()
        errors = self.errors if self.is_bound else {}
        sections: dict[str, list[Row]] = {}
        for line in lines.all:
            error = str(errors[line.field][0]) if line.field in errors else ""
            label = line.label if lines.candidates or not line.party else line.party.name
            note = notes.get(line.field, ("", ""))
            row = Row(line.field, line.kind, label, typed[line.field], error, *note)
            sections.setdefault(self._heading(line), []).append(row)
        return list(sections.items())

    def _heading(self, line: Line) -> str:
        if line.party is None:
            return _("Empty lines of valid ballots") if line.key == BALLOTS[-1] else _("Ballots")
        if self.lines.candidates:
            return _("List %(name)s") % {"name": f"{line.party.list_number} {line.party}".strip()}
        return _("Lists") if self.lines.has_ballots else ""

    def total_rows(self) -> list[Row]:
        if "check_total" not in self.fields:
            return []
        error = "".join(map(str, self.errors.get("check_total", ())))
        label = _("Total on the protocol (optional)")
        return [Row("check_total", "check-total", label, self.typed()["check_total"], error)]
