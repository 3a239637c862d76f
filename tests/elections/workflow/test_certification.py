import hashlib
from dataclasses import replace

import pytest
from django.db import IntegrityError, connection, transaction

import allocation
from elections import __version__, checker
from elections.models import AuditEntry, StoredRecord, Version
from elections.reports import jobs
from elections.workflow.administration.signing import key_for_certifying
from elections.workflow.changes.errors import Conflict, NotAllowed, Refused
from elections.workflow.changes.figures import NOT_ENTERED
from elections.workflow.outcome import certification, lots, results
from elections.workflow.preparation import contests, setup
from tests.builders import (
    SMALL,
    TIED,
    blank_pdf,
    change_setup,
    draw_lot,
    enter,
    make_contest,
    make_team,
    setup_of,
    type_in_grid,
)


@pytest.fixture
def contest():
    return make_contest()


@pytest.fixture
def team(contest):
    return make_team(contest)


@pytest.fixture
def version(contest, team, quick_pdf):
    return certify(team.officer, contest)


def certify(user, contest):
    return certification.certify(user, contest, contest.revision)


def test_a_version_freezes_the_record_the_pdf_and_the_head_of_the_log(contest, team):
    key_for_certifying(team.officer)
    head = AuditEntry.objects.last().digest
    certify(team.officer, contest)
    version = contest.versions.get()
    assert (version.number, version.software) == (1, f"Seatproof {__version__}")
    assert version.record["proceedings"]["audit_head"] == head
    assert version.record["result"]["seats"] == [[3, 1], [4, 4]]
    assert checker.read_record(bytes(version.pdf)) == version.record
    assert version.pdf_sha256 == hashlib.sha256(version.pdf).hexdigest()
    assert results.current_record(team.observer, contest) == version.record


def test_a_result_is_calculated_once_and_only_when_asked_for(contest, team, monkeypatch):
    calls, allocate = [], allocation.allocate
    monkeypatch.setattr(setup, "allocate", lambda e: calls.append(e) or allocate(e))
    enter(team.clerk1, contest, "North", [5000, 6000])
    assert not calls
    first = results.current_record(team.officer, contest)
    assert results.current_record(team.observer, contest) == first
    assert len(calls) == 1


def test_a_result_that_the_checker_rejects_is_not_stored(contest, team, monkeypatch):
    allocate = allocation.allocate
    monkeypatch.setattr(setup, "allocate", lambda e: replace(allocate(e), seats=((4, 0), (3, 5))))
    with pytest.raises(Refused, match="independent check"):
        results.current_record(team.officer, contest)
    assert not StoredRecord.objects.exists()


def test_what_blocks_certification(contest, team, quick_pdf):
    type_in_grid(team.admin, contest, {("A", "South"): NOT_ENTERED})
    impossible = {**TIED, "rules": {"method": "adams"}}
    for blocked, cause in [
        (contest, "not final: South"),
        (make_contest(TIED), "tie is open"),
        (make_contest(impossible), "No allocation"),
    ]:
        with pytest.raises(Refused, match=cause):
            certify(team.admin, blocked)
    assert not Version.objects.exists()


def test_only_officers_certify_and_only_what_they_saw(contest, team, quick_pdf):
    with pytest.raises(NotAllowed):
        certify(team.clerk1, contest)
    seen = contest.revision
    type_in_grid(team.clerk1, contest, {("A", "South"): 981})
    with pytest.raises(Conflict):
        certification.certify(team.officer, contest, seen)


def test_a_change_during_the_rendering_stops_the_certification(contest, team, monkeypatch):
    def render_while_a_clerk_saves(record):
        type_in_grid(team.clerk1, contest, {("A", "South"): 981})
        return blank_pdf(record)

    monkeypatch.setattr(jobs, "wait_for_pdf", render_while_a_clerk_saves)
    with pytest.raises(Conflict):
        certify(team.officer, contest)
    assert not Version.objects.exists()


