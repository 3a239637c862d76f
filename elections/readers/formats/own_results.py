"""The result that one of our own workbooks or records states."""

from collections.abc import Mapping
from typing import Any

from django.utils import translation

from allocation.values.parts import LANGUAGES, name_key
from elections.readers.cells.sheet import Book, Sheet, text_of
from elections.readers.figures.seats import seats_won
from elections.readers.figures.table import Table
from elections.readers.names import key_of
from elections.readers.outcome import Published
from elections.wording.protocols import OUTCOMES

Json = Mapping[str, Any]
_ROWS_SEARCHED = 8


def published_by_record(record: Json) -> Published:
    """A record's election can be read without its result, so a damaged one states nothing."""
    try:
        election, result = record["election"], record["result"]
        seats: dict[tuple[str, str | None], int] = {
            (party["name"], district["name"]): number
            for party, row in zip(election["parties"], result["seats"], strict=True)
            for district, number in zip(election["districts"], row, strict=True)
        }
        elected = frozenset(
            (each["party"], each["district"], each["position"])
            for each, placing in zip(
                election.get("candidates", ()), result.get("candidates") or (), strict=False
            )
            if placing["outcome"] == "elected"
        )
    except (KeyError, TypeError, ValueError, AttributeError):
        return Published()
    return Published(seats, elected) if {*map(type, seats.values())} == {int} else Published()


def seats_in_workbook(book: Book, votes: str, document: Json) -> dict[tuple[str, str | None], int]:
    """The lower apportionment has no key, but stands before the votes and has the same names."""
    parties, districts = ([line["name"] for line in document[k]] for k in ("parties", "districts"))
    for sheet in map(book.sheet, book.titles[: book.titles.index(votes)]):
        for top in sorted(sheet.rows)[:_ROWS_SEARCHED]:
            columns = _places(sheet.rows[top], districts)
            names = {row: cells.get(1) for row, cells in sheet.rows.items() if row > top}
            if columns and (rows := _places(names, parties)):
                table = Table(sheet)
                seats: dict[tuple[str, str | None], int] = {
                    (party, district): seats_won(table, (row, column))
                    for party, row in zip(parties, rows, strict=True)
                    for district, column in zip(districts, columns, strict=True)
                }
                return {} if table.faults else seats
    return {}


def _places(cells: Mapping[int, Any], names: list[str]) -> list[int]:
    """Empty unless every name is there. The first cell is the corner, if the names stand across."""
    found: dict[str, int] = {}
    for index, value in sorted(cells.items()):
        for key in (name_key(text_of(value)), key_of(text_of(value))) if index > 1 else ():
            found.setdefault(key, index)
    places = [found.get(name_key(name), 0) for name in names]
    return places if all(places) else []


def is_called_elected(sheet: Sheet, row: int, words: set[str]) -> bool:
    return text_of(sheet.rows[row][max(sheet.rows[row])]).casefold() in words


def words_for_elected() -> set[str]:
    words = set()
    for language in LANGUAGES:
        with translation.override(language):
            words.add(str(OUTCOMES["elected"]).casefold())
    return words
