import io
import json
import math
import re

import openpyxl
import pytest
from django.conf import settings

from allocation import Election, allocate
from elections.records import Missing, Proceedings, build_record, canonical_json
from elections.writers.election_workbook import empty_workbook, table_to_fill_in
from elections.writers.result_workbook import AnnexSheet, result_workbook
from tests.builders import SMALL, TIED, TIED_OUTCOME
from tests.elections.readers.vote_files import ROWS, assert_usual, read, table_of
from tests.elections.writers.test_round_trips import ODD_NAMES
from tests.shared import shared_files

FIXTURES = settings.RESOURCE_DIR / "fixtures"
RICH = {
    **SMALL,
    "parties": [{"name": "A"}, {"name": "B"}, {"name": "Total"}],
    "votes": [[5100, 980], [6000, None], ["11.471", 10**20 + 1]],
}
ODD = {
    **SMALL,
    "name": "=HYPERLINK(1)",
    "parties": [{"name": name} for name in ODD_NAMES],
    "districts": [{"name": "=1+1", "seats": 40}, {"name": "Total", "seats": 25}],
    "votes": [[1000 + 37 * n, 2000 - 11 * n] for n in range(len(ODD_NAMES))],
}
DOCUMENTS = {
    "zurich": json.loads((FIXTURES / "zurich-2006.json").read_text("utf-8")),
    "open tie": TIED,
    "lot": {**TIED, "lots": [{"stage": "lists", "drawn": TIED_OUTCOME}]},
    "bound": {**SMALL, "list_bounds": [{"party": "A", "district": "North", "max": 2}]},
    "long count": {**SMALL, "votes": [[5 * 10**20 + 1, 10**20], [6 * 10**20, "4400.125"]]},
    **{
        method: {**SMALL, "rules": {"method": method}}
        for method in ("adams", "jefferson", "dean", "hill", "stationary:1/3")
    },
}


def record_of(document, proceedings=None, **options):
    election = Election.from_dict(document)
    return build_record(election, allocate(election), proceedings, **options)


def sheets_of(data, **options):
    book = openpyxl.load_workbook(io.BytesIO(data), **options)
    return {sheet.title: list(sheet.values) for sheet in book}


def test_the_workbook_holds_the_result():
    record = record_of(SMALL)
    data = result_workbook(record, [AnnexSheet("Shares", [["Party", "Share"], ["A", 0.25]])])
    sheets = sheets_of(data)
    titles = ["Upper apportionment", "Lower apportionment", "Votes", "Ties", "Rules", "Check"]
    assert list(sheets) == [*titles, "Shares"]
    assert [row[-1] for row in sheets[titles[0]][4:6]] == record["result"]["upper"]["seats"]
    assert [list(row[1:3]) for row in sheets[titles[1]][4:6]] == record["result"]["seats"]
    assert sheets["Shares"][4] == ("A", 0.25)
    votes = openpyxl.load_workbook(io.BytesIO(data))["Votes"]
    assert (votes.freeze_panes, votes["B6"].number_format) == ("B6", "#,##0")


@pytest.mark.parametrize("document", [*DOCUMENTS.values(), RICH, ODD])
@pytest.mark.parametrize("language", ["en", "de"])
def test_a_result_imports_again_unchanged(document, language):
    record = record_of(document, language=language)
    assert read(result_workbook(record)).election == Election.from_dict(document)
    assert read(canonical_json(record)).election == Election.from_dict(document)


@pytest.mark.parametrize("path", shared_files("elections"))
def test_every_reference_election_imports_again(path):
    election = read(path.read_bytes()).election
    assert read(result_workbook(record_of(election.to_dict()))).election == election


def test_a_provisional_result_says_so_everywhere_and_stays_so():
    proceedings = Proceedings("provisional", missing=[Missing("South", ["B"])])
    record = record_of({**SMALL, "votes": [[5100, 980], [6000, None]]}, proceedings)
    data = result_workbook(record)
    assert all("PROVISIONAL" in rows[1][0] for rows in sheets_of(data).values())
    for reading in (read(data), read(canonical_json(record))):
        assert (reading.not_final, reading.not_entered) == (("South",), {(1, 1)})


def test_no_name_becomes_a_formula():
    book = openpyxl.load_workbook(io.BytesIO(result_workbook(record_of(ODD))))
    formulas = {c.value for sheet in book for row in sheet for c in row if c.data_type == "f"}
    assert formulas
    assert not any("1+1" in formula or "HYPERLINK" in formula for formula in formulas)


def evaluated(formula, cells, sheet):
    """A formula of the check sheet, by the same arithmetic that a spreadsheet uses."""
    if not isinstance(formula, str):
        return formula
    functions = {
        "INT": math.floor,
        "ROUND": lambda number, _places: math.floor(number + 0.5),
        "IF": lambda test, yes, no: yes if test else no,
        "SQRT": math.sqrt,
        "MIN": min,
        "MAX": max,
    }

    def value(match):
        title = match[1] or sheet
        return repr(evaluated(cells[title][match[2] + match[3]].value, cells, title))

    reference = r"(?:'([^']+)'!|(?<![0-9]))\$?([A-Z]{1,2})\$?([0-9]+)"
    return eval(re.sub(reference, value, formula[1:]), functions)


@pytest.mark.parametrize("name", DOCUMENTS)
def test_the_formulas_redo_the_seats(name):
    record = record_of(DOCUMENTS[name])
    book, seats = (
        openpyxl.load_workbook(io.BytesIO(result_workbook(record))),
        record["result"]["seats"],
    )
    rows = list(book["Check"].values)
    first = next(n for n, row in enumerate(rows, 1) if str(row[0]).startswith("Seats:"))
    redone = [
        [evaluated(formula, book, "Check") for formula in row[1 : len(seats[0]) + 1]]
        for row in rows[first : first + len(seats)]
    ]
    assert redone == seats


def filled_in(data):
    book = openpyxl.load_workbook(io.BytesIO(data))
    for row, values in enumerate(ROWS, 4):
        for column, value in enumerate(values, 1):
            book["Votes"].cell(row, column, value)
    book["Rules"]["B9"] = "zug" if book["Rules"]["F9"].value == "preset" else None
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def test_the_empty_workbook_imports_again():
    assert len(read(empty_workbook()).not_entered) == 4
    reading = read(filled_in(empty_workbook()))
    assert_usual(reading)
    assert reading.election.rules.district_winner


def test_the_fixture_is_the_empty_workbook():
    assert sheets_of((FIXTURES / "empty.xlsx").read_bytes()) == sheets_of(empty_workbook())


def test_a_table_to_fill_in_has_names_and_seats_alone():
    reading = read(table_to_fill_in(Election.from_dict(RICH)))
    assert table_of(reading) == (
        ["A", "B", "Total"],
        [("North", 7), ("South", 5)],
        [[None] * 2] * 3,
    )
    assert (len(reading.not_entered), reading.has_rules) == (6, False)
