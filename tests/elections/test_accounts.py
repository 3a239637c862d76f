import re
from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.core import signing
from django.db.models import F
from django.test import Client

from elections.models import AuditEntry, User
from elections.workflow.administration import accounts
from elections.workflow.changes.errors import NotAllowed, Refused
from tests.builders import PASSWORD, make_contest, make_team, make_user

pytestmark = pytest.mark.django_db

NEW_PASSWORD = {"new_password": "seats by the book", "repeated_password": "seats by the book"}


@pytest.fixture
def admin():
    return make_user("admin", administrator=True)


def signed_in(user):
    client = Client()
    client.force_login(user)
    return client


def sign_in(username, password=PASSWORD, client=None, address="/sign-in/", **extra):
    return (client or Client()).post(address, {"username": username, "password": password}, **extra)


def first_password(response):
    return re.search(r'id="first-password">([^<]+)', response.text)[1]


def lock_out(username):
    return [sign_in(username, "wrong").status_code for _ in range(5)]


def last_event():
    entry = AuditEntry.objects.last()
    return entry.actor_name, entry.kind


def test_the_link_creates_one_administrator_only(client):
    token = accounts.first_administrator_token()
    form = {"username": "admin", "display_name": "Administrator", **NEW_PASSWORD}
    assert client.post(f"/welcome/{token}x/", form).status_code == 403
    weak = {"new_password": "password12", "repeated_password": "password12"}
    assert "too common" in client.post(f"/welcome/{token}/", form | weak).text
    assert client.post(f"/welcome/{token}/", form).status_code == 302
    assert client.get("/people/").status_code == 200
    assert Client().post(f"/welcome/{token}/", form | {"username": "second"}).status_code == 403
    assert last_event() == ("Administrator", "account_created")
    with pytest.raises(Refused):
        accounts.create_first_administrator(token, "second", "Second", PASSWORD)


def test_the_link_expires(monkeypatch):
    token = accounts.first_administrator_token()
    later = signing.time.time() + accounts.LINK_LIFETIME.total_seconds() + 5
    monkeypatch.setattr(signing.time, "time", lambda: later)
    assert not accounts.opens_first_account(token)


@pytest.mark.parametrize(
    ("wanted", "reached"),
    [("/people/", "/people/"), ("//other.example/", "/"), ("https://other.example/", "/")],
)
def test_signing_in_leads_on_within_the_site_only(admin, wanted, reached):
    assert sign_in("Admin", address=f"/sign-in/?next={wanted}").url == reached


def test_a_first_password_opens_nothing_but_its_own_change(admin):
    form = {"username": "second", "display_name": "Second", "is_administrator": "on"}
    password = first_password(signed_in(admin).post("/people/", form))
    client = Client()
    sign_in("second", password, client)
    change = client.get("/people/").url
    assert change == "/password/?next=%2Fpeople%2F"
    assert client.post("/people/", {"username": "third", "display_name": "3"}).url == change
    assert client.post("/people/", headers={"X-Requested-With": "fetch"}).status_code == 403

    same = dict.fromkeys(["old_password", *NEW_PASSWORD], password)
    assert "differs from the current" in client.post(change, same).text
    assert "not your current" in client.post(change, {"old_password": "x", **NEW_PASSWORD}).text
    assert client.post(change, {"old_password": password, **NEW_PASSWORD}).url == "/people/"
    assert client.get("/people/").status_code == 200
    assert last_event() == ("Second", "password_changed")
    assert not AuditEntry.objects.filter(content__contains=password).exists()


def test_a_lock_out_hits_one_name_at_one_address(admin):
    make_user("clerk1")
    assert lock_out("CLERK1") == [200, 200, 200, 200, 429]
    refusal = sign_in("clerk1")
    assert (refusal.status_code, "is locked" in refusal.text) == (429, True)
    assert sign_in("admin").status_code == 302
    assert sign_in("clerk1", REMOTE_ADDR="127.0.0.2").status_code == 302
    assert sign_in("clerk1").status_code == 429


def test_a_lock_out_ends_by_itself(admin):
    lock_out("admin")
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=16))
    assert accounts.locked_usernames() == set()
    assert sign_in("admin").status_code == 302


