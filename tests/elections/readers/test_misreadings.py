"""Files that could pass for other figures than they hold, or be refused although they are sound."""

import json

import pytest
from openpyxl.styles import Font

from allocation import Election, allocate
from elections.readers.outcome import Refusal
from elections.writers.text_writers import write_bazi
from tests.elections.readers.test_other_formats import BAZI, ONEGOV
from tests.elections.readers.vote_files import (
    CSV,
    assert_usual,
    question_of,
    read,
    refusal_of,
    rewritten,
    table_of,
    warnings_of,
    workbook,
)
from tests.shared import SHARED, needs_shared

FOLDER = SHARED / "misread"
MANIFEST = json.loads((FOLDER / "manifest.json").read_bytes()) if FOLDER.is_dir() else {}
C3 = rb'<c r="C3".*?</c>'
END = rb"</sheetData>"


@pytest.mark.parametrize("name", MANIFEST)
def test_a_reference_file_behaves_as_its_manifest_says(name):
    entry = MANIFEST[name]
    try:
        reading = read((FOLDER / name).read_bytes(), name)
    except Refusal as refusal:
        assert entry.get("refused_naming", entry.get("or_refused_naming", "\0")) in str(refusal)
        return
    assert "refused_naming" not in entry
    assert entry.get("warns", "") in warnings_of(reading)
    assert list(reading.not_final) == entry.get("not_final", [])
    if table := entry.get("reads_as"):
        districts = list(zip(table["districts"], table["seats"], strict=True))
        assert table_of(reading) == (table["parties"], districts, table["votes"])
    if "allocates" in entry:
        assert allocate(reading.election).to_dict()["seats"] == entry["allocates"]


def with_status(status):
    headings, *rows = ONEGOV.splitlines()
    marked = [f"{row},{status if row.startswith('North') else 'final'}" for row in rows]
    return "\n".join([f"{headings},election_status", *marked])


@pytest.mark.parametrize("status", ["interim", "unknown", ""])
def test_only_a_final_export_of_onegov_is_final(status):
    assert read(with_status(status)).not_final == ("North",)
    assert read(with_status("final")).not_final == ()


def test_an_export_without_a_status_says_that_it_may_be_incomplete():
    assert "leaves out communes" in warnings_of(read(ONEGOV))
    assert "leaves out communes" not in warnings_of(read(with_status("final")))


def test_the_votes_of_an_uncounted_commune_stay_out():
    reading = read(ONEGOV + "Süd,5,4,False,Red,1,5000\n")
    assert_usual(reading)
    assert reading.not_final == ("Süd",)


@needs_shared
def test_an_export_that_lacks_a_whole_district_is_not_final():
    rows = (SHARED / "files/onegov-grisons-2022.csv").read_text("utf-8").splitlines()
    reading = read("\n".join(row for row in rows if ",Rhäzüns," not in row))
    assert len(reading.not_final) == len(reading.election.districts) == 38


def rich(*runs):
    texts = (f"<r><rPr>{'<strike/>' * struck}</rPr><t>{text}</t></r>" for text, struck in runs)
    return rewritten(
        workbook(), C3, f'<c r="C3" t="inlineStr"><is>{"".join(texts)}</is></c>'.encode()
    )


@pytest.mark.parametrize(
    "runs",
    [
        [("890", True), (" 980", False)],
        [("980", False), ("890", True)],
        [("9", False), ("0", True), ("80", False)],
    ],
)
def test_the_struck_part_of_a_cell_is_left_out_and_named(runs):
    reading = read(rich(*runs))
    assert_usual(reading)
    assert "cell C3" in warnings_of(reading) and "struck through" in warnings_of(reading)


@pytest.mark.parametrize("cell", ["C2", "C3"])
def test_a_figure_that_is_struck_whole_is_refused(cell):
    struck = workbook(change=lambda sheet: setattr(sheet[cell], "font", Font(strike=True)))
    assert f"cell {cell}" in refusal_of(struck)
    assert "“980” is struck through" in refusal_of(rich(("980", True)))


def test_a_formula_that_was_saved_as_0_is_not_taken_on_trust():
    def saved_as_zero(formula):
        book = rewritten(workbook(), C3, f'<c r="C3"><f>{formula}</f><v>0</v></c>'.encode())
        return rewritten(book, rb'fullCalcOnLoad="1"', b"", "xl/workbook.xml")

    assert "Ctrl+Shift+F9" in refusal_of(saved_as_zero("900+80"))
    assert "without being calculated: C3" in warnings_of(read(saved_as_zero("SUM(Other!A:A)")))


@pytest.mark.parametrize(
    ("pattern", "replacement"),
    [
        (rb'<dimension ref="A1:C5"', b'<dimension ref="A1:XFD1048576"'),
        (END, b'<row r="1048576" ht="12.8"></row>' + END),
        (END, b'<row r="9"><c r="XFD9" s="0"/></row>' + END),
        (END, b"".join(b'<row r="%d" hidden="1"/>' % row for row in range(9, 300_000)) + END),
    ],
    ids=["claimed", "last row", "last column", "many rows"],
)
def test_empty_cells_count_towards_no_limit(pattern, replacement):
    assert_usual(read(rewritten(workbook(), pattern, replacement)))