def test_a_certified_election_is_closed_and_can_never_be_deleted(contest, team, version):
    for attempt in (
        lambda: type_in_grid(team.officer, contest, {("A", "South"): 981}),
        lambda: enter(team.clerk1, contest, "North", [1, 2]),
        lambda: change_setup(team.officer, contest, name="Other"),
        lambda: certify(team.officer, contest),
    ):
        with pytest.raises(Refused, match="certified"):
            attempt()
    certification.begin_correction(team.officer, contest, "Recount")
    with pytest.raises(Refused, match="cannot be deleted"):
        contests.delete_contest(team.admin, contest)


@pytest.mark.parametrize(
    "sql", ["UPDATE elections_version SET reason = 'x'", "DELETE FROM elections_version"]
)
def test_the_database_refuses_to_touch_a_version(version, sql):
    with pytest.raises(IntegrityError), transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(sql)


def test_a_correction_makes_a_new_version_that_shows_what_changed(contest, team, version):
    with pytest.raises(Refused, match="reason"):
        certification.begin_correction(team.officer, contest, "")
    certification.begin_correction(team.officer, contest, "Recount in South")
    type_in_grid(team.officer, contest, {("A", "South"): 2980})
    a, b = setup_of(contest).parties
    change_setup(team.officer, contest, parties=[replace(b, name="Beta"), a])
    assert not version.is_superseded
    pending = certification.pending_changes(team.officer, contest)
    assert {(c.subject, c.party, c.district, c.old, c.new) for c in pending} == {
        ("party", "Beta", "", "B", "Beta"),
        ("votes", "A", "South", "980", "2980"),
        ("seats", "A", "", "4", "5"),
        ("seats", "Beta", "", "8", "7"),
        ("seats", "A", "South", "1", "2"),
        ("seats", "Beta", "South", "4", "3"),
    }
    second = certify(team.officer, contest)
    assert (second.number, second.reason) == (2, "Recount in South")
    assert second.record["proceedings"]["corrections"][0]["changes"] == [vars(c) for c in pending]
    assert version.is_superseded and not second.is_superseded
    assert contest.versions.get(number=1).record["election"]["votes"] == SMALL["votes"]

    certification.begin_correction(team.officer, contest, "Spelling")
    corrections = certify(team.officer, contest).record["proceedings"]["corrections"]
    assert [each["reason"] for each in corrections] == ["Recount in South", "Spelling"]


def test_a_correction_is_cancelled_only_if_nothing_changed(contest, team, version):
    certification.begin_correction(team.officer, contest, "Recount")
    type_in_grid(team.officer, contest, {("A", "South"): 981})
    with pytest.raises(Refused, match="has changed"):
        certification.cancel_correction(team.officer, contest)
    type_in_grid(team.officer, contest, {("A", "South"): 980})
    certification.cancel_correction(team.officer, contest)
    assert results.current_record(team.officer, contest) == version.record


def test_under_four_eyes_a_second_person_confirms(quick_pdf):
    contest = make_contest(TIED, four_eyes=True)
    team = make_team(contest)
    for district in ("North", "South"):
        enter(team.clerk1, contest, district, [100, 100])
    draw_lot(team.officer, contest)
    with pytest.raises(Refused, match="awaiting"):
        certification.confirm(team.admin, contest, contest.revision)

    assert certify(team.officer, contest) is None
    change_setup(team.admin, contest, name="Renamed")
    assert results.status_of(contest).code == "complete"

    certify(team.officer, contest)
    for person in (team.officer, team.observer):
        with pytest.raises(NotAllowed):
            certification.confirm(person, contest, contest.revision)
    version = certification.confirm(team.clerk2, contest, contest.revision)
    assert (version.certified_by, version.confirmed_by) == ("officer", "clerk2")
    assert version.record["result"]["status"] == "decided"


def test_a_correction_that_replaced_a_lot_cannot_be_cancelled(quick_pdf):
    contest = make_contest(TIED)
    officer = make_team(contest).officer
    lot = draw_lot(officer, contest)
    certification.certify(officer, contest, contest.revision)
    certification.begin_correction(officer, contest, "No witness was present")
    lots.withdraw_lot(officer, contest, lot, "No witness was present")
    draw_lot(officer, contest)
    with pytest.raises(Refused, match="has changed"):
        certification.cancel_correction(officer, contest)
