""".ods and .xls."""

from contextlib import suppress
from pathlib import Path

from elections.readers.outcome import Refusal
from tests.elections.readers.vote_files import (
    ROWS,
    assert_usual,
    mutations,
    question_of,
    read,
    refusal_of,
    table_of,
    warnings_of,
    zipped,
)

XLS = Path(__file__).with_name("votes.xls").read_bytes()
SPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for name in ("office", "table", "text")
)


def ods(rows, more=""):
    def cell(value):
        if isinstance(value, str):
            typed = f'office:value-type="string"><text:p>{value}</text:p>'
        else:
            typed = f'office:value-type="float" office:value="{value}">' if value else ">"
        return f"<table:table-cell {typed}</table:table-cell>"

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    content = (
        f"<office:document-content {SPACES}><office:body><office:spreadsheet>"
        f'<table:table table:name="Votes">{body}{more}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<m/>", "content.xml": content})


def test_both_are_read_with_a_warning_of_what_cannot_be_seen():
    for content in (XLS, ods(ROWS)):
        reading = read(content, "votes")
        assert_usual(reading)
        assert "hidden rows" in warnings_of(reading)


def test_an_empty_cell_is_asked_about():
    content = ods([*ROWS[:-1], ["Blue", 1200, None]])
    question = question_of(content, "votes.ods")
    assert question.option == "empty_cells" and "Blue / Süd" in question.text
    assert table_of(read(content, empty_cells="zero"))[2][2] == [1200, 0]


def test_a_fault_names_its_cell():
    assert "Sheet “Votes”, cell C5" in refusal_of(ods([*ROWS[:-1], ["Blue", 1200, -4]]))


def test_a_small_file_that_would_fill_the_memory_is_refused():
    flood = (
        '<table:table-row table:number-rows-repeated="200000"><table:table-cell '
        'table:number-columns-repeated="3000" office:value-type="float" office:value="1"/>'
        "</table:table-row>"
    )
    assert refusal_of(ods(ROWS, flood), "votes.ods")


def test_a_mutated_workbook_is_read_or_refused():
    read_ones = 0
    for content in [*mutations(XLS, 12), *mutations(ods(ROWS), 12), XLS]:
        with suppress(Refusal):
            read_ones += bool(read(content, "votes").election.votes)
    assert 0 < read_ones < 25
