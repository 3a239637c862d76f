"""The figures of a table: counts read under one notation, seats, and totals checked."""

import re
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from django.utils.translation import gettext as _

from allocation.values.parts import FORMAT
from elections.readers.cells.sheet import Flaw, Position, Value, text_of
from elections.readers.figures.markings import check_markings
from elections.readers.figures.table import Table
from elections.readers.labels import Label, is_remainder, label_of, name_and_seats
from elections.readers.names import ERROR_VALUE
from elections.readers.outcome import Draft, Options, Question, Refusal, some_of
from elections.wording.counts import (
    DECIMAL_SIGNS,
    Blank,
    Count,
    CountError,
    count_text,
    is_dash,
    meanings_of,
    parse_typed_count,
    shorten,
)

Seats = int | dict[str, int]
Counts = dict[Position, Count | Blank]

_RANGE = re.compile(r"([0-9]{0,12})\s*\.\.\s*([0-9]{0,12})")


def draft_of(table: Table, options: Options) -> Draft:
    """Read every figure, and refuse with all the faults of the table if it has any."""
    seats = [
        _district_seats(table, *pair) for pair in zip(table.districts, table.seats, strict=False)
    ]
    document: dict[str, Any] = {"format": FORMAT, **_total_seats(table, seats)}
    party_seats = _party_seats(table, seats, options)
    _check_merged(table)
    seat_cells = [at for cells in table.seats for at in cells]
    given_cells = table.party_seats if party_seats else []
    check_markings(table, {*table.votes.values(), *seat_cells, *given_cells}, options)
    counts = settled_counts(table, options)
    if table.faults:
        raise Refusal(*table.faults)
    votes: list[list[int | str | None]] = [[None] * len(table.districts) for _p in table.parties]
    empty, fractional = set(), []
    for (party, district), at in table.votes.items():
        count = counts[at]
        if count is Blank.NOT_ENTERED:
            empty.add((party, district))
        elif isinstance(count, int):
            votes[party][district] = count
        elif isinstance(count, Fraction):
            votes[party][district] = count_text(count)
            fractional.append(f"{table.sheet.cell_name(*at)} ({count_text(count)})")
    if fractional:
        table.warnings.append(
            _("Some counts are not whole numbers: %(cells)s. Check that they are votes.")
            % {"cells": some_of(fractional)}
        )
    for name in filter(is_remainder, table.parties):
        table.warnings.append(
            _("“%(name)s” was read as one party, and can win seats.") % {"name": shorten(name)}
        )
    document["parties"] = [{"name": name} for name in table.parties]
    for party_entry, given in zip(document["parties"], party_seats, strict=False):
        party_entry["seats"] = given
    document["districts"] = [
        {"name": name, "seats": number} for name, number in zip(table.districts, seats, strict=True)
    ]
    document["votes"] = votes
    return Draft(document, warnings=table.warnings, empty=empty, open_options=table.open_options)


def seats_text(seats: Seats) -> str:
    return (
        str(seats) if isinstance(seats, int) else f"{seats.get('min', '')}..{seats.get('max', '')}"
    )


def parse_seats(value: Value) -> Seats:
    """A whole number, or a range such as 5..8 with either end left open."""
    if isinstance(value, Flaw):
        raise CountError(value.cause())
    text = text_of(value)
    if heading := name_and_seats(text):
        return int(heading[1])
    if ends := _RANGE.fullmatch(text):
        return {
            key: int(end) for key, end in zip(("min", "max"), ends.groups(), strict=True) if end
        }
    number, _space, unit = text.rpartition(" ")
    meanings = set(meanings_of(number if label_of(unit) is Label.SEATS else text).values())
    if len(meanings) != 1 or not isinstance(seats := meanings.pop(), int):
        raise CountError(
            _("“%(text)s” is not a number of seats. Write a whole number, or a range such as 5..8.")
            % {"text": shorten(text)}
        )
    return seats


def _seats_at(table: Table, at: Position) -> Seats | None:
    value = table.sheet.get(*at)
    try:
        return None if value is None else parse_seats(value)
    except CountError as error:
        table.fault(at, str(error))
        return None


