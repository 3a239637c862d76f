"""The candidates of a document."""

from collections.abc import Mapping, Sequence
from typing import Any

from allocation.document.names import Known, read_cell, read_name
from allocation.values import fields
from allocation.values.fields import read_label, read_list, read_object, read_text, refusal
from allocation.values.messages import _
from allocation.values.numerals import Number
from allocation.values.parts import Candidate

_REQUIRED = ("party", "district", "position", "name", "votes")


def read_candidates(
    value: object, known: Known, votes: Sequence[Sequence[Number | None]]
) -> tuple[Candidate, ...]:
    candidates = {}
    for index, item in enumerate(read_list(value, "candidates", fields.MAX_CANDIDATES)):
        field = f"candidates[{index}]"
        entry = read_object(item, field, _REQUIRED, ("number", "details"))
        party, district = read_cell(entry, field, known)
        position = read_place(entry, field)
        names = {"party": entry["party"], "district": entry["district"], "position": position}
        if votes[party][district] is None:
            template = _("%(party)s does not stand in %(district)s, but has a candidate there.")
            raise refusal(field, template, **names)
        if (party, district, position) in candidates:
            template = _("%(party)s in %(district)s has two candidates at position %(position)s.")
            raise refusal(f"{field}.position", template, **names)
        candidates[party, district, position] = Candidate(
            party,
            district,
            position,
            read_name(entry, field),
            fields.read_count(entry["votes"], f"{field}.votes"),
            read_label(entry["number"], f"{field}.number") if "number" in entry else None,
            read_text(entry["details"], f"{field}.details") if "details" in entry else None,
        )
    return tuple(candidates.values())


def read_place(entry: Mapping[str, Any], field: str) -> int:
    position = entry["position"]
    if type(position) is not int or not 1 <= position <= fields.MAX_SEATS:
        template = _("A position on a list is a whole number from 1, not %(value)s.")
        raise refusal(f"{field}.position", template, position)
    return position
