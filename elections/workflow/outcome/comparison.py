"""What a correction changed: two records compared line by line, by id, so renames show as such."""

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from allocation.values.parts import BALLOTS
from elections.records import Change, Record

# The ids of the parties, districts, communes and candidates, in the order of a record's lines.
LineIds = Mapping[str, Sequence[int]]
# A subject, with the ids of its party and district; then, if it has them, commune and candidate.
Fact = tuple[Any, ...]


def changes_between(old: Record, old_ids: LineIds, new: Record, new_ids: LineIds) -> list[Change]:
    before, after = _facts(old, old_ids), _facts(new, new_ids)
    known = before | after
    people = [(fact[1:3], name) for fact, name in known.items() if fact[0] == "candidate"]
    bearers = Counter(people)
    known |= {
        fact: f"{known['position', *fact[1:]]}. {name}"
        for fact, name in known.items()
        if fact[0] == "candidate" and bearers[fact[1:3], name] > 1
    }
    return [
        Change(
            fact[0],
            _text(before.get(fact)),
            _text(after.get(fact)),
            party=known.get(("party", party, None), ""),
            district=known.get(("district", None, district), ""),
            commune=known.get(("commune", None, district, commune, None), ""),
            candidate=known.get(("candidate", party, district, None, candidate), ""),
        )
        for fact in after | before
        if before.get(fact) != after.get(fact)
        for party, district, commune, candidate in [(*fact, None, None)[1:5]]
    ] + _lot_changes(old, new)


def _facts(record: Record, ids: LineIds) -> dict[Fact, Any]:
    election, result = record["election"], record["result"]
    parties, districts = ids["parties"], ids["districts"]
    general = {key: election.get(key) for key in ("name", "date", "language", "total_seats")}
    facts: dict[Fact, Any] = {
        (key, None, None): value for key, value in (general | election.get("rules", {})).items()
    }
    issuer = record["proceedings"].get("issuer") or {}
    facts |= {
        (key, None, None): issuer.get(key) or None for key in ("authority", "legal_basis", "appeal")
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
    for party, line in zip(parties, election["parties"], strict=True):
        facts |= {(key, party, None): line.get(key) for key in ("number", "short_name")}
    return facts | _detailed_facts(record, ids, by_name)


def _detailed_facts(
    record: Record, ids: LineIds, by_name: Mapping[tuple[str, str], int]
) -> dict[Fact, Any]:
    election, facts = record["election"], dict[Fact, Any]()
    standing: dict[int, list[tuple[int, int]]] = {}
    candidates = zip(ids.get("candidates", ()), election.get("candidates", ()), strict=True)
    for index, (pk, each) in enumerate(candidates):
        party, district = by_name["party", each["party"]], by_name["district", each["district"]]
        standing.setdefault(district, []).append((party, pk))
        placing = (record["result"]["candidates"] or {index: {}})[index]
        stated = {key: each.get(key) for key in ("position", "votes", "number", "details")}
        stated |= {"candidate": each["name"], "outcome": placing.get("outcome")}
        facts |= {(key, party, district, None, pk): value for key, value in stated.items()}
    for pk, each in zip(ids.get("communes", ()), election.get("communes", ()), strict=True):
        district = by_name["district", each["district"]]
        stated = {key: each.get(key) for key in BALLOTS}
        if pk > 0:
            stated |= {"commune": each["name"], "number": each.get("id")}
            lists = zip(ids["parties"], each["votes"], strict=True)
            facts |= {("votes", party, district, pk, None): votes for party, votes in lists}
            persons = zip(standing.get(district, ()), each.get("candidate_votes", ()), strict=False)
            facts |= {("votes", party, district, pk, who): n for (party, who), n in persons}
        facts |= {(key, None, district, pk, None): value for key, value in stated.items()}
    return facts


def _lot_changes(old: Record, new: Record) -> list[Change]:
    """Lots are only ever added or made void, so their places in the two records correspond."""
    before = old["proceedings"]["lots"]
    changes = []
    for index, lot in enumerate(new["proceedings"]["lots"]):
        stood = index < len(before) and not before[index]["void"]
        drawn = "; ".join(
            ", ".join(each[key] for key in ("name", "party", "district") if key in each)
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
