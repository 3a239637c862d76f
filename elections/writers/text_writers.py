"""An election as JSON, CSV or BAZI, with a warning for whatever the format cannot hold."""

import csv
import io
import json
from collections.abc import Collection
from contextlib import suppress
from itertools import zip_longest
from typing import Any

from django.utils.translation import gettext as _

import allocation
from allocation import Election
from allocation.values.fields import Span
from allocation.values.numerals import write_count
from elections.readers.cells.decoding import decode
from elections.readers.figures.seats import seats_text
from elections.readers.formats.bazi import DISTRICT_OPTIONS, METHODS
from elections.readers.formats.bazi_meaning import maxima_warning, minima_warning, raised_by_minima
from elections.readers.formats.rules_sheet import labels
from elections.readers.layout.doubts import MOST_LIKELY_SEATS
from elections.readers.names import written_name, written_text
from elections.readers.outcome import Refusal, some_of
from elections.wording.counts import DASH, count_text, shorten, total_of

Written = tuple[bytes, list[str]]

_STATIONARY = {"stationary:0": "adams", "stationary:0.5": "webster", "stationary:1": "jefferson"}


def json_line(value: object) -> str:
    """With letters as they are, and whatever could steer a terminal escaped."""
    text = json.dumps(value, ensure_ascii=False)
    return (
        text
        if text.isprintable()
        else "".join(c if c.isprintable() else json.dumps(c)[1:-1] for c in text)
    )


def write_json(election: Election) -> bytes:
    """A line for each party, district and row of votes."""

    def entry(value: object) -> str:
        if isinstance(value, list):
            return "[\n" + ",\n".join(f"  {json_line(item)}" for item in value) + "\n ]"
        return json_line(value)

    entries = (f' "{key}": {entry(value)}' for key, value in election.to_dict().items())
    return ("{\n" + ",\n".join(entries) + "\n}\n").encode()


def write_csv(election: Election, not_entered: Collection[tuple[int, int]] = ()) -> Written:
    document = election.to_dict()
    districts = document["districts"]
    rows = [
        [_("Party"), *(written_name(each["name"], guard_formulas=True) for each in districts)],
        [_("Seats"), *(seats_text(each["seats"]) for each in districts)],
    ]
    for p, (party, votes) in enumerate(zip(election.parties, election.votes, strict=True)):
        cells = [
            "" if (p, d) in not_entered else DASH if count is None else count_text(count)
            for d, count in enumerate(votes)
        ]
        rows.append([written_name(party.name, guard_formulas=True), *cells])
    if 0 < max(election.counts[0]) <= MOST_LIKELY_SEATS:
        # A total confirms that so small a first party is no second row of seats.
        sums = (total_of(column) for column in zip(*election.counts, strict=True))
        rows.append([_("Total"), *("" if total is None else count_text(total) for total in sums)])
    if election.party_seats_given or "total_seats" in document:
        last = [_("Seats") if election.party_seats_given else _("Total"), str(election.total_seats)]
        last += [
            seats_text(each["seats"]) if "seats" in each else "" for each in document["parties"]
        ]
        rows = [[*row, cell] for row, cell in zip_longest(rows, last, fillvalue="")]
    text = io.StringIO()
    # A name with a semicolon or a comma is quoted, as Excel may part fields by either.
    risky = any(";" in cell for row in rows for cell in row)
    csv.writer(text, quoting=csv.QUOTE_ALL if risky else csv.QUOTE_MINIMAL).writerows(rows)
    lost = [
        key for key, value in document["rules"].items() if (key, value) != ("method", "webster")
    ]
    lost += [key for key in ("list_bounds", "lots", "date", "language") if key in document]
    return text.getvalue().encode("utf-8-sig"), _cannot_hold("CSV", lost, election)


