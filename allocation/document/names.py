"""Names that a document gives, and names by which it refers to a party or district."""

from collections.abc import Mapping
from typing import Any

from allocation.values.fields import read_text, refusal
from allocation.values.messages import _
from allocation.values.parts import Cell, name_key

# For "party" and for "district": the position of each name.
Known = Mapping[str, Mapping[str, int]]


def read_name(entry: Mapping[str, Any], field: str) -> str:
    if not name_key(name := read_text(entry["name"], f"{field}.name")):
        raise refusal(f"{field}.name", _("The name is empty."))
    return name


def read_position(entry: Mapping[str, Any], field: str, key: str, known: Known) -> int:
    name = read_text(entry[key], f"{field}.{key}")
    if (position := known[key].get(name_key(name))) is None:
        template = (
            _("There is no party %(value)s.")
            if key == "party"
            else _("There is no district %(value)s.")
        )
        raise refusal(f"{field}.{key}", template, name)
    return position


def read_cell(entry: Mapping[str, Any], field: str, known: Known) -> Cell:
    party, district = (read_position(entry, field, key, known) for key in ("party", "district"))
    return party, district
