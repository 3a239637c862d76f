"""The seats in a table: those of the districts, of the parties, and those that lists have won."""

import re
from collections.abc import Iterable

from django.utils.translation import gettext as _

from allocation.values.parts import name_key
from elections.readers.cells.sheet import Flaw, Position, Sheet, Value, is_figure, text_of
from elections.readers.figures.table import Table
from elections.readers.labels import Label, label_of, name_and_seats
from elections.readers.outcome import Options, Published, Question, Refusal, Seats, some_of
from elections.wording.counts import CountError, is_dash, meanings_of, shorten

_RANGE = re.compile(r"([0-9]{0,12})\s*\.\.\s*([0-9]{0,12})")


def figures_by_district(sheet: Sheet) -> dict[str, Position]:
    """Of a table of two columns, or of more with the headings District and Seats."""
    table, found = Table(sheet), dict[Position, Position]()
    columns: list[int] = []
    has_headings = False
    for row, cells in sorted(sheet.rows.items()):
        labels = {label_of(value): column for column, value in cells.items()}
        if not found and {Label.DISTRICT, Label.SEATS} <= labels.keys():
            columns, has_headings = [labels[Label.DISTRICT], labels[Label.SEATS]], True
            continue
        name, *figures = columns or sorted(cells)
        last = cells.get(figures[-1]) if figures else None
        # What begins like a figure is meant as one, unless it is a year beside "District".
        text = text_of(last)
        is_meant = text[:1].isdigit() or is_figure(last) or _RANGE.fullmatch(text)
        is_label = label_of(cells.get(name)) in (Label.DISTRICT, Label.CORNER)
        # Below the headings, a row without a figure is a district whose figure is unreadable.
        if not found and ((is_label and not columns) or not (is_meant or has_headings)):
            has_headings |= len(cells) > 1
            continue
        if label_of(cells.get(name)) is Label.TOTAL or (columns and last is None):
            continue
        if len(figures) == 1 and name in cells:
            found[row, name] = row, figures[0]
        else:
            table.fault((row, name), _("Each row must hold a district’s name and one figure."))
    names = table.distinct_names(dict.fromkeys(found, ""))
    if table.faults or not found:
        raise Refusal(*table.faults or [_("Each row must hold a district’s name and one figure.")])
    return dict(zip(names, found.values(), strict=True))


def read_district_seats(sheet: Sheet) -> dict[str, Seats]:
    """For `Options.district_seats`."""
    table = Table(sheet)
    seats = {name: _seats_at(table, at) for name, at in figures_by_district(sheet).items()}
    if table.faults:
        raise Refusal(*table.faults)
    return {name_key(name): number for name, number in seats.items() if number is not None}


def published_in(table: Table) -> Published:
    """These figures play no part in the election, so one that cannot be read is no fault."""
    cells: dict[tuple[str, str | None], Position] = {
        (table.parties[p], table.districts[d]): at for (p, d), at in table.won.items()
    }
    cells |= {(name, None): at for name, at in zip(table.parties, table.party_seats, strict=False)}
    trial = Table(table.sheet)
    seats = {key: seats_won(trial, at) for key, at in cells.items()}
    return Published() if trial.faults else Published(seats)


def seats_won(table: Table, at: Position) -> int:
    text = text_of(table.sheet.get(*at))
    if text.isascii() and text.isdigit() and len(text) < 11:
        return int(text)
    if text and not is_dash(text):
        table.fault(at, _("“%(text)s” is not a whole number.") % {"text": shorten(text)})
    return 0


def completed_seats(table: Table, own: list[Seats | None], options: Options) -> list[Seats | None]:
    """With the options' seats where the table has none."""
    seats, seatless, differing = list(own), table.seatless, []
    for d, (name, cells) in enumerate(zip(table.districts, table.seats, strict=True)):
        given = options.district_seats.get(name_key(name))
        if own[d] is None and all(table.sheet.get(*at) is None for at in cells):
            seats[d] = given
            seatless.append(name)
        elif None not in (given, own[d]) and given != own[d]:
            differing.append(name)
    lacking = [name for name in seatless if name_key(name) not in options.district_seats]
    if table.seats_missing_at and len(lacking) == len(seats):
        cause = _("The districts’ seats are missing. Add a row or a column headed “Seats”.")
        table.seat_faults.append(table.sheet.fault(*table.seats_missing_at, cause))
    else:
        for name in lacking:
            cause = _("The seats of “%(name)s” are missing.") % {"name": shorten(name)}
            cells = table.seats[table.districts.index(name)]
            table.seat_faults.append(table.sheet.fault(*cells[0], cause) if cells else cause)
    if seatless:
        message = _(
            "The file gives no seats for %(names)s. Those that you gave, or that the election "
            "has, were taken."
        )
        table.warnings.append(message % {"names": some_of(seatless)})
    if differing:
        message = _("The file gives other seats for %(names)s. Those of the file were read.")
        table.warnings.append(message % {"names": some_of(differing)})
    return seats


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


def seats_in(table: Table, name: str, cells: list[Position]) -> Seats | None:
    """Of a district. Those of the cells that are filled must agree."""
    filled: dict[Value, Position] = {}
    for at in cells:
        if (value := table.sheet.get(*at)) is not None:
            filled.setdefault(value, at)
    if not filled:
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


def total_seats(table: Table, seats: list[Seats | None]) -> dict[str, Seats]:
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


def party_seats_of(table: Table, districts: list[Seats | None], options: Options) -> list[Seats]:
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
    if doubtful and not (table.faults or table.seat_faults):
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
