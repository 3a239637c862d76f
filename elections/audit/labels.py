"""The logged fields and their values, in the words of the active language."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from typing import Any

from django.utils import timezone
from django.utils.translation import get_language_info, gettext_lazy, pgettext
from django.utils.translation import gettext as _

from allocation.presets import PRESETS
from allocation.values.parts import LANGUAGES
from elections.models import DistrictState, EntryMode, Role
from elections.wording.formatting import format_number, say
from elections.wording.protocols import figure_name
from elections.wording.rule_texts import RULE_LABELS, method_name

# An audit key, such as "party:3" -> the name that it had.
Names = Mapping[str, str]

LINES = ("party", "district", "commune", "candidate")

LABELS = {
    "name": gettext_lazy("Name"),
    "date": gettext_lazy("Date"),
    "language": gettext_lazy("Language of the report"),
    "preset": gettext_lazy("Preset"),
    "rules": gettext_lazy("Rules"),
    "total_seats": gettext_lazy("Seats in all"),
    "list_bounds": gettext_lazy("Bounds on lists"),
    "entry_mode": gettext_lazy("Entry"),
    "position": gettext_lazy("Position"),
    "place": gettext_lazy("Position"),
    "code": gettext_lazy("Number"),
    "details": gettext_lazy("Details"),
    "list_number": gettext_lazy("List number"),
    "short_name": gettext_lazy("Short name"),
    "colour": gettext_lazy("Colour"),
    "seats": gettext_lazy("Seats"),
    "state": gettext_lazy("State"),
    "check_total": gettext_lazy("Protocol’s total"),
    "role": gettext_lazy("Role"),
    "limits": gettext_lazy("Limited to"),
    "sha256": gettext_lazy("SHA-256 of the file"),
    "drawn_names": gettext_lazy("Drawn"),
    "drawn_at": gettext_lazy("Time of the draw"),
    "manner": gettext_lazy("Manner"),
    "drawn_by": gettext_lazy("Drawn by"),
    "witnesses": gettext_lazy("Witnesses"),
    "record_digest": gettext_lazy("SHA-256 of the record"),
    "pdf_sha256": gettext_lazy("SHA-256 of the PDF"),
    "authority": gettext_lazy("Issuing authority"),
    "legal_basis": gettext_lazy("Legal basis"),
    "appeal": gettext_lazy("Notice of appeal"),
    "signatories": gettext_lazy("Titles of those who sign"),
    "credit": gettext_lazy("Source"),
    "crest_sha256": gettext_lazy("Crest"),
    "certificate": gettext_lazy("SHA-256 of the certificate"),
    "is_rehearsal": gettext_lazy("Rehearsal"),
    "predecessor": gettext_lazy("Previous election"),
    "software": gettext_lazy("Software"),
    **RULE_LABELS,
    "district": gettext_lazy("In a district (per cent)"),
    "overall": gettext_lazy("Overall (per cent)"),
    "overall_basis": gettext_lazy("Overall share of"),
    "combine": gettext_lazy("Thresholds to reach"),
    "display_name": gettext_lazy("Name"),
    "is_administrator": gettext_lazy("Administrator"),
    "is_active": gettext_lazy("May sign in"),
}
RULE_VALUES = {
    "one": gettext_lazy("one"),
    "district_seats": gettext_lazy("as many as the district has seats"),
    "exact": gettext_lazy("exact"),
    "rounded": gettext_lazy("rounded"),
    "voters": gettext_lazy("voters"),
    "votes": gettext_lazy("votes"),
    "any": gettext_lazy("either"),
    "all": gettext_lazy("both"),
    "lot": gettext_lazy("by lot"),
    "list_order": gettext_lazy("by the order of the list"),
}
CHOICES = {
    "entry_mode": dict(EntryMode.choices),
    "state": dict(DistrictState.choices),
    "role": dict(Role.choices),
    "language": {code: get_language_info(code)["name_translated"] for code in LANGUAGES},
    "winner_ties": RULE_VALUES,
    **dict.fromkeys(
        ("votes_per_voter", "voter_numbers", "overall_basis", "combine", "candidate_ties"),
        RULE_VALUES,
    ),
}


def subject_of(key: str, field: str, names: Names) -> str:
    """What a field of a row is called: "A in North", or "North, Seats"."""
    kind, _colon, line = field.partition(":")
    name = names.get(key, key)
    if line:
        cell = {"party": line_name(line, names), "district": name}
        if kind == "second":
            return _("%(party)s in %(district)s, second entry") % cell
        return _("%(party)s in %(district)s") % cell
    label = str(LABELS.get(field, field))
    return f"{name}, {label}" if key.partition(":")[0] in LINES else label


def line_name(line: str, names: Names) -> str:
    """Of a figure's key: a party's id, "c" and a candidate's, "a" and a party's, or a word."""
    number = line[1:] if line[1:].isdigit() and not line.isdigit() else line
    if line == f"c{number}":
        return names.get(f"candidate:{number}", line)
    kind = "additional" if line == f"a{number}" else line
    return figure_name(kind, names.get(f"party:{number}", number))


def value_text(field: str, value: Any, names: Names) -> str:
    if ":" in field:
        if value in (None, ""):
            return _("not entered")
        return _("does not stand") if value == "-" else format_number(value)
    if value is None:
        return pgettext("no value", "none")
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if field == "predecessor":
        pairs = (
            each["name"] + " → " + names.get(f"party:{each['party']}", "–")
            for each in value["parties"]
        )
        return f"{value['name']} ({'; '.join(pairs)})"
    if isinstance(value, list):
        return "; ".join(value_text(field, item, names) for item in value)
    if isinstance(value, dict):
        return ", ".join(_parts(value, names))
    if field == "limits":
        return names.get(value, str(value))
    if field == "drawn_at":
        return f"{timezone.localtime(datetime.fromisoformat(value)):%d.%m.%Y, %H:%M}"
    if field == "date":
        return f"{datetime.fromisoformat(value):%d.%m.%Y}"
    if field == "preset" and value in PRESETS:
        return say(PRESETS[value].title)
    if field in ("seats", "total_seats", "check_total"):
        return format_number(value)
    if field in ("method", "upper_method"):
        return method_name(str(value))
    if field == "position":
        return str(value + 1)
    return str(CHOICES.get(field, {}).get(value, value))


def _parts(value: Mapping[str, Any], names: Names) -> Iterator[str]:
    """A list, a range of seats, a list with its range, or rules."""
    rest = dict(value)
    if rest.pop("position", None):
        yield rest.pop("name")
    if "party" in rest:
        line = {
            kind: names.get(f"{kind}:{given}", given) if isinstance(given, int) else given
            for kind in ("party", "district")
            if (given := rest.pop(kind, None)) is not None
        }
        yield _("%(party)s in %(district)s") % line if "district" in line else str(line["party"])
    if "min" in rest:
        yield _("at least %(seats)s") % {"seats": format_number(rest.pop("min"))}
    if "max" in rest:
        yield _("at most %(seats)s") % {"seats": format_number(rest.pop("max"))}
    for field, item in rest.items():
        yield f"{LABELS.get(field, field)}: {value_text(field, item, names)}"