def test_an_administrator_unlocks(admin):
    clerk, client = make_user("clerk1"), signed_in(admin)
    lock_out("clerk1")
    assert "Locked out" in client.get("/people/").text
    client.post(f"/people/{clerk.pk}/unlock/")
    assert sign_in("clerk1").status_code == 302
    assert last_event() == ("admin", "account_unlocked")


def test_a_reset_ends_the_old_password_its_sessions_and_the_lock_out(admin):
    clerk = make_user("clerk1")
    desk = signed_in(clerk)
    lock_out("clerk1")
    password = first_password(signed_in(admin).post(f"/people/{clerk.pk}/reset/"))
    assert desk.get("/password/").url.startswith("/sign-in/")
    assert sign_in("clerk1").status_code == 200
    assert sign_in("clerk1", password).status_code == 302
    assert last_event() == ("admin", "password_reset")


def test_a_closed_account_is_signed_out_at_once(admin):
    clerk = make_user("clerk1")
    desk = signed_in(clerk)
    signed_in(admin).post(f"/people/{clerk.pk}/", {"display_name": "Clerk 1"})
    assert desk.get("/password/").url.startswith("/sign-in/")
    assert sign_in("clerk1").status_code == 200
    change = AuditEntry.objects.last().data
    assert change["old"] == {"display_name": "", "is_active": True}
    assert change["new"] == {"display_name": "Clerk 1", "is_active": False}


@pytest.mark.parametrize("kept", ["is_active", "is_administrator"])
def test_the_last_administrator_stays(admin, kept):
    client, form = signed_in(admin), {"display_name": "Renamed", kept: "on"}
    assert "needs an administrator" in client.post(f"/people/{admin.pk}/", form).text
    admin.refresh_from_db()
    assert (admin.is_active, admin.is_administrator, admin.name) == (True, True, "admin")
    make_user("second", administrator=True)
    assert client.post(f"/people/{admin.pk}/", form).status_code == 302


def test_two_administrators_cannot_dismiss_each_other(admin):
    first, second = admin, make_user("second", administrator=True)
    dismissal = {"is_administrator": False, "is_active": True}
    accounts.change_account(first, User.objects.get(pk=second.pk), display_name="2", **dismissal)
    with pytest.raises(NotAllowed):
        accounts.change_account(second, first, display_name="1", **dismissal)


@pytest.mark.parametrize(
    ("username", "name", "field"),
    [
        ("BÜRO", "Other", "username"),
        ("other", "front desk", "display_name"),
        ("a b", "X", "username"),
    ],
)
def test_accounts_can_be_told_apart(admin, username, name, field):
    accounts.create_account(admin, "büro", "Front desk")
    response = signed_in(admin).post("/people/", {"username": username, "display_name": name})
    assert list(response.context["form"].errors) == [field]
    assert User.objects.count() == 2


def test_roles_are_saved_together_and_spare_a_colleagues_change():
    contest = make_contest()
    team, newcomer = make_team(contest), make_user("newcomer")

    def save(*rows):
        form = {}
        for person, shown, chosen in rows:
            form |= {f"initial-role-{person.pk}": shown, f"role-{person.pk}": chosen}
        return signed_in(team.officer).post(f"/elections/{contest.pk}/people/", form)

    def roles():
        return dict(contest.grants.values_list("user__username", "role"))

    before = roles()
    assert "your own role" in save((newcomer, "", "clerk"), (team.officer, "officer", "")).text
    assert save((newcomer, "", "administrator")).status_code == 200
    assert roles() == before
    save((newcomer, "", "clerk"), (team.clerk1, "clerk", ""), (team.clerk2, "observer", "observer"))
    assert roles() == {
        "officer": "officer",
        "clerk2": "clerk",
        "observer": "observer",
        "newcomer": "clerk",
    }


def test_the_language_is_chosen_before_signing_in(client):
    assert client.post("/language/", {"language": "de", "next": "/sign-in/"}).url == "/sign-in/"
    assert '<html lang="de">' in client.get("/sign-in/").text
