"""A clerk at the keyboard, with a network and a session that come and go."""

import re
from datetime import timedelta

import pytest
from django.contrib.sessions.backends.db import SessionStore
from playwright.sync_api import expect

from elections.hosting.idle import LAST_ACTIVE
from elections.models import Draft
from tests.builders import PASSWORD, SMALL, enter, make_contest, make_team

FOUR_PARTIES = SMALL | {
    "parties": [{"name": name} for name in "ABCD"],
    "votes": [[1, 1]] * 4,
}


@pytest.fixture
def contest(transactional_db):
    return make_contest(FOUR_PARTIES, entered=False)


@pytest.fixture
def team(contest):
    return make_team(contest)


@pytest.fixture
def north(contest):
    return f"/elections/{contest.pk}/districts/{contest.districts.first().pk}/"


def type_lines(page, *texts):
    for text in texts:
        page.keyboard.type(text)
        page.keyboard.press("Enter")


def party(page, name):
    return page.get_by_label(name, exact=True)


def stored(contest, name="North"):
    figures = contest.districts.get(name=name).figures
    return [figures.get(str(each.pk)) for each in contest.parties.all()]


def test_a_district_is_entered_by_keyboard_alone(
    open_page, check_accessibility, contest, team, north
):
    page = open_page(team.clerk1, north)
    expect(party(page, "A")).to_be_focused()
    check_accessibility(page)
    type_lines(page, "5'100", "-", "0", "6O0")
    expect(page.locator("td.error-text")).to_contain_text("“6O0” is not a count")
    expect(page.get_by_text("Does not stand", exact=True)).to_be_visible()
    check_accessibility(page)

    page.keyboard.press("ArrowUp")
    type_lines(page, "600", "5600")
    expect(page.locator("#sum")).to_have_text("5\u202f700")
    expect(page.get_by_text("Does not agree with the sum")).to_be_visible()
    page.keyboard.press("Enter")
    expect(page.locator("td.error-text")).to_contain_text("The votes add up to")
    expect(page.get_by_label("Total on the protocol")).to_be_focused()
    check_accessibility(page)
    type_lines(page, "5700", "")

    expect(page.locator("#district-name")).to_have_text("South")
    expect(party(page, "A")).to_be_focused()
    assert stored(contest) == ["5100", "-", "0", "600"]
    type_lines(page, "1", "2", "3", "4", "", "")
    expect(page.locator("#question")).to_be_focused()
    expect(page.locator("#question")).to_contain_text("far below")
    check_accessibility(page)
    assert stored(contest, "South") == [None] * 4
    for key in ("Tab", "Space", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(page.get_by_text("All districts are final.")).to_be_visible()
    assert stored(contest, "South") == ["1", "2", "3", "4"]
    assert not Draft.objects.exists()


def test_a_draft_outlasts_a_broken_network(open_page, check_accessibility, contest, team, north):
    page = open_page(team.clerk1, north)
    state = page.locator("#draft-state")
    type_lines(page, "5100")
    expect(state).to_contain_text("Draft saved")
    page.context.set_offline(True)
    type_lines(page, "6000", "70", "8", "", "")
    expect(state).to_contain_text("Not saved")
    expect(page.locator("#sum")).to_have_text("11\u202f178")
    check_accessibility(page)
    page.context.set_offline(False)
    expect(state).to_contain_text("Draft saved")
    expect(page.get_by_text("The protocol is not finished")).to_be_visible()

    page.reload()
    expect(page.get_by_text("This is your draft")).to_be_visible()
    assert [party(page, name).input_value() for name in "ABCD"] == ["5100", "6000", "70", "8"]
    assert stored(contest) == [None] * 4


def test_an_idle_sign_out_keeps_what_was_typed(open_page, settings, contest, team, north):
    page = open_page(team.clerk1, north)
    type_lines(page, "5100", "6000")
    expect(page.locator("#draft-state")).to_contain_text("Draft saved")
    limit, settings.IDLE_LIMIT = settings.IDLE_LIMIT, timedelta(0)
    page.keyboard.insert_text("70")
    password = page.get_by_role("dialog").get_by_label("Password")
    expect(password).to_be_focused()
    settings.IDLE_LIMIT = limit
    type_lines(page, PASSWORD)
    expect(page.locator("#draft-state")).to_contain_text("Draft saved")
    expect(party(page, "C")).to_be_focused()
    type_lines(page, "", "8", "", "")
    expect(page.locator("#district-name")).to_have_text("South")
    assert stored(contest) == ["5100", "6000", "70", "8"]


def test_the_second_of_two_editors_chooses(open_page, check_accessibility, contest, team, north):
    page = open_page(team.clerk2, north)
    enter(team.clerk1, contest, "North", [5100, 6000, 70, 8])
    type_lines(page, "5100", "6000", "71", "8", "", "")
    expect(page.locator("#question tbody tr")).to_have_text(re.compile(r"C\s*70\s*clerk1\s*71"))
    check_accessibility(page)
    page.get_by_label("My figures are right").check()
    page.get_by_role("button", name="Save my figures").click()
    expect(page.get_by_text("North is saved and final.")).to_be_visible()
    assert stored(contest) == ["5100", "6000", "71", "8"]


def test_a_pasted_column_is_not_run_together(open_page, team, north):
    page = open_page(team.clerk1, north, permissions=["clipboard-read", "clipboard-write"])
    page.evaluate("navigator.clipboard.writeText('12\\r\\n345\\r\\n')")
    page.keyboard.press("Control+V")
    assert [party(page, name).input_value() for name in "ABCD"] == ["12", "345", "", ""]


def test_the_board_follows_the_work_and_leaves_the_focus_alone(
    open_page, check_accessibility, contest, team, north
):
    board = open_page(team.officer)
    board.clock.install()
    board.goto(f"/elections/{contest.pk}/board/")
    link = board.get_by_role("link", name="Enter votes South")
    link.focus()
    row = board.get_by_role("row", name="North")

    desk = open_page(team.clerk1)
    with desk.expect_response("**/draft/"):
        desk.goto(north)
    board.clock.run_for(5000)
    expect(row).to_contain_text("clerk1")
    expect(link).to_be_focused()
    check_accessibility(board)

    desk.get_by_role("link", name="Choose another protocol").click()
    board.clock.run_for(5000)
    expect(row).not_to_contain_text("clerk1")


def test_the_board_does_not_keep_a_session_alive(open_page, settings, contest, team):
    board = open_page(team.observer)
    board.clock.install()
    board.goto(f"/elections/{contest.pk}/board/")
    key = next(
        c["value"] for c in board.context.cookies() if c["name"] == settings.SESSION_COOKIE_NAME
    )
    session = SessionStore(key)
    session[LAST_ACTIVE] -= 600
    session.save()
    enter(team.clerk1, contest, "North", [5100, 6000, 70, 8])
    board.clock.run_for(5000)
    expect(board.get_by_text("1 of 2 districts final")).to_be_visible()
    expect(board.locator("#election-status")).to_contain_text("Provisional")
    assert SessionStore(key)[LAST_ACTIVE] == session[LAST_ACTIVE]


def test_back_returns_to_a_rejected_form_with_its_figures(open_page, team, north):
    page = open_page(team.clerk1, north)
    type_lines(page, "5100", "6000", "1", "2", "99", "")
    expect(page.get_by_role("alert").first).to_contain_text("protocol's total is 99")
    page.get_by_role("link", name="Choose another protocol").click()
    expect(page.locator("#board")).to_be_visible()
    page.go_back()
    expect(party(page, "B")).to_have_value("6000")


def test_a_click_and_typing_replaces_a_figure_and_a_double_click_edits(
    open_page, contest, team, north
):
    enter(team.clerk1, contest, "North", [265, 600, 700, 800])
    page = open_page(team.clerk1, north)
    party(page, "A").click()
    page.keyboard.type("266")
    party(page, "B").dblclick()
    page.keyboard.type("1")
    assert [party(page, name).input_value() for name in "AB"] == ["266", "6001"]
