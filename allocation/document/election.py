"""The checked fields of an `Election`."""

import datetime
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from allocation.document.candidates import read_candidates
from allocation.document.communes import read_communes
from allocation.document.lots import read_lots
from allocation.document.names import Known, read_cell, read_name
from allocation.rules import Rules
from allocation.values import fields
from allocation.values.fields import (
    read_choice,
    read_label,
    read_list,
    read_object,
    read_span,
    read_text,
    refusal,
)
from allocation.values.messages import InvalidInput, Message, _
from allocation.values.numerals import Number
from allocation.values.parts import (
    FORMAT,
    LANGUAGES,
    District,
    ListBound,
    Party,
    name_key,
    positions,
)

_REQUIRED = ("format", "parties", "districts", "votes")
# The fields that refer to parties and districts by name.
_REFERRING = ("list_bounds", "candidates", "communes", "lots")
_OPTIONAL = ("name", "date", "language", "rules", "total_seats", *_REFERRING)


def read_document(document: object) -> dict[str, Any]:
    if isinstance(document, Mapping) and "format" in document:
        read_choice(document["format"], "format", (FORMAT,))
    entry = read_object(document, "", _REQUIRED, _OPTIONAL + fields.IGNORED_KEYS)
    parties = _read_parties(entry["parties"])
    districts = _read_districts(entry["districts"])
    checked: dict[str, Any] = {
        "name": read_text(entry.get("name", ""), "name"),
        "parties": parties,
        "districts": districts,
        "votes": _read_votes(entry["votes"], parties, districts),
        "rules": Rules.from_dict(entry.get("rules", {})),
        "total_seats": _read_total(entry, parties, districts),
    }
    if "date" in entry:
        checked["date"] = _read_date(entry["date"])
    if "language" in entry:
        checked["language"] = read_choice(entry["language"], "language", LANGUAGES)
    _check_rules_apply(checked["rules"], parties, districts)
    if any(key in entry for key in _REFERRING):
        known = {"party": positions(parties), "district": positions(districts)}
        checked["list_bounds"] = _read_list_bounds(entry.get("list_bounds", []), known)
        candidates = read_candidates(entry.get("candidates", []), known, checked["votes"])
        checked["candidates"] = candidates
        checked["communes"] = read_communes(entry.get("communes", []), known, checked)
        checked |= read_lots(entry.get("lots", []), known, candidates)
    return checked


def named_entries(
    value: object, field: str, most: int, required: Sequence[str], optional: Sequence[str] = ()
) -> Iterator[tuple[str, Mapping[str, Any]]]:
    if not read_list(value, field, most):
        raise refusal(field, _("At least one entry is needed."))
    seen = set()
    for index, item in enumerate(read_list(value, field)):
        place = f"{field}[{index}]"
        entry = read_object(item, place, required, optional)
        key = name_key(read_name(entry, place))
        if key in seen:
            raise refusal(f"{place}.name", _("The name %(value)s appears twice."), entry["name"])
        seen.add(key)
        yield place, entry


def _read_parties(value: object) -> tuple[Party, ...]:
    optional = "seats", "colour", "number", "short_name"
    entries = named_entries(value, "parties", fields.MAX_PARTIES, ("name",), optional)
    parties = tuple(
        Party(
            entry["name"],
            read_span(entry["seats"], f"{place}.seats") if "seats" in entry else None,
            _read_colour(entry["colour"], f"{place}.colour") if "colour" in entry else None,
            read_label(entry["number"], f"{place}.number") if "number" in entry else None,
            read_text(entry["short_name"], f"{place}.short_name")
            if "short_name" in entry
            else None,
        )
        for place, entry in entries
    )
    without = [i for i, party in enumerate(parties) if party.seats is None]
    if 0 < len(without) < len(parties):
        template = _("Give seats for all parties or for none. They are missing for %(names)s.")
        names = [parties[i].name for i in without]
        raise refusal(f"parties[{without[0]}].seats", template, names=names)
    return parties


def _read_districts(value: object) -> tuple[District, ...]:
    return tuple(
        District(entry["name"], read_span(entry["seats"], f"{place}.seats"))
        for place, entry in named_entries(
            value, "districts", fields.MAX_DISTRICTS, ("name", "seats")
        )
    )


