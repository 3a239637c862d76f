"""Unlikely figures are asked about on every route, and listed before certification."""

import io
from fractions import Fraction

import pytest
from django.core.management import call_command
from django.urls import reverse

from allocation import Election
from elections.analysis import plausibility
from elections.writers.text_writers import write_json
from tests import builders
from tests.shared import shared_election

pytestmark = pytest.mark.django_db
ELECTION = builders.SMALL | {
    "districts": [{"name": n, "seats": s} for n, s in (("North", 2), ("South", 5), ("East", 9))],
    "votes": [[265, 2100, 7000], [400, 2000, 6500]],
    "rules": {"votes_per_voter": "district_seats"},
}
REAL = [
    "aargau-2020",
    "grisons-2022",
    "uri-2020",
    "zug-2018",
    "zurich-canton-2023",
    "zurich-city-2006",
]


def signed_in(client, **options):
    contest = builders.make_contest(ELECTION, **options)
    contest.team = builders.make_team(contest)
    client.force_login(contest.team.officer)
    return contest


def page(client, contest, name="election_certify"):
    return client.get(reverse(name, args=[contest.pk])).text.replace("\u202f", "")


def save_cell(client, contest, text, accepted=()):
    contest.refresh_from_db()
    cell = {"party": contest.parties.first().pk, "district": contest.districts.first().pk}
    edits = [cell | {"text": text, "was": ""}]
    body = {"revision": contest.revision, "edits": edits, "accepted": list(accepted)}
    return client.post(reverse("election_grid", args=[contest.pk]), body, "application/json").json()


@pytest.mark.parametrize(("text", "words"), [("266265", "far above"), ("26,5", "has decimals")])
def test_the_grid_asks_and_the_certification_page_lists_the_answer(client, text, words):
    contest = signed_in(client)
    questions = save_cell(client, contest, text)["questions"]
    assert words in " ".join(questions.values())
    assert "questions" in save_cell(client, contest, text + "1", questions)
    assert builders.table(contest)[0][0] == "265"

    assert "saved" in save_cell(client, contest, text, questions)
    assert words in page(client, contest) and "Accepted by officer" in page(client, contest)
    assert "Nobody has accepted" not in page(client, contest)
    assert "North: Accepted although" in page(client, contest, "election_audit")
    assert "saved" in save_cell(client, contest, "266")
    assert "Accepted by" not in page(client, contest)


def test_what_a_clerk_accepted_is_listed_and_can_be_read_in_the_log(client):
    contest = signed_in(client)
    votes = [266265, Fraction(1, 2)]
    builders.enter(
        contest.team.clerk1, contest, "North", votes, accepted=["high_total", "decimals"]
    )
    assert "North (votes: 266265.5, seats: 2). Accepted by clerk1" in page(client, contest)
    assert "Accepted although a count has decimals" in page(client, contest, "election_audit")


def test_a_figure_that_turns_out_unlikely_later_is_pointed_out(client):
    contest = signed_in(client, entered=False)
    builders.enter(contest.team.clerk1, contest, "North", [266265, 400])
    for district, votes in (("South", [2100, 2000]), ("East", [7000, 6500])):
        builders.enter(contest.team.clerk1, contest, district, votes, accepted=["low_total"])
    assert "North (votes: 266665, seats: 2). Nobody has accepted this" in page(client, contest)


def test_a_settled_figure_is_asked_about(client):
    contest = signed_in(client, four_eyes=True)
    builders.enter(contest.team.clerk1, contest, "North", [256, 400])
    north, party = contest.districts.first(), contest.parties.first().pk
    address = reverse("district_differences", args=[contest.pk, north.pk])
    form = {f"party-{party}": "other", f"other-{party}": "266265", "reason": "The protocol"}
    form["revision"] = contest.revision
    asked = client.post(address, form)
    assert "far above" in asked.text and builders.states(contest)[0] == "differs"
    client.post(address, form | {"accepted": list(asked.context["warnings"])})
    assert builders.table(contest)[0][0] == "266265"


def test_a_rule_that_the_totals_contradict_is_pointed_out(client):
    contest = signed_in(client)
    assert "Check the rules" not in page(client, contest, "election_result")
    builders.change_setup(contest.team.officer, contest, rules={"votes_per_voter": "one"})
    for name in ("election_result", "election_certify"):
        assert "Check the rules" in page(client, contest, name)
    assert "Check the rules" in save_cell(client, contest, "266")["warning"]


def test_the_commands_warn(tmp_path):
    document = ELECTION | {"votes": [[266265, 2100, 7000], [400, 2000, 6500]]}
    (tmp_path / "in.json").write_bytes(write_json(Election.from_dict(document)))
    errors = io.StringIO()
    call_command("allocate", tmp_path / "in.json", stdout=io.StringIO(), stderr=errors)
    assert "far above what the seats suggest in North" in errors.getvalue()


@pytest.mark.parametrize("name", REAL)
def test_a_real_election_raises_no_doubt_but_under_the_wrong_rule(name):
    election = Election.from_dict(shared_election(name))
    tallies, rule = plausibility.tallies_of(election), election.rules.votes_per_voter
    assert all(codes == ["decimals"] for codes in plausibility.doubts_about(tallies, rule).values())
    assert not plausibility.rule_warning(tallies, rule)
    assert plausibility.rule_warning(tallies, "one" if rule != "one" else "district_seats")