def test_an_empty_cell_still_gives_the_next_its_place():
    row = b'<row r="3"><c r="A3"/><c t="inlineStr"><is><t>x</t></is></c><c><v>980</v></c></row>'
    assert "cell C3" in refusal_of(rewritten(workbook(), rb'<row r="3".*?</row>', row))


def test_empty_lines_of_a_text_count_towards_no_limit():
    assert_usual(read(CSV + ",,\n" * 1_048_570))


def test_a_workbook_needs_no_styles():
    relations = "xl/_rels/workbook.xml.rels"
    assert_usual(read(rewritten(workbook(), rb"styles\.xml", b"absent.xml", relations)))


@pytest.mark.parametrize(
    "text",
    [
        "District,Seats,more,Red,Green\nNorth,6,1,5100,6000\nSouth,5,0,980,2200\n",
        "Party,North,South\nRed,5100,980\nGreen,6000,2200\nmore,1,0\nSeats,6,5\n",
        "District,more,Red,Green\nNorth (6 seats),1,5100,6000\nSouth (5 seats),1,980,2200\n",
        "District,Seats,more,Red,Green\nNorth,3,2,41,29\nSouth,2,2,13,22\n",
    ],
)
def test_a_second_line_of_seats_is_asked_about(text):
    assert "more" in question_of(text).text and "further seats" in question_of(text).text
    assert table_of(read(text, doubtful="skip"))[0] == ["Red", "Green"]
    assert "more" in table_of(read(text, doubtful="include"))[0]


def test_seats_may_be_headed_by_a_number():
    assert_usual(read("Council,2,Red,Green,Blue\nNorth,7,15100,6001,1200\nSüd,5,980,2345,4007\n"))


@pytest.mark.parametrize("text", ['<?xml version="1.0"?><a/>', "<html>\n<body>1,2</body></html>"])
def test_markup_is_refused_by_name(text):
    assert "XML or HTML" in refusal_of(text)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("=SEATS=", "=ACCURACY="),
        ("=method=", "=METHODEN="),
        ("Red 15100", '"Young:Red" 100\n"Old:Red" 15000'),
        ("---", "Remark"),
    ],
)
def test_what_bazi_reads_is_read(old, new):
    assert_usual(read(BAZI.replace(old, new)))


@pytest.mark.parametrize(
    ("written", "method"), [("Webster", "webster"), ("r = 0.40", "stationary:0.4")]
)
def test_further_names_of_methods(written, method):
    election = read(BAZI.replace("DivAbr", written)).election
    assert election.rules.method.name == method
    assert read(write_bazi(election)[0]).election == election
    assert len(question_of(BAZI.replace("DivAbr", f"DivAbr+{written}")).choices) == 2


def test_names_that_differ_in_case_are_two_parties_as_in_bazi():
    reading = read(BAZI.replace("Red 980", "RED 980"))
    assert sorted(table_of(reading)[0]) == ["Blue", "Green", "RED (2)", "Red"]
    assert "“RED” and “Red” are two parties" in warnings_of(reading)


@pytest.mark.parametrize("kind", ["min", "min(lokal)", "Mindestbedingung"])
def test_minima_bind_the_party_as_in_bazi(kind):
    text = BAZI.replace("---", kind).replace("Blue   1200", "Blue 1200 2")
    reading = read(text.replace("Blue 4007", "Blue 4007 3"))
    # Voter numbers of 2353 and 1326 share the seven seats that Blue leaves.
    assert [sum(row) for row in allocate(reading.election).seats] == [5, 2, 5]
    assert "raise the seats of Blue" in warnings_of(reading)
    assert not read(text).election.party_seats_given


def test_an_export_says_where_bazi_would_differ():
    def warnings(**ends):
        bound = {"party": "Blue", "district": "North", **ends}
        document = read(CSV).election.to_dict() | {"list_bounds": [bound]}
        return " ".join(write_bazi(Election.from_dict(document))[1])

    assert "BAZI ignores a list’s maximum" in warnings(max=1)
    assert "BAZI raises the seats of Blue" in warnings(min=5)
    assert warnings(min=1) == ""


def test_a_colon_in_a_name_does_not_join_parties_in_an_export():
    election = read(CSV.replace("Red", "Young:Green")).election
    data = write_bazi(election)[0]
    assert b"Young:" not in data and table_of(read(data))[0] == ["Young:Green", "Green", "Blue"]


@pytest.mark.parametrize("first", ["<rPr><strike/></rPr>", ""])
def test_the_parts_of_a_cell_overrule_its_own_strike(first):
    struck = workbook(change=lambda sheet: setattr(sheet["C3"], "font", Font(strike=True)))
    runs = f"<r>{first}<t>890</t></r><r><rPr><b/></rPr><t>980</t></r>"
    cell = f'<c r="C3" s="1" t="inlineStr"><is>{runs}</is></c>'
    assert_usual(read(rewritten(struck, C3, cell.encode())))


def test_seats_that_stand_apart_are_named():
    text = "District,Seats,Red,Green,more\nNorth,6,5100,6000,1\nSouth,5,980,2200,1\n"
    assert "“more” was read as one party" in warnings_of(read(text))
