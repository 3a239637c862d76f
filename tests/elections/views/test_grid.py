import pytest

from elections.workflow.changes import drafts
from elections.workflow.outcome import snapshot
from tests.builders import SMALL, make_contest, make_team

pytestmark = pytest.mark.django_db


def send(client, contest, text, page=""):
    cell = {"party": contest.parties.first().pk, "district": contest.districts.first().pk}
    body = {"revision": contest.revision, "edits": [cell | {"text": text, "was": "5100"}]}
    return client.post(f"/elections/{contest.pk}/votes/{page}", body, "application/json")


def first_count(contest):
    return snapshot.take(contest).document()["votes"][0][0]


@pytest.fixture
def contest(client):
    contest = make_contest()
    client.force_login(make_team(contest).officer)
    return contest


@pytest.mark.parametrize("text", ["11.471", "-5", "1e5", "9" * 41, "٣", "\0", "\ud800"])
def test_what_is_no_count_is_never_stored(client, contest, text):
    response = send(client, contest, text)
    assert response.status_code == 422
    assert response.json()["readings"][text]["error"]
    assert first_count(contest) == 5100


def test_a_stored_decimal_is_shown_so_that_it_has_one_meaning(client):
    contest = make_contest(SMALL | {"votes": [["11.471", None], [0, 10**39]]})
    client.force_login(make_team(contest).observer)
    table = client.get(f"/elections/{contest.pk}/votes/").context["script_data"]["table"]
    assert table["cells"] == [["11.4710", "–"], ["0", str(10**39)]]
    assert table["readings"]["11.4710"]["value"] == "11471/1000"


@pytest.mark.parametrize(
    "body", ["", "[]", '{"revision": "1", "edits": []}', '{"revision": 1, "edits": [{"text": 1}]}']
)
def test_a_malformed_request_is_refused(client, contest, body):
    response = client.post(f"/elections/{contest.pk}/votes/", body, "application/json")
    assert response.status_code == 400


def test_a_draft_is_private_and_goes_with_the_save(client, contest):
    team = make_team(contest)
    send(client, contest, "777", "draft/")
    assert first_count(contest) == 5100
    assert drafts.draft_of(team.clerk1, contest, "grid") is None
    assert client.get(f"/elections/{contest.pk}/votes/").context["script_data"]["edits"]
    send(client, contest, "777")
    assert first_count(contest) == 777
    assert drafts.draft_of(team.officer, contest, "grid") is None


def test_a_clerk_who_is_to_enter_blind_sees_no_figure(client):
    contest = make_contest(four_eyes=True)
    client.force_login(make_team(contest).clerk1)
    base = f"/elections/{contest.pk}/"
    refused = [
        client.get(base + "votes/"),
        client.get(base + "result/"),
        send(client, contest, "1"),
    ]
    assert [response.status_code for response in refused] == [403] * 3
    setup = client.get(base + "setup/")
    assert [tab["label"] for tab in setup.context["tabs"]] == ["Set-up", "Districts", "People"]
    for response in (*refused, setup, client.get("/")):
        assert "5100" not in response.text.replace("\N{NARROW NO-BREAK SPACE}", "")
