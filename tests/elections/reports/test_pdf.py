import io
import sys

import pytest
from pypdf import PdfReader, PdfWriter

from elections import checker
from elections.records import canonical_json, in_groups, sealed
from elections.reports import pdf as pdf_module
from elections.reports.errors import RenderingFailed
from elections.reports.pdf import render_pdf
from tests.elections.reports import cases
from tests.elections.reports.cases import record_of
from tests.elections.reports.reading import lower_apportionment, pages_of
from tests.shared import shared_election

POINTS_PER_MM = 72 / 25.4


@pytest.fixture(scope="module")
def zurich():
    record, progress = record_of(cases.ZURICH), []
    return record, render_pdf(record, progress=progress.append), progress


def assert_every_figure_is_read_back(record, pdf, turned):
    election, seats = record["election"], record["result"]["seats"]
    cells = [
        [
            ["–"] if votes is None else [str(votes), str(won)]
            for votes, won in zip(*rows, strict=True)
        ]
        for rows in zip(election["votes"], seats, strict=True)
    ]
    names = [line["name"] for line in election["districts" if turned else "parties"]]
    lines = zip(*cells, strict=True) if turned else cells
    expected = [[figure for cell in line for figure in cell] for line in lines]
    pages = list(pages_within_margins(pdf))
    assert lower_apportionment(pages, names) == dict(zip(names, expected, strict=True))


def pages_within_margins(pdf):
    """The text of each page, none of which may begin in its right margin."""
    for page in PdfReader(io.BytesIO(pdf)).pages:
        starts = []

        def note(text, matrix, line, font, size, starts=starts):
            if text.strip():
                starts.append(line[4] * matrix[0] + matrix[4])

        yield page.extract_text(visitor_text=note)
        assert max(starts) < float(page.mediabox.width) - 18 * POINTS_PER_MM


def test_zurich_is_one_table_with_every_count_and_seat(zurich):
    assert_every_figure_is_read_back(*zurich[:2], turned=False)


@pytest.mark.parametrize(("name", "turned"), [("grisons-2022", True), ("zurich-canton-2023", True)])
def test_every_count_and_seat_of_the_wide_real_elections(name, turned):
    record = record_of(shared_election(name), language="de")
    assert_every_figure_is_read_back(record, render_pdf(record), turned)


@pytest.mark.parametrize(
    ("shape", "turned"), [((30, 100), True), ((3, 4, 10**18), False), ((3, 3, 10**40 - 1), False)]
)
def test_every_count_and_seat_of_large_tables_and_long_counts(shape, turned):
    record = record_of(cases.wide(*shape))
    assert_every_figure_is_read_back(record, render_pdf(record), turned)


def test_long_names_are_wrapped_and_whole():
    document = cases.wide(3, 4)
    lines = document["parties"] + document["districts"]
    for number, line in enumerate(lines):
        line["name"] = f"{'Wahlkreis' * 9} und Umgebung {number}"
    pdf = render_pdf(record_of(document))
    text = "".join("".join(pages_within_margins(pdf)).split())
    assert all(line["name"].replace(" ", "") in text for line in lines)


def test_every_page_has_its_number_the_digest_and_the_warning(zurich):
    record, pdf, _ = zurich
    pages = pages_of(pdf)
    for number, page in enumerate(pages, 1):
        text = " ".join(page.split())
        assert f"Page {number} of {len(pages)}" in text
        assert in_groups(record["digest"]) in text
        assert "NOT CERTIFIED" in text


def test_is_a_tagged_archive_file_with_bookmarks_and_its_own_fonts(zurich):
    reader = PdfReader(io.BytesIO(zurich[1]))
    root = reader.root_object
    assert b'pdfaid:part="3"' in root["/Metadata"].get_data()
    assert root["/MarkInfo"]["/Marked"] and root["/StructTreeRoot"] and root["/OutputIntents"]
    assert root["/Lang"] == "en"
    assert "3. Lower apportionment: the seats of each list" in str(reader.outline)
    for page in reader.pages:
        sides = sorted(round(float(side) / POINTS_PER_MM) for side in page.mediabox[2:])
        assert sides == [210, 297]
        for font in page["/Resources"]["/Font"].values():
            descriptor = font.get_object()["/DescendantFonts"][0]["/FontDescriptor"]
            assert "Source-Sans-3" in descriptor["/FontName"] and descriptor["/FontFile2"]


def test_carries_its_record(zurich):
    record, pdf, _ = zurich
    assert PdfReader(io.BytesIO(pdf)).attachments == {"record.json": [canonical_json(record)]}
    assert checker.read_record(pdf) == record


def test_a_second_record_in_the_file_is_rejected(zurich):
    record, pdf, _ = zurich
    writer, output = PdfWriter(clone_from=io.BytesIO(pdf)), io.BytesIO()
    writer.add_attachment("other.json", canonical_json(sealed(record | {"language": "de"})))
    writer.write(output)
    with pytest.raises(checker.Rejected, match="more than one record"):
        checker.read_record(output.getvalue())


def test_tells_its_progress(zurich):
    progress = zurich[2]
    assert len(set(progress)) > 3 and progress == sorted(progress) and progress[-1] < 100


def test_opens_no_file_but_its_own(tmp_path):
    (tmp_path / "other.css").write_text("p {}")
    fetcher = pdf_module._own_files(pdf_module.load_weasyprint())
    assert b"@page" in fetcher.fetch(pdf_module.STYLESHEET.as_uri()).read()
    with pytest.raises(KeyError):
        fetcher.fetch((tmp_path / "other.css").as_uri())


def test_says_what_to_install_when_pango_is_missing(monkeypatch):
    monkeypatch.setitem(sys.modules, "weasyprint", None)
    with pytest.raises(RenderingFailed, match="libpango"):
        render_pdf(record_of(cases.PLAIN))


def test_refuses_a_table_beyond_its_limit():
    record = {"election": {"parties": [{}] * 101, "districts": [{}] * 200}}
    with pytest.raises(RenderingFailed, match=r"at most 20.000 lists"):
        render_pdf(record)
