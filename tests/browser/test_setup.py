"""The list of elections and the set-up, in a browser."""

import pytest
from django.contrib.sessions.models import Session
from django.utils import timezone
from playwright.sync_api import expect

from elections.models import Contest
from elections.workflow.outcome import snapshot
from tests.builders import PASSWORD, make_contest, make_team, make_user


@pytest.fixture
def admin(transactional_db):
    return make_user("admin", administrator=True)


def stored_election():
    return snapshot.take(Contest.objects.get()).election.to_dict()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).press("Enter")


def test_the_empty_list_leads_to_the_example(open_page, admin, check_accessibility):
    page = open_page(admin, "/")
    check_accessibility(page)
    expect(page.get_by_role("link", name="New election")).to_be_visible()
    expect(page.get_by_role("link", name="Import a workbook")).to_be_visible()
    press(page, "Open the example")
    expect(page.get_by_role("heading", level=1)).to_have_text("Zurich city parliament 2006")
    expect(page.get_by_role("status").first).to_contain_text("City of Zurich")
    page.goto("/")
    expect(page.get_by_role("row", name="Zurich city")).to_contain_text("Complete, not certified")
    check_accessibility(page)


@pytest.mark.parametrize(
    "pasted",
    [
        "North\t7\r\nKreis 3\t5\r\n",
        "North; 7\n\n  Kreis 3;5",
        "North\tKreis 3\n7\t5\n",
        '"North\n"\t7\nKreis 3\t5',
    ],
)
def test_pasted_districts_bring_their_seats(open_page, admin, pasted):
    page = open_page(admin, "/elections/new/")
    page.get_by_label("Name of the election").fill("Council")
    page.get_by_label("Add parties").fill("A\tB")
    page.get_by_label("Add districts").fill(pasted)
    page.get_by_label("Preset").select_option("uri")
    press(page, "Create the election")
    expect(page.get_by_role("grid")).to_be_visible()
    election = stored_election()
    assert [party["name"] for party in election["parties"]] == ["A", "B"]
    assert election["districts"] == [{"name": "North", "seats": 7}, {"name": "Kreis 3", "seats": 5}]


def test_renaming_moving_and_adding_leave_the_figures(open_page, admin, check_accessibility):
    page = open_page(admin, f"/elections/{make_contest().pk}/setup/")
    page.get_by_label("Name of party 1").fill("Alliance")
    press(page, "Move Alliance down")
    expect(page.get_by_role("button", name="Move Alliance down")).to_be_focused()
    press(page, "Move South up")
    page.get_by_label("Add parties").fill("C")
    press(page, "Add to the parties")
    check_accessibility(page)
    press(page, "Save the set-up")
    expect(page.get_by_text("The set-up is saved.")).to_be_visible()
    election = stored_election()
    assert [party["name"] for party in election["parties"]] == ["B", "Alliance", "C"]
    assert election["votes"] == [[4400, 6000], [980, 5100], [None, None]]


def test_removing_figures_needs_a_confirmation(open_page, admin, check_accessibility):
    page = open_page(admin, f"/elections/{make_contest().pk}/setup/")
    press(page, "Remove North")
    press(page, "Keep North")
    press(page, "Remove B")
    expect(page.get_by_text("with its 2 figures").filter(visible=True)).to_have_count(1)
    press(page, "Save the set-up")
    expect(page.get_by_role("alert")).to_contain_text("Removing B deletes 2 figures")
    check_accessibility(page)
    assert len(stored_election()["parties"]) == 2
    page.get_by_label("Yes, delete these figures").check()
    press(page, "Save")
    expect(page.get_by_text("The set-up is saved.")).to_be_visible()
    assert stored_election()["votes"] == [[5100, 980]]


def test_errors_stand_at_their_fields_and_keep_the_rest(open_page, admin, check_accessibility):
    page = open_page(admin, "/elections/new/")
    page.get_by_label("Add parties").fill("A\na")
    page.get_by_label("Add districts").fill("North\tseven\nSouth\t5")
    press(page, "Create the election")
    expect(page.get_by_role("alert")).to_be_focused()
    expect(page.get_by_label("Name of party 2")).to_have_accessible_description(
        "This name is already in the list."
    )
    expect(page.get_by_label("Seats of South")).to_have_value("5")
    page.get_by_role("link", name="North").press("Enter")
    expect(page.get_by_label("Seats of North")).to_be_focused()
    expect(page.get_by_label("Seats of North")).to_have_value("seven")
    check_accessibility(page)


