"""What only workbooks can hold: formulas, formats, hidden parts, and much air."""

import datetime
import io
import zipfile

import pytest

from tests.elections.readers.vote_files import (
    CSV,
    ROWS,
    assert_usual,
    question_of,
    read,
    refusal_of,
    rewritten,
    table_of,
    warnings_of,
    workbook,
)

B3 = rb'<c r="B3".*?</c>'


def with_cell(value, number_format="General"):
    def change(sheet):
        sheet["B3"], sheet["B3"].number_format = value, number_format

    return workbook(change=change)


@pytest.mark.parametrize(
    "cell",
    [
        b'<c r="B3"><f>15000+100</f><v>15100</v></c>',
        b'<c r="B3"><v>15099.999999999998</v></c>',
        b'<c r="B3"><v>1.51E4</v></c>',
        b"<c><v>15100</v></c>",
        b'<c r="B3" t="inlineStr"><is><r><t>15</t></r><r><t>\'100</t></r></is></c>',
    ],
)
def test_a_saved_value_is_read(cell):
    assert_usual(read(rewritten(workbook(), B3, cell)))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (with_cell("=15000+100"), "no saved value"),
        (rewritten(workbook(), B3, b'<c r="B3"><f>1+1</f><v>0</v></c>'), "no saved value"),
        (with_cell("#DIV/0!"), "error value #DIV/0!"),
        (with_cell(datetime.date(2020, 4, 11), "d-mmm"), "date or time (2020-04-11)"),
        (with_cell(0.25, "0%"), "“25%” is a percentage"),
        (with_cell(True), "TRUE"),
        (with_cell(-4), "“-4” is negative"),
        (with_cell(12345678901234567890), "15 digits"),
        (workbook(change=lambda sheet: sheet.merge_cells("B3:C3")), "merged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_cell_that_is_no_count_is_named(data, cause):
    refusal = refusal_of(data)
    assert "Sheet “Votes”, cell B3" in refusal
    assert cause in refusal


@pytest.mark.parametrize("code", ['#,##0 "Stimmen"', "#\\'##0", "0;[Red]-0", '0" %"', "0.00E+00"])
def test_a_number_format_with_letters_is_no_date(code):
    assert_usual(read(with_cell(15100, code)))


def test_thousands_that_excel_took_for_decimals_are_asked_about():
    assert "15.101" in question_of(with_cell(15.101)).text
    assert table_of(read(with_cell(15.101), decimal="point"))[2][0][0] == "15.101"


def test_headings_merged_over_votes_and_shares():
    rows = [
        ["Party", "North", None, "Süd", None],
        [None, "Stimmen", "%", "Stimmen", "%"],
        *([name, north, 1.5, south, 2.5] for name, north, south in ROWS[2:]),
        ["Seats", 7, None, 5, None],
    ]

    def merge(sheet):
        for cells in ("A1:A2", "B1:C1", "D1:E1", "B6:C6", "D6:E6"):
            sheet.merge_cells(cells)

    assert_usual(read(workbook(rows, merge)))


def test_hidden_rows_and_columns_are_asked_about():
    def hide(sheet):
        sheet.row_dimensions[6].hidden = True

    data = workbook([*ROWS, ["Withdrawn", 1, 2]], hide)
    assert "Withdrawn" in question_of(data).text
    assert_usual(read(data, hidden="skip"))
    assert table_of(read(data, hidden="include"))[0][-1] == "Withdrawn"
    column = workbook(change=lambda sheet: setattr(sheet.column_dimensions["C"], "hidden", True))
    assert "Süd" in question_of(column).text


def test_a_cover_sheet_is_passed_over():
    cover = [["Election", "Council"], ["Year", 2020], ["Seats", 12], ["Districts", 2]]
    assert_usual(read(workbook(cover, Result=ROWS)))


def test_two_tables_are_asked_about():
    data = workbook([*ROWS, ["Grey", 1, 2]], Corrected=ROWS)
    assert [value for value, _label in question_of(data).choices] == ["Votes", "Corrected"]
    assert_usual(read(data, sheet="corrected"))
    assert "Corrected" in refusal_of(data, sheet="Other")


def test_a_sheet_without_seats_is_mentioned_but_not_read():
    reading = read(workbook([ROWS[0], ["Red", 5, 1], ["Green", 2, 4]], Counts=ROWS))
    assert_usual(reading)
    assert "also hold figures: Votes" in warnings_of(reading)


def test_a_hidden_sheet_is_mentioned_but_not_read():
    def hide(sheet):
        sheet.parent["Old"].sheet_state = "hidden"

    reading = read(workbook(change=hide, Old=[*ROWS, ["Grey", 1, 2]]))
    assert_usual(reading)
    assert "Old" in warnings_of(reading)


def test_seats_may_have_a_sheet_of_their_own():
    votes, seats = [ROWS[0], *ROWS[2:]], [["District", "Seats"], ["SÜD", 5], ["North", 7]]
    assert_usual(read(workbook(votes, Seats=seats)))
    assert "seats" in refusal_of(workbook(votes, Seats=seats[:2]))


def test_the_content_decides_the_format():
    assert_usual(read(workbook(), "votes.csv"))
    assert_usual(read(CSV, "votes.xls"))


def test_old_and_protected_workbooks_say_how_to_save_them():
    container = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(512)
    assert "save it again" in refusal_of(container + "Workbook".encode("utf-16-le"), "votes.xls")
    assert "remove the password" in refusal_of(container + "EncryptedPackage".encode("utf-16-le"))


@pytest.mark.parametrize(
    ("pattern", "replacement", "cause"),
    [
        (rb"</sheetData>", b'<row r="999999"><c><v>1</v></c></row></sheetData>', "cell A999999"),
        (B3, b'<c r="XFD3"><v>1</v></c>', "cell XFD3"),
        (B3, b"<c/>" * 7_000_000, "more rows or cells"),
        (B3, b"<c><v>" + b"1" * 3_000_000 + b"</v></c>", "more rows or cells"),
        (B3, b"<a>" * 200, "damaged"),
        (rb"<worksheet", b'<!DOCTYPE w [<!ENTITY a "aaaa">]><worksheet', "entities"),
    ],
    ids=["far row", "far column", "empty cells", "long cell", "deep", "entity"],
)
def test_a_sheet_past_the_limits_is_refused(pattern, replacement, cause):
    assert cause in refusal_of(rewritten(workbook(), pattern, replacement))


def test_sizes_past_the_limits_are_refused():
    file = io.BytesIO(workbook())
    with (
        zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as package,
        package.open("air.xml", "w") as part,
    ):
        for _ in range(201):
            part.write(bytes(2**20))
    assert "200 MB" in refusal_of(file.getvalue())
    assert "20 MB" in refusal_of(b"x" * (20 * 2**20 + 1))
    assert "200" in refusal_of(CSV + "".join(f"P{n},1,2\n" for n in range(198)))
    turned = "District,Seats,Red\n" + "".join(f"D{n},1,2\n" for n in range(1001))
    assert "1,000" in refusal_of(turned)
