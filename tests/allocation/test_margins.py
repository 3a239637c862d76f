from dataclasses import replace

import pytest

from allocation import Election, allocate
from allocation.margins import Move, margins
from allocation.values.parts import Lot
from tests.elections_at_random import document, small_election
from tests.shared import shared_election


def changed(election, cell, change):
    votes = [list(row) for row in election.votes]
    votes[cell[0]][cell[1]] += change
    return allocate(replace(election, votes=tuple(map(tuple, votes)), lots=()))


def differs(before, after):
    return after.status != "unique" or after.seats != before.seats


def directions(election):
    for entry in margins(election):
        yield (entry.party, entry.district), 1, entry.more
        yield (entry.party, entry.district), -1, entry.fewer


def assert_is_margin(election, before, cell, sign, margin):
    assert not differs(before, changed(election, cell, sign * (margin.votes - 1)))
    after = changed(election, cell, sign * margin.votes)
    assert differs(before, after)
    assert (margin.status, margin.tie) == (after.status, after.open_tie)
    if after.status == "unique":
        seats = [list(row) for row in before.seats]
        for move in margin.moves:
            seats[move.party][move.district] += move.change
        assert tuple(map(tuple, seats)) == after.seats


@pytest.mark.parametrize("first_seed", range(0, 60, 20))
def test_margins_agree_with_a_scan_of_every_count(first_seed):
    steps = set()
    for seed in range(first_seed, first_seed + 20):
        election = Election.from_dict(small_election(seed, largest_count=14))
        before = allocate(election)
        for cell, sign, margin in directions(election):
            reach = 25 if sign > 0 else election.votes[cell[0]][cell[1]]
            for change in range(1, min(margin.votes - 1, reach) + 1 if margin else reach + 1):
                assert not differs(before, changed(election, cell, sign * change)), (seed, cell)
            if margin:
                assert_is_margin(election, before, cell, sign, margin)
                steps.add(margin.step)
    assert steps >= {"upper", "lower"}


@pytest.mark.parametrize("name", ["zug-2018", "zurich-city-2022"])
def test_real_margins_are_sharp(name):
    election = Election.from_dict(shared_election(name))
    before, steps = allocate(election), set()
    for cell, sign, margin in directions(election):
        if margin:
            assert_is_margin(election, before, cell, sign, margin)
            steps.add(margin.step)
    assert steps >= {"quorum", "upper", "lower"}


def test_a_quorum_reached_to_the_very_vote():
    source = document([[9500], [500]], [60], rules={"quorum": {"district": "5"}})
    large, small = margins(Election.from_dict(source))
    assert (small.fewer.votes, small.fewer.step) == (large.more.votes, large.more.step)
    assert (small.fewer.votes, small.fewer.step) == (1, "quorum")
    assert small.fewer.moves == (Move(0, 0, 3), Move(1, 0, -3))


def test_a_guarantee_hangs_on_the_lead():
    source = document([[51, 700], [49, 260]], [1, 5], rules={"district_winner": True})
    margin = margins(Election.from_dict(source))[0].fewer
    assert (margin.votes, margin.step, margin.status) == (2, "guarantee", "unique")


def test_margins_are_exact_beyond_floats():
    big = 10**25
    source = document([[big, big + 7], [big, big]], [1, 1], [1, 1])
    first, second, *_ = margins(Election.from_dict(source))
    assert (first.more.votes, first.more.status, first.fewer) == (7, "tie", None)
    assert (second.fewer.votes, second.more) == (7, None)


def test_a_lot_holds_while_its_tie_stays():
    source = document([[50, 50, 0], [50, 50, 0], [0, 0, 9]], [1, 1, 1], [1, 1, 1])
    election = Election.from_dict(source)
    assert margins(election) == []
    found = margins(replace(election, lots=(Lot("lists", ((0, 0), (1, 1))),)))
    won, lost, apart = found[0], found[1], found[8]
    assert (won.more, won.fewer.votes, lost.more.votes, lost.fewer) == (None, 1, 1, None)
    assert (apart.more, apart.fewer.votes, apart.fewer.status) == (None, 9, "infeasible")


def test_progress_counts_the_lists_that_stand():
    calls = []
    election = Election.from_dict(document([[5100, 980], [6000, None]], [7, 5]))
    lazy = margins(election, lambda *call: calls.append(call), lazy=True)
    assert calls == [(1, 3), (2, 3), (3, 3)]
    assert lazy == margins(election)