def test_a_preset_is_explained_and_can_be_adjusted(open_page, admin, check_accessibility):
    page = open_page(admin, f"/elections/{make_contest().pk}/setup/")
    page.get_by_label("Preset").select_option("grisons")
    shown = page.locator(".card:visible")
    for words in ("3% of all voters", "150.400", "against your law"):
        expect(shown).to_contain_text(words)
    check_accessibility(page)
    press(page, "Adjust these rules")
    page.get_by_label("Per cent overall").fill("2,5")
    press(page, "Save the set-up")
    expect(page.get_by_text("The set-up is saved.")).to_be_visible()
    assert stored_election()["rules"] == {
        "method": "webster",
        "votes_per_voter": "district_seats",
        "quorum": {"overall": "2.5", "overall_basis": "voters"},
        "district_winner": True,
    }


def test_the_rare_options(open_page, admin, check_accessibility):
    page = open_page(admin, f"/elections/{make_contest().pk}/setup/")
    expect(page.get_by_label("Total of seats")).to_be_hidden()
    page.get_by_label("Method", exact=True).select_option("stationary")
    page.get_by_label("Rounding point", exact=True).fill("1/3")
    page.locator("summary").press("Enter")
    page.get_by_label("The parties’ seats are given").check()
    for name, seats in {"A": "4-", "B": "7", "North": "5–8"}.items():
        page.get_by_label(f"Seats of {name}", exact=True).fill(seats)
    page.get_by_label("Total of seats").fill("12")
    press(page, "Add a bound")
    page.locator("[name=bound-party]").select_option(label="B")
    page.locator("[name=bound-district]").select_option(label="South")
    page.get_by_role("textbox", name="At most").fill("3")
    page.get_by_label("Name of party 2").fill("Bee")
    check_accessibility(page)
    press(page, "Save the set-up")
    expect(page.get_by_text("The set-up is saved.")).to_be_visible()
    election = stored_election()
    assert election["rules"] == {"method": "stationary:1/3"}
    assert [party["seats"] for party in election["parties"]] == [{"min": 4}, 7]
    assert election["districts"][0]["seats"] == {"min": 5, "max": 8}
    assert election["list_bounds"] == [{"party": "Bee", "district": "South", "max": 3}]


def test_reading_deleting_and_refusals(open_page, admin, check_accessibility):
    contest = make_contest()
    page = open_page(make_team(contest).observer)
    for path, words in [
        (f"/elections/{contest.pk}/setup/", "Only a returning officer"),
        (f"/elections/{contest.pk}/delete/", "Your role does not allow this."),
        ("/nowhere/", "Page not found"),
    ]:
        page.goto(path)
        expect(page.get_by_role("main")).to_contain_text(words)
        check_accessibility(page)
    page = open_page(admin, f"/elections/{contest.pk}/setup/")
    page.get_by_role("link", name="Delete this election").click()
    check_accessibility(page)
    press(page, "Delete the election")
    expect(page.get_by_text("“Example” was deleted.")).to_be_visible()
    assert not Contest.objects.exists()


def test_a_new_election_needs_its_rules_chosen(open_page, admin):
    page = open_page(admin, "/elections/new/")
    expect(page.get_by_label("Method", exact=True)).to_be_hidden()
    page.get_by_label("Name of the election").fill("Council")
    press(page, "Create the election")
    expect(page.get_by_role("alert")).to_contain_text("Choose a preset")
    assert not Contest.objects.exists()
    page.get_by_label("Preset").select_option(label="Rules of our own")
    page.get_by_label("Method", exact=True).select_option("dean")
    press(page, "Create the election")
    expect(page.get_by_text("still needs parties")).to_be_visible()
    assert Contest.objects.get().rules == {"method": "dean"}


def test_an_expired_sign_in_loses_nothing(open_page, admin):
    page = open_page(admin, f"/elections/{make_contest().pk}/setup/")
    page.get_by_label("Name of party 1").fill("Alliance")
    page.get_by_label("Add districts").fill("East\t3")
    Session.objects.update(expire_date=timezone.now())
    press(page, "Save the set-up")
    page.get_by_label("Password").fill(PASSWORD)
    press(page, "Carry on")
    expect(page.get_by_text("The set-up is saved.")).to_be_visible()
    election = stored_election()
    assert (election["parties"][0]["name"], election["districts"][2]["name"]) == (
        "Alliance",
        "East",
    )
