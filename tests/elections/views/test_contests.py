"""The list of elections, the example, deletion, and the pages for errors."""

import pytest
from django.test import Client

from elections.models import Contest
from elections.workflow.outcome import certification, results
from tests.builders import make_contest, make_team, make_user

pytestmark = pytest.mark.django_db


def test_the_example_gives_the_published_seats(client):
    admin = make_user("admin", administrator=True)
    client.force_login(admin)
    assert "City of Zurich" in client.post("/elections/example/", follow=True).text
    _election, result = results.current_result(admin, Contest.objects.get())
    assert result.upper.seats == (44, 24, 19, 14, 10, 6, 5, 3)


def test_the_list_holds_only_ones_own_elections(client):
    own, other = make_contest(), make_contest()
    client.force_login(make_team(own).clerk1)
    page = client.get("/").text
    assert f'"/elections/{own.pk}/"' in page
    assert f'"/elections/{other.pk}/"' not in page
    assert "New election" not in page
    assert client.get(f"/elections/{own.pk}/").url.endswith("/board/")


@pytest.mark.django_db(transaction=True)
def test_a_certified_election_is_shown_read_only_and_stays(client):
    contest = make_contest()
    admin = make_user("admin")
    certification.certify(admin, contest, contest.revision)
    client.force_login(admin)
    base = f"/elections/{contest.pk}/"
    assert "Certified, version 1" in client.get(base + "result/").text
    assert "Save the set-up" not in client.get(base + "setup/").text
    assert not client.get(base + "votes/").context["editable"]
    assert "cannot be deleted" in client.post(base + "delete/", follow=True).text
    assert Contest.objects.exists()


def test_an_unknown_host_name_is_explained(client):
    response = client.get("/", headers={"host": "elsewhere.invalid"})
    assert response.status_code == 400
    assert "SEATPROOF_HOSTS" in response.text


def test_a_stale_form_is_explained():
    client = Client(enforce_csrf_checks=True)
    client.force_login(make_user("admin", administrator=True))
    response = client.post("/elections/example/")
    assert response.status_code == 403
    assert "This form is out of date" in response.text


def test_a_fault_of_the_server_is_explained(monkeypatch):
    contest = make_contest()
    client = Client(raise_request_exception=False)
    client.force_login(make_user("admin"))
    monkeypatch.setattr(results, "status_of", lambda _contest: 1 / 0)
    response = client.get(f"/elections/{contest.pk}/result/")
    assert response.status_code == 500
    assert "Something went wrong" in response.text
    assert "ZeroDivisionError" not in response.text
