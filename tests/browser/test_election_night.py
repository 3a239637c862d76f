"""A whole election night, from the first protocol to a corrected result."""

import hashlib
import io
import threading
from pathlib import Path

from playwright.sync_api import expect
from pypdf import PdfReader

from elections.records import in_groups
from elections.reports import jobs
from elections.workflow.outcome import results
from tests.builders import TIED, blank_pdf, enter, make_contest, make_team

RENDERING_MS = 180_000


def click(page, name):
    named = {"name": name, "exact": True}
    page.get_by_role("link", **named).or_(page.get_by_role("button", **named)).first.click()


def type_protocol(page, district, *votes):
    expect(page.locator("#district-name")).to_have_text(district)
    expect(page.get_by_label("A", exact=True)).to_be_focused()
    for text in [*votes, "", ""]:
        page.keyboard.type(text)
        page.keyboard.press("Enter")
    expect(page.get_by_text(f"{district} is saved")).to_be_visible()


def record_minutes(page):
    page.get_by_label("Time (hh:mm)").fill("00:00")
    page.get_by_label("How the lot was drawn").fill("Folded slips from an urn")
    page.get_by_label("Who drew it").fill("Returning officer")
    page.get_by_label("Witnesses").fill("Witness 1\nWitness 2")
    click(page, "Record the lot")


def certify(officer, second, see):
    click(officer, "Certification")
    see(officer, "What will be certified")
    officer.get_by_label("I have checked this result").check()
    click(officer, "Certify the result")
    see(officer, "A second person must confirm")
    expect(officer.get_by_role("button", name="Confirm the certification")).to_have_count(0)
    second.reload()
    click(second, "Certification")
    second.get_by_label("I have checked this result").check()
    see(second, "Confirm the certification")
    second.get_by_role("button", name="Confirm the certification").click(timeout=RENDERING_MS)


def certified_pdf(page):
    with page.expect_download() as download:
        click(page, "Download the certified PDF")
    return Path(download.value.path()).read_bytes()


def test_two_clerks_and_an_officer_see_the_night_through(open_page, see):
    contest = make_contest(TIED, four_eyes=True, entered=False)
    team = make_team(contest)
    board = f"/elections/{contest.pk}/board/"
    officer = open_page(team.officer, board)
    click(officer, "Certification")
    see(officer, "2 districts are not final: North, South.")

    clerk1 = open_page(team.clerk1, board)
    click(clerk1, "Start with North")
    type_protocol(clerk1, "North", "100", "100")
    type_protocol(clerk1, "South", "100", "100")
    see(clerk1, "There is nothing for you to enter")

    clerk2 = open_page(team.clerk2, board)
    click(clerk2, "Second entry North")
    see(clerk2, "stays hidden from you")
    expect(clerk2.get_by_label("B", exact=True)).to_have_value("")
    type_protocol(clerk2, "North", "100", "160")
    see(clerk2, "the two entries differ")
    type_protocol(clerk2, "South", "100", "100")

    click(officer, "Districts")
    see(officer, "1 of 2 districts final")
    click(officer, "Settle North")
    see(officer, "Only the figures that differ")
    expect(officer.locator("legend")).to_have_text(["B"])
    officer.get_by_label("First entry").check()
    click(officer, "Settle the differences")
    see(officer, "Give a reason")
    officer.get_by_label("Reason").fill("The protocol says 100")
    click(officer, "Settle the differences")

    click(officer, "Go to the certification")
    see(officer, "A tie is open")
    click(officer, "Go to the lots")
    see(officer, "Tie between lists")
    expect(officer.get_by_role("radio")).to_have_count(2)
    expect(officer.get_by_role("radio", checked=True)).to_have_count(0)
    officer.get_by_label("A in South; B in North").check()
    record_minutes(officer)
    see(officer, "Every tie has been decided by lot.")

    certify(officer, clerk2, see)
    see(clerk2, "Version 1 is certified.")
    first_pdf = certified_pdf(clerk2)
    clerk2.get_by_text("Checking a copy").click()
    see(clerk2, in_groups(hashlib.sha256(first_pdf).hexdigest()))
    assert "Witness 2" in " ".join(p.extract_text() for p in PdfReader(io.BytesIO(first_pdf)).pages)
    assert contest.versions.get().record["result"]["seats"] == [[0, 1], [1, 0]]

    officer.reload()
    see(officer, "Figures, rules and lots are frozen")
    click(officer, "Begin a correction")
    see(officer, "Version 1 stays in force")
    officer.get_by_label("Reason").fill("North was counted again")
    click(officer, "Begin the correction")
    click(officer, "Reopen North")
    see(officer, "The lots drawn so far become void.")
    officer.get_by_label("Reason").fill("Recount")
    click(officer, "Reopen North")
    see(officer, "North is open again")
    for clerk in (clerk1, clerk2):
        clerk.goto(board)
        click(clerk, "Start with North")
        type_protocol(clerk, "North", "103", "100")
    click(officer, "Lots")
    see(officer, "A lot is never carried over.")

    certify(officer, clerk1, see)
    see(clerk1, "Version 2 is certified.")
    expect(clerk1.locator("#changes").get_by_role("row", name="Votes")).to_have_text(
        "VotesA in North100103"
    )
    assert contest.versions.get(number=2).record["result"]["seats"] == [[1, 0], [0, 1]]
    click(clerk1, "All versions")
    see(clerk1, "Superseded")
    click(clerk1, "Version 1")
    see(clerk1, "Version 2 is in force.")
    assert certified_pdf(clerk1) == first_pdf


