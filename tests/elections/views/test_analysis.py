"""Who sees the analysis, and what the scratch copy does."""

import pytest
from django.urls import reverse
from django.utils.html import strip_tags

from allocation import Election
from elections.forms.what_if import WhatIfForm
from elections.workflow.outcome import certification, results
from tests.builders import (
    SMALL,
    TIED,
    draw_lot,
    make_contest,
    make_team,
    table,
    type_in_grid,
)

pytestmark = pytest.mark.django_db


def visit(client, document=SMALL, role="observer", **options):
    contest = make_contest(document, **options)
    team = make_team(contest)
    client.force_login(getattr(team, role))
    return contest, team


def what_if(client, contest, changes, document=SMALL, query=None):
    values = WhatIfForm.start(Election.from_dict(document)) | changes
    address = reverse("election_what_if", args=[contest.pk], query=query)
    response = client.post(address, values)
    assert response.status_code == 200
    return response


def words(response):
    return " ".join(strip_tags(response.text).split())


def test_someone_who_is_to_enter_blind_sees_no_figure(client):
    contest, team = visit(client, role="officer", four_eyes=True)
    page = client.get(reverse("election_analysis", args=[contest.pk]))
    assert "Provisional: every figure here may still change" in page.text
    addresses = [part["address"] for part in page.context["parts"]]
    addresses += [page.context["parts"][0]["page_address"]]
    addresses += [reverse("election_what_if", args=[contest.pk])]
    client.force_login(team.clerk2)
    assert [client.get(address).status_code for address in addresses] == [403] * 4
    assert client.post(addresses[-1]).status_code == 403


def test_a_part_of_one_election_is_not_served_for_another(client):
    contest, _team = visit(client, role="admin")
    other = make_contest(TIED)
    address = client.get(reverse("election_analysis", args=[contest.pk])).context["parts"][0][
        "address"
    ]
    assert client.get(address.replace(f"/{contest.pk}/", f"/{other.pk}/")).status_code == 404


def test_without_votes_there_is_nothing_to_analyse(client):
    contest, _team = visit(client, entered=False)
    assert "Nothing to analyse" in client.get(reverse("election_analysis", args=[contest.pk])).text


def test_the_scratch_copy_never_touches_the_election(client):
    contest, team = visit(client)
    before = table(contest), results.current_record(team.admin, contest)
    response = what_if(client, contest, {"votes-0-1": "+3'000", "method": "jefferson"})
    assert "A in South: 980 → 3 980" in words(response)
    assert "Jefferson" in response.context["changed_rules"][0]
    assert [district for district, _moves in response.context["scratch"].moves] == ["South"]
    assert (table(contest), results.current_record(team.admin, contest)) == before


@pytest.mark.parametrize(
    ("text", "count"),
    [("1 200", 1200), ("+20", 1000), ("-80", 900), ("−980", 0), ("-", None), ("", 980)],
)
def test_a_cell_takes_a_count_a_change_or_a_dash(text, count):
    election = Election.from_dict(SMALL)
    form = WhatIfForm(election, WhatIfForm.start(election) | {"votes-0-1": text})
    assert form.is_valid()
    assert form.scratch.votes[0][1] == count


@pytest.mark.parametrize("text", ["12o", "-981", "1.200", "+-", "9" * 41, "+" + "9" * 40])
def test_a_faulty_count_is_refused_and_kept(client, text):
    contest, _team = visit(client)
    response = what_if(client, contest, {"votes-0-1": text})
    assert "scratch" not in response.context
    assert f'value="{text}"' in response.text
    assert "A in South:" in words(response)


def test_a_lot_holds_only_while_nothing_is_changed(client):
    contest, team = visit(client, TIED)
    draw_lot(team.officer, contest)
    assert "No seat would move." in what_if(client, contest, {}, TIED).text
    changed = what_if(client, contest, {"method": "jefferson"}, TIED).text
    assert "A lot would have to decide among A in North" in changed
    assert "do not apply to a changed copy" in changed


def test_a_contradiction_is_an_answer(client):
    contest, _team = visit(client)
    changes = {"method": "adams", "votes-0-0": "1", "votes-0-1": "1"}
    assert "The seats could not be allocated." in what_if(client, contest, changes).text


def test_counts_are_never_applied_to_other_parties(client):
    contest, _team = visit(client)
    swapped = SMALL | {"parties": SMALL["parties"][::-1]}
    response = what_if(client, contest, {"votes-0-0": "1"}, swapped)
    assert "starts afresh" in response.text
    assert "scratch" not in response.context


def test_a_certified_version_keeps_its_analysis_during_a_correction(client):
    contest, team = visit(client)
    contest.refresh_from_db()
    certification.certify(team.officer, contest, contest.revision)
    certification.begin_correction(team.officer, contest, "A recount")
    type_in_grid(team.officer, contest, {("A", "South"): 1500})
    response = what_if(client, contest, {"votes-0-1": "+1"}, query={"version": 1})
    assert "certified version 1" in response.text
    assert "A in South: 980 → 981" in words(response)
    address = reverse("election_analysis", args=[contest.pk])
    assert "?version=1&amp;annex=1" in client.get(address, {"version": 1}).text
    assert client.get(address, {"version": 2}).status_code == 404


def test_what_if_leaves_a_count_that_is_not_entered_empty(client):
    contest, team = visit(client, entered=False)
    type_in_grid(team.officer, contest, {("A", "North"): 5, ("A", "South"): 5})
    page = client.get(reverse("election_what_if", args=[contest.pk])).text
    assert 'value="5"' in page
    assert 'value="–"' not in page and 'value="-"' not in page
