import pytest

from allocation import Election
from elections.models import AuditEntry, Contest
from elections.workflow.changes.errors import Conflict, NotAllowed, Refused
from elections.workflow.changes.figures import NOT_ENTERED
from elections.workflow.counting import imports
from elections.workflow.counting.imports import FigureChange, Matching, Upload
from elections.workflow.outcome import results, snapshot
from tests.builders import (
    SMALL,
    TIED,
    TIED_OUTCOME,
    draw_lot,
    enter,
    make_contest,
    make_team,
    states,
    table,
    type_in_grid,
)

OTHER = {
    **SMALL,
    "parties": [{"name": "Beta"}, {"name": "C"}],
    "districts": [{"name": " SOUTH", "seats": 6}],
    "votes": [[4500], [70]],
    "rules": {"method": "jefferson"},
}
DECIDED = {**TIED, "lots": [{"stage": "lists", "drawn": TIED_OUTCOME}]}


@pytest.fixture
def contest():
    return make_contest()


@pytest.fixture
def team(contest):
    return make_team(contest)


def upload_of(document, **options):
    return Upload(Election.from_dict(document), "votes.xlsx", "ab" * 32, **options)


def apply(user, contest, upload, **matching):
    imports.apply_import(user, contest, upload, Matching(**matching), contest.revision)


def test_a_preview_shows_the_differences_and_changes_nothing(contest, team):
    before, entries = table(contest), AuditEntry.objects.count()
    matching = Matching(parties={"Beta": contest.parties.get(name="B").pk})
    preview = imports.preview_import(team.officer, contest, upload_of(OTHER), matching)
    assert [str(row) for row in preview.absent_parties + preview.absent_districts] == ["A", "North"]
    assert preview.figures == [
        FigureChange("B", "South", 4400, 4500),
        FigureChange("C", "South", NOT_ENTERED, 70),
    ]
    assert preview.other == ["South, Seats: was 5, now 6"]
    assert (table(contest), AuditEntry.objects.count()) == (before, entries)
    assert preview.revision == contest.revision


def test_an_import_matches_names_and_keeps_the_rest(contest, team):
    apply(team.officer, contest, upload_of(OTHER), parties={"Beta": contest.parties.last().pk})
    assert [party.name for party in contest.parties.all()] == ["A", "B", "C"]
    assert table(contest) == [["5100", "980"], ["6000", "4500"], ["", "70"]]
    assert contest.rules == {"method": "webster"}
    sources = results.current_record(team.officer, contest)["proceedings"]["sources"]
    assert sources == [{"name": "votes.xlsx", "sha256": "ab" * 32}]


def test_an_import_can_replace_lines_and_rules(contest, team):
    apply(team.officer, contest, upload_of(OTHER, has_rules=True), remove_absent=True)
    assert table(contest) == [["4500"], ["70"]]
    assert contest.rules == {"method": "jefferson"}


def test_two_names_cannot_be_matched_to_one_party(contest, team):
    a = contest.parties.first().pk
    with pytest.raises(Refused, match="Both “Beta” and “C”"):
        apply(team.officer, contest, upload_of(OTHER), parties={"Beta": a, "C": a})
    assert contest.parties.count() == 2 and not contest.sources.exists()


def test_a_change_after_the_preview_stops_the_import(contest, team):
    preview = imports.preview_import(team.officer, contest, upload_of(SMALL), Matching())
    type_in_grid(team.clerk1, contest, {("A", "South"): 981})
    with pytest.raises(Conflict) as conflict:
        imports.apply_import(team.officer, contest, upload_of(SMALL), Matching(), preview.revision)
    assert "A in South: was 980, now 981" in conflict.value.changes


def test_clerks_do_not_import(contest, team):
    with pytest.raises(NotAllowed):
        imports.preview_import(team.clerk1, contest, upload_of(SMALL), Matching())
    with pytest.raises(NotAllowed):
        apply(team.clerk1, contest, upload_of(SMALL))


def test_a_district_still_being_counted_is_final_after_a_later_file_or_its_protocol(contest, team):
    apply(team.officer, contest, upload_of(SMALL, not_final=["North", "South"]))
    assert results.status_of(contest).missing == ["North", "South"]
    apply(team.officer, contest, upload_of(SMALL, not_final=["South"]))
    assert states(contest) == ["final", "counting"]
    assert enter(team.clerk1, contest, "South", [980, 4400]) == "final"


def test_a_lot_that_came_with_a_file_counts_and_is_marked(team):
    contest = imports.import_new(team.admin, upload_of(DECIDED))
    assert snapshot.take(contest).election.to_dict()["lots"] == DECIDED["lots"]
    record = results.current_record(team.admin, contest)
    assert record["result"]["status"] == "decided"
    assert "imported file votes.xlsx" in record["proceedings"]["lots"][0]["manner"]


def test_a_file_with_an_invalid_lot_creates_nothing(team):
    document = {**TIED, "lots": [{"stage": "lists", "drawn": TIED_OUTCOME[:1]}]}
    with pytest.raises(Refused):
        imports.import_new(team.admin, upload_of(document))
    assert Contest.objects.count() == 1


def test_a_file_neither_replaces_a_witnessed_lot_nor_revives_a_void_one(team):
    contest = make_contest(TIED)
    other = [{"party": "A", "district": "South"}, {"party": "B", "district": "North"}]
    draw_lot(team.admin, contest, other)
    apply(team.admin, contest, upload_of(DECIDED, has_rules=True))
    assert results.current_record(team.admin, contest)["result"]["seats"] == [[0, 1], [1, 0]]
    type_in_grid(team.admin, contest, {("A", "North"): 101})
    apply(team.admin, contest, upload_of(DECIDED, has_rules=True))
    assert results.current_record(team.admin, contest)["result"]["status"] == "tie"