def test_a_large_tie_is_drawn_seat_by_seat(open_page, see):
    size = 5
    document = TIED | {
        "parties": [{"name": name} for name in "ABCDE"],
        "districts": [{"name": f"Ward {number}", "seats": 1} for number in range(1, size + 1)],
        "votes": [[100] * size] * size,
    }
    contest = make_contest(document)
    team = make_team(contest)
    page = open_page(team.officer, f"/elections/{contest.pk}/lots/")

    def draw(ward, offered, drawn):
        expect(page.locator("legend")).to_contain_text(f"Ward {ward}")
        expect(page.locator("#draw label")).to_have_text(list(offered))
        expect(page.get_by_role("radio", checked=True)).to_have_count(0)
        page.get_by_label(drawn, exact=True).check()
        click(page, "Note this lot and go on")

    see(page, "too many outcomes to list")
    draw(1, "ABCDE", "C")
    draw(2, "ABDE", "B")
    see(page, "B in Ward 2")
    click(page, "Noted wrongly? Take back the last lot")
    draw(2, "ABDE", "E")
    draw(3, "ABD", "A")
    draw(4, "BD", "D")
    see(page, "B in Ward 5 (the only choice left)")
    record_minutes(page)
    see(page, "Every tie has been decided by lot.")
    seats = results.current_result(team.officer, contest)[1].seats
    assert [row.index(1) + 1 for row in seats] == [3, 5, 1, 4, 2]

    click(page, "Recorded wrongly? Make this lot void")
    see(page, "Do this only if")
    page.get_by_label("Reason").fill("Two slips were mixed up in the minutes")
    click(page, "Make this lot void")
    see(page, "Two slips were mixed up")
    expect(page.locator("#draw label")).to_have_text(list("ABCDE"))


def test_a_stale_page_cannot_certify_changed_figures(open_page, see, monkeypatch):
    contest = make_contest()
    team = make_team(contest)
    page = open_page(team.officer, f"/elections/{contest.pk}/certify/")
    enter(team.clerk1, contest, "North", [7100, 6000])
    page.get_by_label("I have checked this result").check()
    click(page, "Certify the result")
    see(page, "was changed after you opened this page")
    expect(page.locator("#seats")).to_contain_text("8\u202f080")
    expect(page.get_by_label("I have checked this result")).not_to_be_checked()
    assert not contest.versions.exists()

    go = threading.Event()
    monkeypatch.setattr(jobs, "wait_for_pdf", lambda record: go.wait(60) and blank_pdf(record))
    page.get_by_label("I have checked this result").check()
    click(page, "Certify the result")
    expect(page.get_by_role("progressbar")).to_be_visible()
    go.set()
    see(page, "Version 1 is certified.")


def test_pages_on_which_there_is_nothing_to_do_say_why(open_page, see):
    contest = make_contest(TIED, four_eyes=True)
    team = make_team(contest)
    lots = f"/elections/{contest.pk}/lots/"
    observer = open_page(team.observer, lots)
    see(observer, "This tie is provisional")

    late = open_page(team.clerk2, f"/elections/{contest.pk}/board/")
    click(late, "Start with North")
    expect(late.get_by_label("A", exact=True)).to_be_focused()
    for district in ("North", "South"):
        enter(team.clerk1, contest, district, [100, 100])
    late.get_by_label("A", exact=True).fill("100")
    late.get_by_label("B", exact=True).fill("107")
    click(late, "Finish North")
    see(late, "Please tell the returning officer.")
    expect(late.get_by_role("row", name="B")).to_contain_text("107")
    click(late, "Discard my draft")
    see(late, "Your draft of North is discarded.")

    observer.goto(lots)
    see(observer, "A returning officer records the lot.")
