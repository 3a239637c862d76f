"""The rules in the set-up: a preset, or rules of the office's own."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from allocation.presets import PRESETS
from allocation.rules import QUORUM_FIELDS, Rules
from allocation.values.fields import read_number
from allocation.values.messages import InvalidInput
from allocation.values.numerals import write_count
from elections.wording import rule_texts
from elections.wording.formatting import say
from elections.wording.rule_texts import RULE_LABELS

STATIONARY = "stationary"
UNCHOSEN = "unchosen"
NO_RULES_CHOSEN = _("Choose a preset, or rules of your own. The seats depend on them.")
_METHODS = [
    *rule_texts.METHOD_NAMES.items(),
    (STATIONARY, _("Stationary, with a rounding point of your choice")),
]
# static/js/rules.js folds the group away.
METHOD_CHOICES: list[tuple[Any, Any]] = [*_METHODS[:3], (_("Rare methods"), _METHODS[3:])]
# Each method's field, and the field of its rounding point.
ROUNDING_POINTS = {"method": "rounding_point", "upper_method": "upper_rounding_point"}
POINT_HELP = _("From 0 to 1, such as 0.4 or 1/3. A quotient is rounded up beyond this remainder.")


def short_field(label: Any, help_text: Any = "") -> forms.CharField:
    widget = forms.TextInput({"class": "short number", "autocomplete": "off"})
    return forms.CharField(label=label, help_text=help_text, required=False, widget=widget)


def preset_choices() -> list[tuple[str, Any]]:
    titles = [(name, say(preset.title)) for name, preset in PRESETS.items()]
    return [(UNCHOSEN, _("Choose the rules…")), *titles, ("", _("Rules of our own"))]


class RulesForm(forms.Form):
    """With a preset chosen, the other fields are not looked at."""

    preset = forms.ChoiceField(label=_("Preset"), choices=preset_choices, required=False)
    method = forms.ChoiceField(label=RULE_LABELS["method"], choices=METHOD_CHOICES)
    rounding_point = short_field(_("Rounding point"), POINT_HELP)
    upper_method = forms.ChoiceField(
        label=RULE_LABELS["upper_method"],
        help_text=_("The upper apportionment shares all seats among the parties."),
        choices=[("", _("The same method")), *METHOD_CHOICES],
        required=False,
    )
    upper_rounding_point = short_field(_("Rounding point of the upper apportionment"), POINT_HELP)
    votes_per_voter = forms.ChoiceField(
        label=RULE_LABELS["votes_per_voter"],
        choices=rule_texts.VOTES_PER_VOTER.items(),
        widget=forms.RadioSelect,
    )
    voter_numbers = forms.ChoiceField(
        label=RULE_LABELS["voter_numbers"],
        choices=rule_texts.VOTER_NUMBERS.items(),
        widget=forms.RadioSelect,
    )
    quorum_district = short_field(_("Per cent in one district"))
    quorum_overall = short_field(_("Per cent overall"))
    quorum_overall_basis = forms.ChoiceField(
        label=_("Overall means"),
        choices=[("voters", _("of all voters")), ("votes", _("of all votes"))],
    )
    quorum_combine = forms.ChoiceField(
        label=_("If both are set"),
        choices=[("any", _("one is enough")), ("all", _("both are needed"))],
    )
    district_winner = forms.BooleanField(
        label=RULE_LABELS["district_winner"], help_text=rule_texts.DISTRICT_WINNER, required=False
    )
    winner_ties = forms.ChoiceField(
        label=RULE_LABELS["winner_ties"],
        choices=rule_texts.WINNER_TIES.items(),
        widget=forms.RadioSelect,
        required=False,
    )
    candidate_ties = forms.ChoiceField(
        label=RULE_LABELS["candidate_ties"],
        choices=[("lot", _("A lot decides")), ("list_order", _("The order of the list decides"))],
        required=False,
    )

    def quorum_fields(self) -> list[forms.BoundField]:
        return [self[f"quorum_{key}"] for key in QUORUM_FIELDS]

    def clean_preset(self) -> str:
        preset: str = self.cleaned_data["preset"]
        if preset == UNCHOSEN:
            raise forms.ValidationError(NO_RULES_CHOSEN)
        return preset

    def read_rules(self) -> dict[str, Any]:
        """The rules as a document holds them. A fault becomes an error at its field."""
        values = self.cleaned_data
        if values.get("preset") in PRESETS:
            return PRESETS[values["preset"]].rules
        rules = {key: values.get(key) for key in ("votes_per_voter", "voter_numbers")}
        rules["district_winner"] = values.get("district_winner", False)
        if rules["district_winner"]:
            rules["winner_ties"] = values.get("winner_ties") or Rules.winner_ties
        rules["candidate_ties"] = values.get("candidate_ties") or Rules.candidate_ties
        for key, point in ROUNDING_POINTS.items():
            if values.get(key) == STATIONARY:
                fault = _("Enter a number from 0 to 1, such as 0.4 or 1/3.")
                rules[key] = f"{STATIONARY}:{self._number(point, 1, fault)}"
            elif values.get(key):
                rules[key] = values[key]
        quorum = {
            key: self._number(f"quorum_{key}", 100, _("Enter a percentage from 0 to 100."))
            for key in ("district", "overall")
            if values.get(f"quorum_{key}")
        }
        if "overall" in quorum:
            quorum["overall_basis"] = values.get("quorum_overall_basis", "")
            if "district" in quorum:
                quorum["combine"] = values.get("quorum_combine", "")
        return rules | {"quorum": quorum}

    def _number(self, field: str, most: int, fault: Any) -> str:
        """Nothing here reaches 1,000, so a comma can only be a decimal sign."""
        text = self.cleaned_data.get(field, "").replace(",", ".")
        number: int | Fraction | None
        try:
            number = read_number(text.removesuffix("%").strip() if most == 100 else text, field)
        except InvalidInput:
            number = None
        if number is None or number > most:
            self.add_error(field, fault)
            return ""
        return str(write_count(number))


def rule_values(document: Mapping[str, Any]) -> dict[str, Any]:
    """The values of the form's fields for these rules."""
    rules = Rules.from_dict(document)
    quorum = rules.quorum.to_dict() if rules.quorum else {}
    values = {f"quorum_{key}": text or "" for key, text in (QUORUM_FIELDS | quorum).items()}
    for key, point in ROUNDING_POINTS.items():
        method = getattr(rules, key)
        values[key], _colon, values[point] = (method.name if method else "").partition(":")
    return values | {
        "votes_per_voter": rules.votes_per_voter,
        "voter_numbers": rules.voter_numbers,
        "district_winner": rules.district_winner,
        "winner_ties": rules.winner_ties,
        "candidate_ties": rules.candidate_ties,
    }