def _district_seats(table: Table, name: str, cells: list[Position]) -> Seats | None:
    filled: dict[Value, Position] = {}
    for at in cells:
        if (value := table.sheet.get(*at)) is not None:
            filled.setdefault(value, at)
    if not filled:
        cause = _("The seats of “%(name)s” are missing.") % {"name": shorten(name)}
        table.faults.append(table.sheet.fault(*cells[0], cause) if cells else cause)
        return None
    (first_at, first), *others = [(at, _seats_at(table, at)) for at in filled.values()]
    for at, seats in others:
        if first is not None and seats is not None and seats != first:
            table.fault(
                at,
                _(
                    "“%(name)s” has %(seats)s seats here, but %(first)s in %(cell)s. Give the "
                    "district’s seats, not those that a list has won."
                )
                % {
                    "name": shorten(name),
                    "seats": seats_text(seats),
                    "first": seats_text(first),
                    "cell": table.sheet.cell_name(*first_at),
                },
            )
            return None
    return first


def _fixed_sum(seats: Iterable[Seats | None]) -> int | None:
    numbers = list(seats)
    whole = [number for number in numbers if isinstance(number, int)]
    return sum(whole) if numbers and len(whole) == len(numbers) else None


def _total_seats(table: Table, seats: list[Seats | None]) -> dict[str, Seats]:
    total = _seats_at(table, table.total_seats) if table.total_seats else None
    if table.total_seats is None or total is None:
        return {}
    if (fixed := _fixed_sum(seats)) is None:
        return {"total_seats": total}
    if total != fixed:
        table.fault(
            table.total_seats,
            _("The total of the seats is given as %(total)s, but they add up to %(sum)s.")
            % {"total": seats_text(total), "sum": fixed},
        )
    return {}


def _party_seats(table: Table, districts: list[Seats | None], options: Options) -> list[Seats]:
    """Seats per party are either totals that the law fixes, or the result of some calculation."""
    values = [table.sheet.get(*at) for at in table.party_seats]
    if all(value is None for value in values):
        return []
    table.open_options.add("party_seats")
    if options.party_seats == "ignore":
        table.warnings.append(_("The seats per party were left out; they will be calculated."))
        return []
    found = (
        None if is_dash(text_of(value)) else _seats_at(table, at)
        for at, value in zip(table.party_seats, values, strict=True)
    )
    seats = [0 if number is None else number for number in found]
    if options.party_seats == "given":
        return seats
    sums = {_fixed_sum(seats), _fixed_sum(districts)}
    doubtful = options.preset or None in values or len(sums - {None}) > 1
    if doubtful and not table.faults:
        raise Question(
            "party_seats",
            table.sheet.fault(
                *table.party_seats[0], _("The table gives seats per party. What are they?")
            ),
            [
                ("ignore", _("An earlier result: leave them out and calculate the seats")),
                ("given", _("Totals that the parties must get")),
            ],
        )
    table.warnings.append(
        _(
            "The table gives seats per party. They were read as totals that the parties must "
            "get, so no upper apportionment is calculated."
        )
    )
    return seats


def _check_merged(table: Table) -> None:
    """One count over two lists belongs to neither."""
    if not table.sheet.merged:
        return
    cells = set(table.votes.values())
    for (top, left), (bottom, right) in table.sheet.merged.items():
        if (top, left) in cells and (
            (bottom > top and (top + 1, left) in cells)
            or (right > left and (top, left + 1) in cells)
        ):
            table.fault((top, left), _("The cell is merged over several lists. Give each its own."))


def settled_counts(table: Table, options: Options) -> Counts:
    """The counts under the one notation that the file or the options allow."""
    cells = dict.fromkeys(table.votes.values())
    for total in table.totals:
        cells[total.at] = None
        for addends in total.sums[1:]:
            cells |= dict.fromkeys(addends)
    values = {at: table.sheet.get(*at) for at in cells}
    texts = {value for value in values.values() if isinstance(value, str) and not value.isdigit()}
    twofold = {text for text in texts if len(set(meanings_of(text).values())) > 1}
    if options.decimal or not twofold:
        counts = _counts(table, values, options.decimal)
        table.faults += _wrong_totals(table, counts)
        _check_stored_decimals(table, values, options)
        if options.decimal:
            table.open_options.add("decimal")
        return counts
    table.open_options.add("decimal")
    at, text = next((at, text_of(value)) for at, value in values.items() if value in twofold)
    whole = "comma" if "." in text else "point"
    # Read each such cell as thousands for now, to find the faults that no answer would mend.
    rough = {
        at: max(meanings_of(str(v)).values()) if v in twofold else v for at, v in values.items()
    }
    counts = _counts(table, rough, None)
    if table.faults:
        return counts
    if not _shows_thousands(table, values, texts, whole):
        raise _decimal_question(table, at, text, whole)
    table.faults += _wrong_totals(table, counts)
    table.warnings.append(
        _("“%(sign)s” was read as a thousands separator: %(text)s is %(count)s.")
        % {"sign": "." if whole == "comma" else ",", "text": text, "count": rough[at]}
    )
    return counts


