from playwright.sync_api import expect

from tests.builders import TIED, change_setup, draw_lot, enter, make_contest, make_team


def test_an_observer_reads_the_log_and_is_warned_of_tampering(open_page, check_accessibility):
    contest = make_contest(TIED, entered=False)
    team = make_team(contest)
    for district in ("North", "South"):
        enter(team.clerk1, contest, district, [100, 100], check_total=200)
    draw_lot(team.officer, contest)
    change_setup(team.officer, contest, rules={"method": "jefferson", "quorum": {"overall": "3"}})

    page = open_page(team.observer, f"/elections/{contest.pk}/audit/")
    expect(page.get_by_text("The log is intact.")).to_be_visible()
    lot = page.get_by_role("row").filter(has_text="officer recorded a lot.")
    lot.get_by_text("Old and new values").press("Enter")
    expect(lot.get_by_text("Witnesses: Witness 1")).to_be_visible()
    check_accessibility(page)

    lot.get_by_role("link").click()
    expect(page.get_by_text("Drawn: A in North; B in South")).to_be_visible()
    check_accessibility(page)

    contest.districts.filter(name="North").update(seats=2)
    page = open_page(team.admin, "/audit/")
    expect(page.get_by_role("alert")).to_contain_text("Tied: North, Seats: the log gives 1")
    check_accessibility(page)
