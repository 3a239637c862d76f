"""The sheet of our own workbooks that holds all but the table: rules, bounds, colours and lots.

A row is a label in the reader's language, up to four values, and a key that is never translated.
"""

from collections.abc import Iterator, Sequence
from typing import Any

from django.utils.translation import gettext as _

from allocation.presets import PRESETS
from allocation.rules import QUORUM_FIELDS, Rules
from allocation.values.parts import CANDIDATE_STAGE, FORMAT, name_key
from elections.readers.cells.sheet import Flaw, Sheet, text_of
from elections.readers.names import read_text
from elections.readers.outcome import Draft, Refusal
from elections.wording.counts import shorten
from elections.wording.rule_texts import RULE_LABELS

VALUE_COLUMNS = 4
Setting = tuple[str, Sequence[str | int | None]]

_DETAILS = ("name", "date", "language", "total_seats")
_RULES = tuple(key for key in Rules.__dataclass_fields__ if key != "quorum")
_QUORUM = tuple(f"quorum.{key}" for key in QUORUM_FIELDS)
_OF_A_PARTY = ("colour", "number", "short_name")
_LISTED = (*_OF_A_PARTY, "list_bound", "lot", "candidate_lot", "not_final")
TRUTH = dict.fromkeys(("true", "yes", "ja", "oui", "sì", "si"), True)
TRUTH |= dict.fromkeys(("false", "no", "nein", "non"), False)


def labels() -> dict[str, str]:
    return {
        "format": _("File format"),
        "votes_sheet": _("Sheet with the votes"),
        "candidates_sheet": _("Sheet with the candidates"),
        "communes_sheet": _("Sheet with the communes"),
        "name": _("Name of the election"),
        "date": _("Date (year-month-day)"),
        "language": _("Language of the report"),
        "total_seats": _("Total of seats"),
        "preset": _("Preset"),
        **{key: str(RULE_LABELS[key]) for key in _RULES},
        "quorum.district": _("Quorum in a district, in percent"),
        "quorum.overall": _("Overall quorum, in percent"),
        "quorum.overall_basis": _("Basis of the overall quorum"),
        "quorum.combine": _("Quorums to be reached"),
        "colour": _("Colour (party, colour)"),
        "number": _("List number (party, number)"),
        "short_name": _("Short name (party, name)"),
        "candidate_lot": _("Order drawn (lot, party, district, position)"),
        "list_bound": _("Bounds (party, district, least, most)"),
        "lot": _("Drawn by lot (stage, party, district)"),
        "not_final": _("District that is not final"),
    }


def settings_of(document: dict[str, Any], not_final: Sequence[str] = ()) -> Iterator[Setting]:
    """The rows that say all that an election document holds beyond its table."""
    yield from ((key, [document[key]]) for key in _DETAILS if key in document)
    rules = document.get("rules", {})
    for key in _RULES:
        if key in rules:
            yield key, ["true" if rules[key] is True else rules[key]]
    yield from ((f"quorum.{key}", [value]) for key, value in rules.get("quorum", {}).items())
    for bound in document.get("list_bounds", ()):
        yield "list_bound", [bound.get(key) for key in ("party", "district", "min", "max")]
    for number, lot in enumerate(document.get("lots", ()), 1):
        for drawn in lot["drawn"] or [{}]:
            names = [drawn.get("party"), drawn.get("district")]
            if lot["stage"] == CANDIDATE_STAGE:
                yield "candidate_lot", [number, *names, drawn["position"]]
            else:
                yield "lot", [lot["stage"], *names]
    yield from (("not_final", [name]) for name in not_final)
    for party in document["parties"]:
        yield from ((key, [party["name"], str(party[key])]) for key in _OF_A_PARTY if key in party)


