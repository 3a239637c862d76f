"""A small night under four eyes, from the communes' protocols to the names of the elected."""

from playwright.sync_api import expect

from elections import checker
from tests.browser.test_election_night import (
    RENDERING_MS,
    certified_pdf,
    certify,
    click,
    record_minutes,
)
from tests.builders import DETAILED, PAPERS, make_contest, make_team
from tests.elections.reports.reading import pages_of

BARE = {key: value for key, value in DETAILED.items() if key not in ("communes", "candidates")}


def type_paper(page, name, figures):
    expect(page.locator("#district-name")).to_have_text(name)
    expect(page.get_by_label("Eligible voters")).to_be_focused()
    for figure in figures:
        page.keyboard.type(str(figure))
        page.keyboard.press("Enter")


def finish(page, name, figures=None):
    type_paper(page, name, figures or PAPERS[name])
    page.keyboard.press("Enter")
    expect(page.get_by_text(f"{name} is saved")).to_be_visible()


def set_up(officer, see):
    click(officer, "Communes")
    officer.get_by_label("Paste the list").fill("North\tHill\t101\nNorth\tLake")
    click(officer, "Add these communes")
    see(officer, "New: 2")
    click(officer, "Back to the set-up")
    click(officer, "Candidates")
    rows = (f"{c['district']}\t{c['party']}\t{c['name']}" for c in DETAILED["candidates"])
    officer.get_by_label("Paste the list").fill("\n".join(rows))
    click(officer, "Add these candidates")
    see(officer, "New: 8")


def test_from_the_protocols_to_a_certified_pdf_with_names(open_page, see):
    contest = make_contest(BARE, four_eyes=True, entered=False)
    team, home = make_team(contest), f"/elections/{contest.pk}/"
    officer = open_page(team.officer, home + "setup/")
    set_up(officer, see)
    click(officer, "Result")

    first = open_page(team.clerk1, home)
    click(first, "Start with Hill")
    type_paper(first, "Hill", [*PAPERS["Hill"][:-1], 51])
    see(first, "36 too many")
    expect(first.get_by_text("Adds up")).to_have_count(2)
    first.keyboard.press("Enter")
    see(first, "these figures do not add up")
    first.get_by_label("Empty votes").click()
    first.keyboard.type("15\n\n")
    # The officer's page follows by itself.
    see(officer, "The count is under way")
    finish(first, "Lake")
    type_paper(first, "South", [400, *PAPERS["South"][1:]])
    first.keyboard.press("Enter")
    first.get_by_label("Reason for accepting them").fill("The register was out of date")
    click(first, "Save with this reason")
    see(first, "South is saved")

    second = open_page(team.clerk2, home, viewport={"width": 375, "height": 700})
    see(second, "0 of 3 protocols final")
    assert second.locator("#board-table").evaluate("e => e.scrollWidth <= e.clientWidth")
    click(second, "Start with Hill")
    finish(second, "Hill")
    finish(second, "Lake", [701, *PAPERS["Lake"][1:]])
    type_paper(second, "South", [400, *PAPERS["South"][1:]])
    second.keyboard.press("Enter")
    second.get_by_label("Reason for accepting them").fill("So on the paper")
    click(second, "Save with this reason")
    see(second, "South is saved and final")

    click(officer, "Districts")
    click(officer, "Settle Lake")
    officer.get_by_label("First entry").check()
    officer.get_by_label("Reason").fill("Read again")
    click(officer, "Settle the differences")
    click(officer, "Result")
    see(officer, "a lot must be drawn")
    click(officer, "Record the lot")
    officer.get_by_label("Draw 1: Elected").select_option(index=2)
    officer.get_by_label("Draw 2: Substitute").select_option(index=1)
    record_minutes(officer)
    see(officer, "Every tie has been decided by lot")
    click(officer, "Result")
    click(officer, "See all the elected")
    names = [f"Candidate {n}" for n in (2, 3, 4, 6, 8)]
    expect(officer.locator("#elected tbody th")).to_have_text(names)

    certify(officer, second, see)
    expect(second.get_by_text("Version 1 is certified").first).to_be_visible(timeout=RENDERING_MS)
    pdf = certified_pdf(second)
    pages = pages_of(pdf)
    elected = " ".join(pages).partition("The elected")[2].partition("The districts")[0]
    assert all(name in elected for name in names) and "Candidate 1" not in elected
    text = " ".join(" ".join(pages).split())
    for printed in "The register was out of date", "Order drawn", "Witness 1", "Read again":
        assert printed in text
    assert "Every candidate’s rank" in " ".join(map(str, checker.check(checker.read_record(pdf))))


def test_the_grid_shows_sums_that_cannot_be_changed(open_page):
    contest = make_contest(DETAILED)
    page = open_page(make_team(contest).officer, f"/elections/{contest.pk}/votes/")
    page.locator("#grid tbody td").first.click()
    page.keyboard.type("5")
    page.keyboard.press("Delete")
    page.keyboard.press("ArrowRight")
    page.keyboard.type("301\n")
    expect(page.locator("#save-state")).to_have_text("Unsaved changes: 1")
    expect(page.locator("#grid tbody td.sum")).to_have_text(["2\u202f000", "1\u202f000"])
