"""The analysis page and its scratch copy."""

import json
from io import BytesIO

import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect
from pypdf import PdfReader

from elections.hosting.folders import RESOURCE_DIR
from tests.builders import TIED, make_contest, make_team, table

ZURICH = json.loads((RESOURCE_DIR / "fixtures" / "zurich-2006.json").read_text("utf-8"))
PATIENCE_MS = 90_000


@pytest.fixture
def open_analysis(open_page):
    def open_for(document):
        contest = make_contest(document)
        page = open_page(make_team(contest).observer, f"/elections/{contest.pk}/analysis/")
        expect(page.get_by_role("progressbar")).to_have_count(0, timeout=PATIENCE_MS)
        return contest, page

    return open_for


def section(page, name):
    return page.get_by_role("region", name=name, exact=True).first


def test_from_the_closest_call_to_the_scratch_copy(open_analysis, check_accessibility):
    contest, page = open_analysis(ZURICH)
    stored = table(contest)
    expect(page.get_by_text("Analysis, not official figures.")).to_be_visible()
    expect(section(page, "Closest calls").locator("ol li")).to_have_count(10)
    expect(section(page, "The margins of all lists").locator("td.heat-3").first).to_be_visible()
    expect(section(page, "Seats beside fair shares")).to_contain_text("3.66")
    expect(section(page, "More votes, fewer seats")).to_contain_text("The party divisor of")
    methods = section(page, "Other methods")
    expect(methods.get_by_role("row", name="Gallagher index")).to_be_visible()
    expect(methods).to_contain_text("these cannot be placed in the districts")
    check_accessibility(page)

    page.get_by_role("link", name="Try it").first.click()
    difference = section(page, "The difference")
    expect(difference).to_contain_text("would go to")
    check_accessibility(page)

    # One vote short of the margin.
    count = page.locator("td.marked input")
    change = int(count.input_value())
    count.fill(f"{change - (1 if change > 0 else -1):+}")
    count.press("Enter")
    expect(difference).to_contain_text("No seat would move.")

    page.get_by_text("Change the rules").click()
    page.get_by_label("Per cent in one district").fill("10")
    page.get_by_role("button", name="Show the difference").click()
    expect(difference).to_contain_text("SD would fall below the quorum.")

    page.get_by_label("SP in Kreis 3").fill("many")
    page.keyboard.press("Enter")
    expect(page.get_by_label("SP in Kreis 3")).to_have_attribute("aria-invalid", "true")
    check_accessibility(page)
    assert table(contest) == stored


def test_the_annex_is_in_both_downloads(open_analysis):
    _contest, page = open_analysis(ZURICH)
    address = page.url

    def download(name):
        page.goto(address)
        with page.expect_download(timeout=PATIENCE_MS) as started:
            page.get_by_role("link", name=name).click(timeout=PATIENCE_MS)
        return BytesIO(started.value.path().read_bytes())

    text = "".join(sheet.extract_text() for sheet in PdfReader(download("PDF with annex")).pages)
    assert "Annex: closest calls and fair shares" in text
    assert "3.66" in text
    rows = load_workbook(download("Workbook with annex"))["Fair shares"].values
    assert ("SP", "Kreis 1+2", ZURICH["votes"][0][0], 3.6596, 4) in list(rows)


def test_an_open_tie_is_shown_and_not_broken(open_analysis, check_accessibility):
    _contest, page = open_analysis(TIED)
    expect(section(page, "Closest calls")).to_contain_text("no closer call than a tie")
    expect(section(page, "Fair shares").get_by_role("cell", name="0 to 1 0.50")).to_have_count(4)
    check_accessibility(page)
