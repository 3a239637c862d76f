import pytest
from django.contrib.sessions.models import Session
from playwright.sync_api import expect

from elections.hosting import idle
from elections.models import User
from elections.workflow.administration import accounts
from tests.builders import PASSWORD, make_contest, make_user


def fill(page, button, **fields):
    for name, value in fields.items():
        page.locator(f"main [name={name}]").fill(value)
    page.get_by_role("button", name=button).click()


def half_an_hour_passes():
    for row in Session.objects.all():
        data = row.get_decoded()
        data[idle.LAST_ACTIVE] -= 30 * 60
        Session.objects.save(row.pk, data, row.expire_date)


def test_from_the_first_link_to_a_colleague_at_work(open_page, check_accessibility):
    own = {"new_password": PASSWORD, "repeated_password": PASSWORD}
    page = open_page(None, f"/welcome/{accounts.first_administrator_token()}/")
    check_accessibility(page)
    fill(page, "Create account", username="admin", display_name="Administrator", **own)
    page.get_by_role("link", name="Accounts").click()
    check_accessibility(page)
    fill(page, "Create account", username="clerk1", display_name="Clerk 1")
    password = page.locator("#first-password").inner_text()
    check_accessibility(page)

    page.goto(f"/elections/{make_contest().pk}/people/")
    page.get_by_label("Clerk 1").select_option("Clerk")
    fill(page, "Save the roles")
    expect(page.get_by_text("The roles were saved.")).to_be_visible()
    check_accessibility(page)
    page.goto(f"/people/{User.objects.get(username='clerk1').pk}/")
    check_accessibility(page)
    page.goto("/backup/")
    check_accessibility(page)
    with page.expect_download() as download:
        fill(page, "Download a backup")
    assert download.value.suggested_filename.startswith("seatproof-")

    desk = open_page(None, "/")
    fill(desk, "Sign in", username="clerk1", password="wrong")
    expect(desk.get_by_role("alert")).to_contain_text("is wrong")
    check_accessibility(desk)
    fill(desk, "Sign in", password=password)
    expect(desk.get_by_role("heading", name="Change password")).to_be_visible()
    check_accessibility(desk)
    fill(desk, "Change password", old_password=password, **own)
    expect(desk.get_by_role("link", name="Example")).to_be_visible()


@pytest.fixture
def half_typed(open_page):
    page = open_page(make_user("admin", administrator=True), "/people/")
    page.get_by_label("User name").fill("clerk1")
    page.get_by_label("Full name").fill("Clerk 1")
    half_an_hour_passes()
    return page


def test_a_sign_out_covers_the_page_and_keeps_what_was_typed(half_typed, check_accessibility):
    page, dialog = half_typed, half_typed.get_by_role("dialog")
    page.evaluate("() => { window.waiting = siteFetch('/backup/').then((r) => r.status) }")
    expect(dialog).to_be_visible()
    check_accessibility(page)
    page.keyboard.press("Escape")
    page.keyboard.press("Escape")
    dialog.get_by_label("Password").fill("wrong")
    page.keyboard.press("Enter")
    expect(dialog.get_by_role("alert")).to_contain_text("is wrong")
    page.keyboard.type(PASSWORD)
    page.keyboard.press("Enter")
    expect(dialog).to_be_hidden()
    assert page.evaluate("window.waiting") == 200
    fill(page, "Create account")
    expect(page.get_by_text("Give these to Clerk 1")).to_be_visible()


def test_a_form_sent_too_late_is_saved_after_the_password(half_typed, check_accessibility):
    page = half_typed
    fill(page, "Create account")
    expect(page.get_by_role("heading", name="You were signed out", level=1)).to_be_visible()
    check_accessibility(page)
    page.get_by_label("Password").fill(PASSWORD)
    page.keyboard.press("Enter")
    expect(page.get_by_text("Give these to Clerk 1")).to_be_visible()


def test_an_unattended_page_covers_itself(open_page):
    page = open_page(make_user("admin", administrator=True))
    page.clock.install()
    page.goto("/people/")
    half_an_hour_passes()
    page.clock.fast_forward("30:00")
    expect(page.get_by_role("dialog")).to_be_visible()


def test_inline_code_is_blocked_and_noticed(open_page, browser_errors):
    page = open_page(None, "/sign-in/")
    with page.expect_console_message():
        page.evaluate("document.body.setAttribute('style', 'display: none')")
    expect(page.get_by_role("heading", name="Sign in")).to_be_visible()
    assert "Content Security Policy" in browser_errors.pop()