def _shows_thousands(
    table: Table, values: dict[Position, Value | None], texts: set[str], whole: str
) -> bool:
    """Whether the rest of the table proves that 11.471 or 11,471 is a whole number."""
    separator = "." if whole == "comma" else ","
    meanings = [meanings_of(text) for text in texts if not is_dash(text)]
    mixed = any(DECIMAL_SIGNS[whole] in t and len(meanings_of(t)) > 1 for t in texts)
    if mixed or any(whole not in meaning for meaning in meanings):
        return False
    if any(separator in text and len(meanings_of(text)) == 1 for text in texts):
        return True
    # Where commas part the fields, the decimal sign is the point.
    ungrouped = any(re.fullmatch("[0-9]{4,}", text_of(value)) for value in values.values())
    if separator == table.sheet.separator and not ungrouped:
        return True
    trial = Table(table.sheet, totals=table.totals)
    other = "point" if whole == "comma" else "comma"
    return not _wrong_totals(trial, _counts(trial, values, whole)) and bool(
        _wrong_totals(trial, _counts(trial, values, other))
    )


def _decimal_question(table: Table, at: Position, text: str, whole: str) -> Question:
    meanings = meanings_of(text)
    other = "point" if whole == "comma" else "comma"
    values = {"text": text, "count": meanings[whole], "units": text[:-4], "part": text[-3:]}
    return Question(
        "decimal",
        table.sheet.fault(*at, _("“%(text)s” can be read in two ways. Which is meant?") % values),
        [
            (whole, _("%(count)s: the sign separates thousands") % values),
            (other, _("%(units)s and %(part)s thousandths: the sign marks decimals") % values),
        ],
    )


def _check_stored_decimals(
    table: Table, values: dict[Position, Value | None], options: Options
) -> None:
    """Excel may have taken 11.471 for a decimal. It then made 2.000 into 2, past all repair."""
    if options.decimal == "point" or table.faults:
        return
    for at, value in values.items():
        if isinstance(value, Fraction) and re.fullmatch(
            r"[1-9][0-9]{0,2}\.[0-9]{3}0", text_of(value)
        ):
            cause = _(
                "The cell holds the decimal number %(text)s. If thousands were meant, type the "
                "counts again without separators."
            )
            raise Question(
                "decimal",
                table.sheet.fault(*at, cause % {"text": text_of(value)[:-1]}),
                [("point", _("The counts do have decimals"))],
            )


def _counts(table: Table, values: dict[Position, Value | None], decimal: str | None) -> Counts:
    counts: Counts = {}
    for at, value in values.items():
        if type(value) is int:
            counts[at] = value
            continue
        if isinstance(value, str) and ERROR_VALUE.fullmatch(value):
            value = Flaw("error", value)
        elif isinstance(value, str) and value[0] == "=":
            value = Flaw("formula", value)
        if isinstance(value, Flaw):
            table.fault(at, value.cause())
        elif isinstance(value, str):
            try:
                counts[at] = parse_typed_count(value.removeprefix("'") or value, decimal)
            except CountError as error:
                table.fault(at, str(error))
        else:
            counts[at] = Blank.NOT_ENTERED if value is None else value
    return counts


def _wrong_totals(table: Table, counts: Counts) -> list[str]:
    faults = []
    for total in table.totals:
        given = counts.get(total.at, Blank.NOT_ENTERED)
        if given is Blank.NOT_ENTERED or not all(map(counts.__contains__, total.sums[0])):
            continue
        expected = 0 if isinstance(given, Blank) else given
        if not any(_sum(counts, addends) == expected for addends in total.sums):
            cause = _(
                "The total of “%(name)s” is given as %(total)s, but its counts add up to %(sum)s."
            )
            values = {
                "name": shorten(total.name),
                "total": count_text(given),
                "sum": _sum_text(_sum(counts, total.sums[0])),
            }
            faults.append(table.sheet.fault(*total.at, cause % values))
    return faults


def _sum(counts: Counts, cells: list[Position]) -> Count:
    return sum(count for count in map(counts.get, cells) if isinstance(count, (int, Fraction)))


def _sum_text(number: Count) -> str:
    return count_text(number) if number.denominator < 10**40 else f"≈ {round(number)}"