class Settings:
    def __init__(self, sheet: Sheet, first_row: int, value_column: int, key_column: int) -> None:
        self.sheet, self.value_column = sheet, value_column
        self.faults: list[str] = []
        self.single: dict[str, tuple[int, str]] = {}
        self.listed: list[tuple[int, str, list[str]]] = []
        for row in sorted(sheet.rows):
            if row >= first_row:
                self._add(row, text_of(sheet.get(row, key_column)).lower())

    @classmethod
    def find(cls, sheet: Sheet) -> "Settings | None":
        for row in sorted(sheet.rows)[:100]:
            columns = {value: column for column, value in sheet.rows[row].items()}
            if FORMAT in columns and "format" in columns:
                return cls(sheet, row, columns[FORMAT], columns["format"])
        return None

    def get(self, key: str) -> str:
        return self.single.get(key, (0, ""))[1]

    def _fault(self, row: int, cause: str) -> None:
        self.faults.append(self.sheet.fault(row, self.value_column, cause))

    def _add(self, row: int, key: str) -> None:
        cells = [self.sheet.get(row, self.value_column + step) for step in range(VALUE_COLUMNS)]
        values = [read_text(text_of(cell)) for cell in cells]
        if not any(values):
            return
        for cell in cells:
            if isinstance(cell, Flaw) and cell.kind in ("formula", "error"):
                self._fault(row, cell.cause())
        if key in _LISTED:
            self.listed.append((row, key, values))
        elif key not in labels():
            self._fault(row, _("The row’s key, “%(key)s”, is not known.") % {"key": shorten(key)})
        elif self.single.setdefault(key, (row, values[0]))[0] != row:
            self._fault(row, _("“%(name)s” appears twice.") % {"name": key})

    def apply(self, draft: Draft) -> None:
        document = draft.document
        document |= {key: self.get(key) for key in _DETAILS if self.get(key)}
        if "total_seats" in self.single:
            document["total_seats"] = _whole(self.get("total_seats"))
        if rules := self._rules():
            document["rules"], draft.has_rules = rules, True
            document.setdefault("name", "")
        parties = {name_key(party["name"]): party for party in document["parties"]}
        districts = {name_key(each["name"]): each["name"] for each in document["districts"]}
        lots: dict[tuple[str, str], list[dict[str, Any]]] = {}
        for _row, key, (first, second, third, fourth) in self.listed:
            if key in _OF_A_PARTY and name_key(first) in parties:
                parties[name_key(first)][key] = second
            elif key == "not_final" and name_key(first) in districts:
                draft.not_final.append(districts[name_key(first)])
            elif key == "list_bound":
                ends = {
                    end: _whole(text) for end, text in (("min", third), ("max", fourth)) if text
                }
                bound = {"party": first, "district": second, **ends}
                document.setdefault("list_bounds", []).append(bound)
            elif key == "lot":
                drawn = {k: name for k, name in (("party", second), ("district", third)) if name}
                lots.setdefault((first, ""), []).extend([drawn] if drawn else [])
            elif key == "candidate_lot":
                place = {"party": second, "district": third, "position": _whole(fourth)}
                lots.setdefault((CANDIDATE_STAGE, first), []).append(place)
        if lots:
            document["lots"] = [
                {"stage": stage, "drawn": drawn} for (stage, _n), drawn in lots.items()
            ]
        draft.empty_means_not_entered = True
        if self.faults:
            raise Refusal(*self.faults)

    def _rules(self) -> dict[str, Any]:
        rules: dict[str, Any] = {key: self.get(key).lower() for key in _RULES if self.get(key)}
        if "district_winner" in rules:
            rules["district_winner"] = TRUTH.get(rules["district_winner"], rules["district_winner"])
        quorum = {key[7:]: self.get(key).rstrip(" %").lower() for key in _QUORUM if self.get(key)}
        preset = self.get("preset").lower()
        if preset and preset not in PRESETS:
            self._fault(self.single["preset"][0], unknown_preset(preset))
        elif preset:
            rules = PRESETS[preset].rules | rules
        if quorum:
            rules["quorum"] = rules.get("quorum", {}) | quorum
        return rules


def unknown_preset(name: str) -> str:
    return _("“%(name)s” is not a preset. The presets are %(known)s.") % {
        "name": shorten(name),
        "known": ", ".join(PRESETS),
    }


def _whole(text: str) -> int | str:
    """Anything else is left as it is, for the engine to refuse by name."""
    return int(text) if text.isascii() and text.isdigit() and len(text) < 20 else text
