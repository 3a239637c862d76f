"""The returning officer's decisions about one protocol."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from elections.forms.decisions import DecisionForm, ExcuseForm, reason_field
from elections.forms.entry import FigureField, figure_in_words
from elections.workflow.changes.figures import NOT_ENTERED, Figure
from elections.workflow.counting.differences import Difference


class SettleForm(ExcuseForm, DecisionForm):
    """For each difference: the first entry, the second, or a third figure. None is preselected."""

    def __init__(self, differences: Sequence[Difference], *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.differences = differences
        for difference in differences:
            line = difference.line
            self.fields[line.field] = forms.ChoiceField(
                label=str(line),
                choices=[(choice, choice) for choice in ("first", "second", "other")],
                error_messages={"required": _("Choose the figure that is on the protocol.")},
            )
            self.fields[f"other-{line.key}"] = FigureField(str(line))
        self.fields["reason"] = reason_field(
            _("How you established the right figures. It is printed in the report.")
        )
        self.figures: dict[str, Figure] = {}

    def clean(self) -> None:
        for difference in self.differences:
            key = difference.line.key
            choice = self.cleaned_data.get(difference.line.field)
            other = self.cleaned_data.get(f"other-{key}")
            if choice is None or other is None:
                continue
            if choice == "other" and other is NOT_ENTERED:
                self.add_error(
                    f"other-{key}", _("Enter the votes, or a dash if the list does not stand.")
                )
            elif choice != "other" and other is not NOT_ENTERED:
                self.add_error(
                    f"other-{key}",
                    _("You chose one of the entries and also typed a figure. Keep only one."),
                )
            else:
                self.figures[key] = other if choice == "other" else getattr(difference, choice)

    def rows(self) -> list[dict[str, Any]]:
        return [
            {
                "choice": self[difference.line.field],
                "other": self[f"other-{difference.line.key}"],
                "first": figure_in_words(difference.first),
                "second": figure_in_words(difference.second),
            }
            for difference in self.differences
        ]


class ReopenForm(DecisionForm):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["reason"] = reason_field(_("It is kept in the log, with your name."))
