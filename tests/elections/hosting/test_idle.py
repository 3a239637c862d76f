import time
from types import SimpleNamespace

import pytest
from axes.models import AccessAttempt
from django.contrib.sessions.models import Session
from django.db import connection
from django.test.utils import CaptureQueriesContext

from elections.hosting import idle
from elections.models import User
from tests.builders import PASSWORD, make_user

pytestmark = pytest.mark.django_db

SCRIPT = {"X-Requested-With": "fetch"}
FORM = {"username": "clerk1", "display_name": 'Clerk "1" <b>'}


@pytest.fixture
def wait(monkeypatch):
    clock = SimpleNamespace(now=time.time())
    monkeypatch.setattr(idle, "time", SimpleNamespace(time=lambda: clock.now))

    def wait(minutes):
        clock.now += minutes * 60

    return wait


@pytest.fixture
def desk(client, wait):
    make_user("admin", administrator=True)
    client.post("/sign-in/", {"username": "admin", "password": PASSWORD})
    return client


def test_work_keeps_a_person_signed_in_and_thirty_idle_minutes_do_not(desk, wait):
    for _ in range(3):
        wait(29)
        assert desk.get("/people/").status_code == 200
    wait(30)
    assert "30 minutes without activity" in desk.get("/people/", follow=True).text


def test_polling_is_not_work(desk, wait):
    wait(20)
    assert desk.get("/people/", headers=SCRIPT).status_code == 200
    assert desk.get("/session/").json()["seconds_left"] == pytest.approx(600)
    wait(10)
    assert desk.get("/people/", headers=SCRIPT).status_code == 401
    assert desk.post("/people/", FORM, headers=SCRIPT).status_code == 401


def test_typing_is_work_but_comes_too_late_after_the_limit(desk, wait):
    wait(20)
    desk.post("/session/", headers=SCRIPT)
    wait(20)
    assert desk.post("/session/", headers=SCRIPT).json()["username"] == "admin"
    wait(30)
    assert desk.post("/session/", headers=SCRIPT).json()["username"] == ""


def test_requests_in_quick_succession_write_nothing(desk):
    with CaptureQueriesContext(connection) as queries:
        desk.get("/people/")
    assert {query["sql"].split()[0] for query in queries} == {"SELECT"}


def test_a_form_is_carried_through_the_sign_in(desk, wait):
    wait(31)
    question = desk.post("/people/", FORM)
    assert question.status_code == 401
    assert dict(question.context["carried"]) == FORM
    assert "<b>" not in question.text

    again = desk.post("/people/", FORM | {"resume-password": "almost right"})
    assert dict(again.context["carried"]) == FORM
    assert "almost right" not in again.text + AccessAttempt.objects.get().post_data
    assert User.objects.count() == 1

    desk.post("/people/", FORM | {"resume-password": PASSWORD})
    assert User.objects.get(username="clerk1").name == FORM["display_name"]


def test_a_carried_form_outlasts_a_lock_out(desk, wait):
    wait(31)
    for password in [*["wrong"] * 5, PASSWORD]:
        response = desk.post("/people/", FORM | {"resume-password": password})
    assert response.status_code == 429
    assert dict(response.context["carried"]) == FORM


def test_nobody_else_can_send_the_form_on(desk, wait):
    other = make_user("second", administrator=True)
    other.set_password("another password")
    other.save()
    wait(31)
    answer = {"resume-username": "second", "resume-password": "another password"}
    assert desk.post("/people/", FORM | answer).status_code == 401
    assert not User.objects.filter(username="clerk1").exists()


def test_a_form_is_carried_however_the_sign_in_ended(desk):
    Session.objects.all().delete()
    assert dict(desk.post("/people/", FORM).context["carried"]) == FORM
    desk.post("/people/", FORM | {"resume-password": PASSWORD})
    assert User.objects.filter(username="clerk1").exists()


def test_signing_out_leaves_no_name_in_the_browser(desk):
    desk.post("/sign-out/")
    assert desk.post("/people/", FORM).url.startswith("/sign-in/")


def test_a_clock_that_is_set_back_does_not_keep_people_signed_in(desk, wait):
    wait(-600)
    desk.get("/people/")
    wait(31)
    assert desk.get("/people/").status_code == 302
