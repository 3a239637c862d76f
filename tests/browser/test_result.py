"""From an empty site to the seats, on the page and in its downloads."""

import re

import openpyxl
import pypdf
import pytest
from playwright.sync_api import expect

from tests.builders import SMALL, TIED, enter, make_contest, make_user

# Worked by hand. Of 14,000 votes, Red has 7,000, Green 4,200 and Blue 2,800: 5, 3 and 2 of the
# ten seats. With party divisors of 1 and district divisors of 1,400, every quotient is within
# 0.3 of the seats below.
VOTES = {"Red": ["4'300", "2700"], "Green": ["1 500", "2700"], "Blue": ["2800", "-"]}
SEATS = {"Red": [3, 2], "Green": [1, 2], "Blue": [2, 0]}


def digits(text):
    return re.sub(r"(?<=\d)[\u202f'](?=\d)", "", text)


def rows_of(table):
    rows = table.locator("tbody tr").all()
    texts = [[digits(text) for text in row.locator("th, td").all_inner_texts()] for row in rows]
    return {name.strip(): cells for name, *cells in texts}


def download(page, name, target):
    with page.expect_download(timeout=120_000) as started:
        page.get_by_role("link", name=name).click(no_wait_after=True)
    started.value.save_as(target)
    return target


def test_a_typed_election_gives_the_same_seats_on_page_pdf_and_workbook(open_page, tmp_path):
    page = open_page(make_user("admin", administrator=True), "/")
    page.get_by_role("link", name="New election").click()
    page.get_by_label("Name of the election").fill("Town council")
    page.get_by_label("Preset").select_option(label="Rules of our own")
    page.get_by_label("Add parties").fill("\n".join(VOTES))
    page.get_by_label("Add districts").fill("North\t6\nSouth\t4")
    page.get_by_role("button", name="Create the election").click()
    expect(page.get_by_label("Red in North")).to_be_focused()
    for column in zip(*VOTES.values(), strict=True):
        page.keyboard.type("\n".join(column) + "\n")
    page.get_by_role("link", name="Save and see the result").click()

    expect(page.get_by_role("img", name="Red: 5, Green: 3, Blue: 2")).to_be_visible()
    totals = rows_of(page.locator("#seats-by-party"))
    assert [totals[party][-1] for party in SEATS] == ["5", "3", "2"]
    lower = rows_of(page.locator("#lower"))
    assert {party: [int(n or 0) for n in lower[party][1:4:2]] for party in SEATS} == SEATS
    result_url = page.url

    workbook = openpyxl.load_workbook(download(page, "Download the workbook", tmp_path / "a.xlsx"))
    rows = [[c for c in row if c is not None] for sheet in workbook for row in sheet.values]
    for party in ("Red", "Green"):
        assert [party, *SEATS[party], sum(SEATS[party])] in [row[:4] for row in rows]

    page.goto(result_url)
    pdf = pypdf.PdfReader(download(page, "Download the PDF", tmp_path / "a.pdf"))
    printed = re.sub(r"\s", "", "".join(sheet.extract_text() for sheet in pdf.pages))
    for party in SEATS:
        assert party + "".join(lower[party]) in printed


ADAMS = SMALL | {"votes": [[5100, 4980], [60, 44]], "rules": {"method": "adams"}}
PARTY_TIE = TIED | {"districts": [{"name": "North", "seats": 1}], "votes": [[5], [5]]}
TIED_WINNERS = SMALL | {
    "districts": [{"name": "North", "seats": 1}, {"name": "South", "seats": 5}],
    "votes": [[97, 980], [97, 4400]],
    "rules": {"district_winner": True, "quorum": {"overall": "3"}},
}


@pytest.mark.parametrize(
    ("document", "status", "words"),
    [
        (SMALL, "Complete", "no seat was decided by lot"),
        (TIED, "Tie open", "There are 2 equally valid outcomes."),
        (PARTY_TIE, "Tie open", "The lists get their seats once the lot has been drawn."),
        (ADAMS, "No allocation possible", "gives each of its 2 lists at least one"),
        (TIED_WINNERS, "Complete", "In North, the strongest lists have equal votes"),
    ],
    ids=["unique", "tied lists", "tied parties", "contradiction", "tied winners"],
)
def test_every_outcome_is_put_into_words(open_page, check_accessibility, document, status, words):
    page = open_page(make_user("admin", True), f"/elections/{make_contest(document).pk}/result/")
    expect(page.locator("#election-status")).to_contain_text(status)
    expect(page.get_by_role("main")).to_contain_text(words)
    check_accessibility(page)


def test_an_incomplete_table_says_what_is_missing(open_page, check_accessibility):
    admin, contest = make_user("admin", True), make_contest(entered=False)
    page = open_page(admin, f"/elections/{contest.pk}/result/")
    expect(page.get_by_role("link", name="Enter the votes")).to_be_visible()
    check_accessibility(page)
    enter(admin, contest, "North", [5100, 6000])
    page.reload()
    expect(page.locator("#missing")).to_contain_text("Districts counted: 1 of 2")
    expect(page.get_by_role("row", name="South No figures yet")).to_be_visible()
    expect(page.locator("#election-status")).to_contain_text("Provisional")
    check_accessibility(page)


def test_long_names_and_markup_stay_text_on_a_narrow_screen(open_page, check_accessibility):
    names = ["<b>Bold</b> & " + "W" * 80, "</script> {party} $&"]
    document = SMALL | {"name": "N" * 120, "parties": [{"name": name} for name in names]}
    contest = make_contest(document)
    page = open_page(make_user("admin", True), viewport={"width": 320, "height": 700})
    for tab in ("result", "votes", "setup"):
        page.goto(f"/elections/{contest.pk}/{tab}/")
        role = "button" if tab == "setup" else "rowheader"
        for name in names:
            expect(page.get_by_role(role, name=name).first).to_be_visible()
        assert page.evaluate("document.documentElement.scrollWidth") == 320
        check_accessibility(page)
