"""Populations, and the rule by which they give the districts their seats."""

from django import forms
from django.utils.translation import gettext_lazy as _

from allocation import InvalidInput, Population
from allocation.values.fields import MAX_SEATS
from elections.forms.decisions import DecisionForm
from elections.forms.text import TextField
from elections.readers.formats.populations import population_document
from elections.readers.intake import read_sheets
from elections.readers.outcome import Refusal
from elections.wording.formatting import say
from elections.wording.rule_texts import METHOD_NAMES, POPULATION_METHODS


def _seats(label: object, least: int) -> forms.IntegerField:
    widget = forms.TextInput({"class": "short number", "inputmode": "numeric"})
    return forms.IntegerField(label=label, min_value=least, max_value=MAX_SEATS, widget=widget)  # type: ignore[arg-type]


class PopulationForm(DecisionForm):
    """After `is_valid()`, `population` is what was typed."""

    populations = TextField(
        label=_("Districts and their populations"),
        help_text=_(
            "One on each line. Paste two columns of a spreadsheet, or type them like this: "
            "North; 12345. Your law says whether residents, citizens or voters count."
        ),
        max_length=200_000,
        widget=forms.Textarea({"rows": 10, "spellcheck": "false"}),
    )
    total_seats = _seats(_("Total of seats"), 1)
    method = forms.ChoiceField(
        label=_("Method"),
        choices=[("", _("Choose…")), *POPULATION_METHODS.items(), *METHOD_NAMES.items()],
    )
    minimum = _seats(_("Fewest seats of a district"), 0)

    def clean(self) -> None:
        if self.errors:
            return
        values = self.cleaned_data
        try:
            document = population_document(read_sheets(values["populations"].encode())[0])
            rule = {key: values[key] for key in ("total_seats", "method", "minimum")}
            self.population = Population.from_dict(document | rule)
        except Refusal as refusal:
            self.add_error("populations", forms.ValidationError(refusal.faults))
        except InvalidInput as error:
            self.add_error("populations", say(error.message))
