"""Real threads, each with its own connection, released at the same moment."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from functools import partial
from threading import Barrier

import pytest
from django.db import connection

from elections.audit import lock, log
from elections.models import AuditEntry, Contest, Role
from elections.workflow.administration import roles
from elections.workflow.changes.errors import Conflict, Refused
from elections.workflow.outcome import certification, results, snapshot
from elections.workflow.outcome.integrity import check_log
from tests.builders import (
    SMALL,
    TIED,
    draw_lot,
    enter,
    make_contest,
    make_team,
    make_user,
    states,
    table,
    type_in_grid,
)

PEOPLE = 8


@pytest.fixture(autouse=True, params=["one server", "several servers"])
def _servers(request, transactional_db, monkeypatch):
    """Several servers share no queue, and have only the database's lock between them."""
    if request.param == "several servers":
        monkeypatch.setattr(lock, "_queue", nullcontext())


def at_once(tasks):
    """Each task's result, or its refusal."""
    barrier = Barrier(len(tasks))

    def run(task):
        try:
            barrier.wait()
            return task()
        except Refused as refusal:
            return refusal
        finally:
            connection.close()

    with ThreadPoolExecutor(len(tasks)) as pool:
        return list(pool.map(run, tasks))


def own(contest):
    return Contest.objects.get(pk=contest.pk)


def clerks_of(contest):
    admin, clerks = make_user("admin"), [make_user(f"clerk{n}") for n in range(PEOPLE)]
    for clerk in clerks:
        roles.set_role(admin, contest, clerk, Role.CLERK)
    return clerks


def test_clerks_in_different_districts_all_save():
    districts = [{"name": f"D{n}", "seats": 3} for n in range(PEOPLE)]
    document = {**SMALL, "districts": districts, "votes": [[None] * PEOPLE] * 2}
    contest = make_contest(document, entered=False)
    at_once(
        [
            partial(enter, clerk, own(contest), f"D{n}", [100 + n, 200], contest.revision)
            for n, clerk in enumerate(clerks_of(contest))
        ]
    )
    assert table(contest)[0] == [str(100 + n) for n in range(PEOPLE)]


def test_of_many_people_in_one_cell_exactly_one_saves():
    contest = make_contest()
    outcomes = at_once(
        [
            partial(type_in_grid, clerk, own(contest), {("A", "North"): n}, contest.revision)
            for n, clerk in enumerate(clerks_of(contest))
        ]
    )
    winner = outcomes.index(1)
    assert table(contest)[0][0] == str(winner)
    losers = [outcome for outcome in outcomes if isinstance(outcome, Conflict)]
    assert [loser.clashes[0].theirs for loser in losers] == [winner] * (PEOPLE - 1)


def test_a_rush_on_one_district_gives_one_first_and_one_second_entry():
    contest = make_contest(four_eyes=True, entered=False)
    outcomes = at_once(
        [
            partial(enter, clerk, own(contest), "North", [100, 200], contest.revision)
            for clerk in clerks_of(contest)
        ]
    )
    assert sorted(each for each in outcomes if isinstance(each, str)) == ["entered", "final"]


def test_one_clerk_in_many_windows_is_still_one_entry():
    contest = make_contest(four_eyes=True, entered=False)
    clerk = make_team(contest).clerk1
    at_once([partial(enter, clerk, own(contest), "North", [100, 200]) for _ in range(PEOPLE)])
    assert states(contest) == ["entered", "empty"]


def test_one_lot_and_one_version_however_many_try(quick_pdf):
    contest, admin = make_contest(TIED), make_user("admin")
    at_once([partial(draw_lot, admin, own(contest)) for _ in range(4)])
    assert contest.lots.count() == 1
    revision = own(contest).revision
    at_once([partial(certification.certify, admin, own(contest), revision) for _ in range(4)])
    assert contest.versions.count() == 1


def test_the_chain_does_not_fork():
    def write():
        for _ in range(10):
            log.record(None, "backup_downloaded")

    at_once([write] * PEOPLE)
    assert AuditEntry.objects.count() == 10 * PEOPLE


def test_readers_see_whole_saves_and_no_false_alarm():
    contest, admin = make_contest({**SMALL, "votes": [[1, 1], [9, 9]]}), make_user("admin")

    def write():
        for n in range(2, 25):
            type_in_grid(admin, own(contest), {("A", "North"): n, ("A", "South"): n})

    def read_results():
        return [results.current_record(admin, contest)["election"]["votes"][0] for _ in range(10)]

    def read_snapshots():
        return [snapshot.take(contest).election.votes[0] for _ in range(20)]

    def check():
        return [problem for _ in range(5) for problem in check_log().problems]

    _, rows, more_rows, problems = at_once([write, read_results, read_snapshots, check])
    assert all(north == south for north, south in rows + more_rows)
    assert problems == []
    assert results.current_record(admin, contest)["election"]["votes"][0] == [24, 24]
