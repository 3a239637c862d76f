"""No float decides a seat."""

from random import Random

import numpy as np
import pytest

from allocation import Election, allocate
from allocation.analysis.quotients import list_quotients
from allocation.flow import solver
from allocation.flow.proposal import Proposal
from tests.elections_at_random import METHODS, document, run, small_election

BIG = 10**17


@pytest.fixture
def nonsense(monkeypatch):
    """Call it to replace the float proposal by random seats and potentials."""
    random = np.random.default_rng(0)

    def propose(network, start=None):
        seats = network.clip(random.integers(0, 9, len(network.low)))
        return Proposal(seats, random.normal(0, 20, network.size))

    return lambda: monkeypatch.setattr(solver, "propose", propose)


def decisions(source):
    result = allocate(Election.from_dict(source))
    return result.status, result.seats, result.waived, result.ties


def test_nonsense_proposals_give_the_same_seats(nonsense):
    sources = [small_election(seed) for seed in range(150)]
    expected = list(map(decisions, sources))
    nonsense()
    assert list(map(decisions, sources)) == expected


@pytest.mark.parametrize("method", METHODS)
def test_the_exact_step_alone_copes_with_a_billion_seats(nonsense, method):
    random = Random(1)
    votes = [[random.randint(1, 10**6) for _ in range(5)] for _ in range(4)]
    source = document(votes, [2 * 10**8] * 5, rules={"method": method})
    expected = decisions(source)
    nonsense()
    assert decisions(source) == expected


@pytest.mark.parametrize("count", [BIG, 10**39])
@pytest.mark.parametrize("method", METHODS)
def test_one_vote_decides(count, method):
    rules = {"method": method}
    more = run([[count, count + 1], [count, count]], [3, 3], [3, 3], rules)
    fewer = run([[count, count - 1], [count, count]], [3, 3], [3, 3], rules)
    assert (more.status, more.seats) == ("unique", ((1, 2), (2, 1)))
    assert (fewer.status, fewer.seats) == ("unique", ((2, 1), (1, 2)))
    assert all(len(set(q.roundings)) == 1 for q in list_quotients(more).values())


def test_one_vote_decides_between_parties():
    assert run([[BIG], [BIG + 1]], [1]).upper.seats == (0, 1)


def test_a_difference_of_second_order_decides():
    # (n + 1)(n - 1) falls short of n × n by one part in 10^34.
    assert run([[BIG + 1, BIG], [BIG, BIG - 1]], [1, 1], [1, 1]).seats == ((0, 1), (1, 0))


def test_a_large_table_of_near_ties_finds_its_diagonal():
    votes = [[BIG + (i == j) for j in range(25)] for i in range(25)]
    result = run(votes, [1] * 25, [1] * 25)
    assert (result.status, result.to_dict()["seats"]) == ("unique", np.eye(25).tolist())


def test_divisors_beyond_the_range_of_floats():
    # Each party has all its votes but one in a district that only the party before it can fill.
    size = 12
    votes = [
        [1 if j == i else 10**39 if j == i - 1 else 0 for j in range(size)] for i in range(size)
    ]
    result = run(votes, [1] * size, [1] * size)
    assert result.to_dict()["seats"] == np.eye(size).tolist()
    assert all(q.roundings == (i == j,) * 2 for (i, j), q in list_quotients(result).items())


def test_a_signpost_close_to_zero_keeps_the_divisors_short():
    votes = [
        [926, 256, 618, 794, 254],
        [630, 492, None, 536, None],
        [201, 516, 773, 975, 479],
        [461, 215, 391, 343, 269],
    ]
    rules = {"method": "stationary:0." + "0" * 20 + "1", "district_winner": True}
    divisors = run(votes, [1, 4, 3, 5, 1], rules=rules).divisors
    assert max(len(str(d)) for d in divisors.parties + divisors.districts) < 60
