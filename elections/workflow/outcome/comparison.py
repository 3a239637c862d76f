"""What a correction changed: two records compared line by line, by id, so renames show as such."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from elections.records import Change, Record

# {"parties": [id], "districts": [id]}, in the order of a record's lines.
LineIds = Mapping[str, Sequence[int]]
# A subject, with the ids of its party and district.
Fact = tuple[str, int | None, int | None]


def changes_between(old: Record, old_ids: LineIds, new: Record, new_ids: LineIds) -> list[Change]:
    before, after = _facts(old, old_ids), _facts(new, new_ids)
    known = before | after
    return [
        Change(
            subject,
            _text(before.get(fact)),
            _text(after.get(fact)),
            party=known.get(("party", party, None), ""),
            district=known.get(("district", None, district), ""),
        )
        for fact in after | before
        if before.get(fact) != after.get(fact)
        for subject, party, district in [fact]
    ] + _lot_changes(old, new)


def _facts(record: Record, ids: LineIds) -> dict[Fact, Any]:
    election, result = record["election"], record["result"]
    parties, districts = ids["parties"], ids["districts"]
    general = {key: election.get(key) for key in ("name", "date", "language", "total_seats")}
    facts: dict[Fact, Any] = {
        (key, None, None): value for key, value in (general | election.get("rules", {})).items()
    }
    by_name: dict[tuple[str, str], int] = {}
    for party, line in zip(parties, election["parties"], strict=True):
        facts["party", party, None] = line["name"]
        facts["party_seats", party, None] = _span(line.get("seats"))
        by_name["party", line["name"]] = party
    for district, line in zip(districts, election["districts"], strict=True):
        facts["district", None, district] = line["name"]
        facts["district_seats", None, district] = _span(line["seats"])
        by_name["district", line["name"]] = district
    for bound in election.get("list_bounds", ()):
        cell = by_name["party", bound["party"]], by_name["district", bound["district"]]
        facts["list_bounds", *cell] = _span(bound)
    for party, row in zip(parties, election["votes"], strict=True):
        facts |= {("votes", party, d): votes for d, votes in zip(districts, row, strict=True)}
    for party, row in zip(parties, result["seats"] or (), strict=False):
        facts["seats", party, None] = sum(row)
        facts |= {("seats", party, d): seats for d, seats in zip(districts, row, strict=True)}
    return facts


def _lot_changes(old: Record, new: Record) -> list[Change]:
    """Lots are only ever added or made void, so their places in the two records correspond."""
    before = old["proceedings"]["lots"]
    changes = []
    for index, lot in enumerate(new["proceedings"]["lots"]):
        stood = index < len(before) and not before[index]["void"]
        drawn = "; ".join(
            ", ".join(each[key] for key in ("party", "district") if key in each)
            for each in lot["drawn"]
        )
        if stood and lot["void"]:
            changes.append(Change("lot", drawn, None))
        elif not stood and not lot["void"]:
            changes.append(Change("lot", None, drawn))
    return changes


def _span(seats: Any) -> Any:
    if isinstance(seats, Mapping):
        return f"{seats.get('min', 0)}–{seats.get('max', '∞')}"
    return seats


def _text(value: Any) -> str | None:
    if value is None or isinstance(value, str):
        return value
    return json.dumps(value, sort_keys=True)
