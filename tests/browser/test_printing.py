import io

from pypdf import PdfReader

from tests.builders import make_contest, make_user
from tests.elections.reports import cases


def printed(page):
    """The text of a page on A4 paper, none of which may lie beyond the sheet."""
    words = []
    for sheet in PdfReader(io.BytesIO(page.pdf(format="A4"))).pages:

        def note(text, matrix, line, font, size, width=float(sheet.mediabox.width)):
            assert not text.strip() or line[4] * matrix[0] + matrix[4] < width

        words.append(sheet.extract_text(visitor_text=note))
    return "".join("".join(words).split())


def test_no_page_loses_a_figure_on_paper(open_page):
    document = cases.wide(14, 40)
    contest = make_contest(document)
    page = open_page(make_user("admin"))
    for path in "votes/", "result/":
        page.goto(f"/elections/{contest.pk}/{path}")
        text = printed(page)
        assert [n for row in document["votes"] for n in row if str(n) not in text] == [], path


def test_the_log_is_printed_with_its_values(open_page):
    contest = make_contest(cases.PLAIN)
    assert "4100" in printed(open_page(make_user("admin"), f"/elections/{contest.pk}/audit/"))
    page = open_page(make_user("admin"), f"/elections/{make_contest(cases.ZURICH).pk}/audit/")
    page.get_by_role("link", name="Show all values, for printing").click()
    page.wait_for_url("**whole=1")
    assert f"Kreis12:{cases.ZURICH['votes'][0][-1]}" in printed(page)
