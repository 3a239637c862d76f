"""The figures of a table: counts read under one notation, and totals checked."""

import re
from fractions import Fraction
from typing import Any

from django.utils.translation import gettext as _

from allocation.values.parts import FORMAT
from elections.readers.cells.sheet import Flaw, Position, Value, text_of
from elections.readers.figures.markings import check_markings
from elections.readers.figures.seats import (
    completed_seats,
    party_seats_of,
    published_in,
    seats_in,
    total_seats,
)
from elections.readers.figures.table import Table
from elections.readers.labels import is_remainder
from elections.readers.names import ERROR_VALUE
from elections.readers.outcome import Draft, Options, Published, Question, some_of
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

Counts = dict[Position, Count | Blank]


def draft_of(table: Table, options: Options) -> Draft:
    """Read every figure, and refuse with all the faults of the table if it has any."""
    own = [seats_in(table, *pair) for pair in zip(table.districts, table.seats, strict=True)]
    seats = completed_seats(table, own, options)
    document: dict[str, Any] = {"format": FORMAT, **total_seats(table, seats)}
    party_seats = party_seats_of(table, seats, options)
    _check_merged(table)
    seat_cells = [at for cells in table.seats for at in cells]
    given_cells = table.party_seats if party_seats else []
    check_markings(table, {*table.votes.values(), *seat_cells, *given_cells}, options)
    counts = settled_counts(table, options)
    table.refuse_if_faulty()
    votes: list[list[int | str | None]] = [[None] * len(table.districts) for _p in table.parties]
    empty = set()
    for (party, district), at in table.votes.items():
        count = counts[at]
        if count is Blank.NOT_ENTERED:
            empty.add((party, district))
        elif isinstance(count, int):
            votes[party][district] = count
        elif isinstance(count, Fraction):
            votes[party][district] = count_text(count)
    warn_of_oddities(table, counts)
    document["parties"] = [{"name": name} for name in table.parties]
    for party_entry, given in zip(document["parties"], party_seats, strict=False):
        party_entry["seats"] = given
    document["districts"] = [
        {"name": name, "seats": number} for name, number in zip(table.districts, seats, strict=True)
    ]
    document["votes"] = votes
    return Draft(
        document,
        warnings=table.warnings,
        empty=empty,
        open_options=table.open_options,
        published=Published() if party_seats else published_in(table),
        seatless=table.seatless,
    )


def warn_of_oddities(table: Table, counts: Counts) -> None:
    fractional = [
        f"{table.sheet.cell_name(*at)} ({count_text(counts[at])})"
        for at in table.votes.values()
        if isinstance(counts[at], Fraction)
    ]
    if fractional:
        table.warnings.append(
            _("Some counts are not whole numbers: %(cells)s. Check that they are votes.")
            % {"cells": some_of(fractional)}
        )
    for name in filter(is_remainder, table.parties):
        table.warnings.append(
            _("“%(name)s” was read as one party, and can win seats.") % {"name": shorten(name)}
        )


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