def _read_colour(value: object, field: str) -> str:
    if not re.fullmatch("#[0-9a-fA-F]{6}", colour := read_text(value, field)):
        raise refusal(field, _("%(value)s is not a colour such as #1f62b0."), value)
    return colour


def _read_date(value: object) -> datetime.date:
    if re.fullmatch("[0-9]{4}-[0-9]{2}-[0-9]{2}", text := read_text(value, "date")):
        with suppress(ValueError):
            return datetime.date.fromisoformat(text)
    raise refusal("date", _("%(value)s is not a date such as 2006-02-12."), value)


def _read_votes(
    value: object, parties: Sequence[Party], districts: Sequence[District]
) -> tuple[tuple[Number | None, ...], ...]:
    rows = read_list(value, "votes")
    if len(rows) != len(parties):
        template = _("Expected one row per party (%(expected)s), found %(found)s.")
        raise refusal("votes", template, expected=len(parties), found=len(rows))

    def read_count(count: object, i: int, j: int) -> Number:
        try:
            return fields.read_number(count, f"votes[{i}][{j}]")
        except InvalidInput as error:
            message = Message(
                _("%(party)s in %(district)s: %(fault)s"),
                party=parties[i].name,
                district=districts[j].name,
                fault=error.message,
            )
            raise InvalidInput(error.field, message) from None

    votes, limit = [], fields.NUMBER_LIMIT
    for i, row in enumerate(rows):
        if len(read_list(row, f"votes[{i}]")) != len(districts):
            template = _("Expected one count per district (%(expected)s), found %(found)s.")
            raise refusal(f"votes[{i}]", template, expected=len(districts), found=len(row))
        counts = [
            n if n is None or (type(n) is int and 0 <= n < limit) else read_count(n, i, j)
            for j, n in enumerate(row)
        ]
        votes.append(tuple(counts))
    return tuple(votes)


def _read_total(
    entry: Mapping[str, Any], parties: Sequence[Party], districts: Sequence[District]
) -> int:
    fixed = all(district.seats.is_fixed for district in districts)
    in_districts = sum(district.seats.low for district in districts)
    if "total_seats" in entry:
        total = fields.read_seats(entry["total_seats"], "total_seats")
        if fixed and total != in_districts:
            template = _("The districts' seats add up to %(found)s, not to %(total)s.")
            raise refusal("total_seats", template, found=in_districts, total=total)
    elif fixed:
        total = fields.read_seats(in_districts, "districts")
    else:
        template = _("The total of seats is needed when a district's seats are a range.")
        raise refusal("total_seats", template)
    if all(party.seats and party.seats.is_fixed for party in parties):
        in_parties = sum(party.seats.low for party in parties if party.seats)
        if in_parties != total:
            template = _("The parties' seats add up to %(found)s, the districts' to %(total)s.")
            raise refusal("parties", template, found=in_parties, total=total)
    return total


def _check_rules_apply(
    rules: Rules, parties: Sequence[Party], districts: Sequence[District]
) -> None:
    for key in ("upper_method", "quorum", "district_winner"):
        if parties[0].seats is not None and getattr(rules, key):
            template = _(
                "A quorum, a method for the upper apportionment and the district winner's "
                "guarantee apply only when the parties' seats are calculated, not given."
            )
            raise refusal(f"rules.{key}", template)
    ranged = [district.name for district in districts if not district.seats.is_fixed]
    if ranged and rules.votes_per_voter == "district_seats":
        template = _("Voter numbers need fixed seats, but there is a range for %(names)s.")
        raise refusal("rules.votes_per_voter", template, names=ranged)


def _read_list_bounds(value: object, known: Known) -> tuple[ListBound, ...]:
    bounds = {}
    for index, item in enumerate(read_list(value, "list_bounds")):
        field = f"list_bounds[{index}]"
        entry = read_object(item, field, ("party", "district"), ("min", "max"))
        party, district = read_cell(entry, field, known)
        if (party, district) in bounds:
            template = _("%(party)s in %(district)s has bounds twice.")
            raise refusal(field, template, party=entry["party"], district=entry["district"])
        bounds[party, district] = ListBound(party, district, fields.read_ends(entry, field))
    return tuple(bounds.values())