def write_bazi(election: Election) -> Written:
    document, warnings = election.to_dict(), list[str]()
    rules = document["rules"]
    by_seats = rules.get("votes_per_voter") == "district_seats"
    method = _STATIONARY.get(rules["method"], rules["method"])
    keyword = next((name for name, meaning in METHODS.items() if meaning == method), None)
    if not keyword and "/" not in method:
        keyword = f"r={method.partition(':')[2]}"
    lines = [f"=TITEL= {_bazi_text(election.name)}"]
    lines += [f"=METHODE= {keyword}"] if keyword else []
    lines += [
        f"=EINGABE= Liste, Stimmen, {'min..max' if election.list_bounds else '---'}",
        f"=DISTRIKTOPTION= {'NZZ' if by_seats else 'biprop'}",
    ]
    lines += _bazi_districts(election, warnings)
    if any(None in row for row in election.votes):
        lines.append("=INFO= " + _("The parties, in their order:"))
        lines += [_bazi_party(party.name) for party in election.parties]
    held: dict[str, Any] = DISTRICT_OPTIONS["nzz"] if by_seats else {}
    lost = [key for key in rules if key not in held and (key != "method" or not keyword)]
    lost += ["party_seats"] if election.party_seats_given else []
    lost += [key for key in ("lots", "date", "language") if key in document]
    if by_seats and rules.get("voter_numbers") != "rounded":
        warnings.append(_("BAZI rounds voter numbers (voter_numbers); this election does not."))
    if any(bound.seats.high is not None for bound in election.list_bounds):
        warnings.append(maxima_warning())
    if not election.party_seats_given and (raised := raised_by_minima(election)[0]):
        warnings.append(minima_warning(raised))
    text = "\r\n".join([*lines, "=ENDE=", ""])
    data = _in_latin1(text) or f"=KODIERUNG= UTF-8\r\n{text}".encode()
    return data, warnings + _cannot_hold("BAZI", lost, election)


def _in_latin1(text: str) -> bytes | None:
    """The text in BAZI's own encoding, if it fits and is read back the same."""
    data = text.encode("latin-1", errors="replace")
    with suppress(Refusal):
        if decode(data) == text:
            return data
    return None


def _bazi_text(name: str) -> str:
    return written_text(name, also='"')


def _bazi_party(name: str) -> str:
    """BAZI would take what follows a colon for the party."""
    return '"' + written_text(name, also='":') + '"'


def _bazi_districts(election: Election, warnings: list[str]) -> list[str]:
    bounds = {(bound.party, bound.district): bound.seats for bound in election.list_bounds}
    absent = [p for p, row in enumerate(election.votes) if set(row) == {None}]
    zeroed = {(p, 0) for p in absent} | {(p, d) for p, d in bounds if election.votes[p][d] is None}
    if zeroed:
        names = [election.parties[p].name for p in sorted({p for p, _d in zeroed})]
        warnings.append(
            _("Lists that do not stand were written with 0 votes for: %(names)s.")
            % {"names": some_of(names)}
        )
    lines = []
    for d, seats in enumerate(_fixed_seats(election, warnings)):
        lines += [f'=DISTRIKT= "{_bazi_text(election.districts[d].name)}"', f"=MANDATE= {seats}"]
        lines.append("=DATEN=")
        for p, party in enumerate(election.parties):
            if election.votes[p][d] is None and (p, d) not in zeroed:
                continue
            count = election.counts[p][d]
            if "/" in str(write_count(count)):
                raise Refusal(
                    _("BAZI cannot hold the count %(count)s of “%(name)s”. Use .json or .xlsx.")
                    % {"count": count, "name": shorten(party.name)}
                )
            row = [_bazi_party(party.name), count_text(count)]
            if bounds:
                span = bounds.get((p, d), Span())
                row.append(f"{span.low}..{'oo' if span.high is None else span.high}")
            lines.append("\t".join(row))
    return lines


def _fixed_seats(election: Election, warnings: list[str]) -> list[int]:
    if all(district.seats.is_fixed for district in election.districts):
        return [district.seats.low for district in election.districts]
    result = allocation.allocate(election)
    if result.seats is None or result.open_tie:
        raise Refusal(_("BAZI cannot hold a range of seats for a district. Use .json or .xlsx."))
    warnings.append(
        _("BAZI cannot hold a range of seats, so each district has those of the result.")
    )
    return [sum(column) for column in zip(*result.seats, strict=True)]


def _cannot_hold(format_name: str, keys: list[str], election: Election) -> list[str]:
    words = labels() | {
        "quorum": _("Quorum"),
        "list_bounds": _("Bounds on single lists"),
        "lots": _("Lots"),
        "date": _("Date"),
        "party_seats": _("Seats of the parties"),
        "colour": _("Colours"),
        "number": _("List numbers"),
        "short_name": _("Short names"),
        "candidates": _("Candidates"),
        "communes": _("Communes"),
    }
    of_parties = "colour", "number", "short_name"
    keys = keys + [key for key in of_parties if any(getattr(p, key) for p in election.parties)]
    keys += [key for key in ("candidates", "communes") if getattr(election, key)]
    keys = [key for key in keys if key != "candidate_ties" or election.candidates]
    return [
        _("A %(format)s file cannot hold this, so it is lost: %(rule)s (%(key)s).")
        % {"format": format_name, "rule": words[key], "key": key}
        for key in keys
    ]
