import numpy as np
import pytest

from allocation import Election, allocate
from allocation.scaling import fair_shares


def shares(votes, seats, **fields):
    document = {
        "format": "seatproof-election/1",
        "name": "Example",
        "parties": [{"name": f"P{i}"} for i in range(len(votes))],
        "districts": [{"name": f"D{j}", "seats": count} for j, count in enumerate(seats)],
        "votes": votes,
    }
    return fair_shares(allocate(Election.from_dict(document | fields)))


def test_shares_meet_the_seats_of_parties_and_districts():
    fitted = shares([[400, 100], [100, 400]], [5, 5])
    assert fitted.matrix == pytest.approx(np.array([[4, 1], [1, 4]]))


def test_a_party_below_the_quorum_has_no_share_and_nothing_vanishes():
    fitted = shares([[40, 10], [10, 40], [4, 4]], [5, 5], rules={"quorum": {"overall": "10"}})
    assert fitted.case == "exact"
    assert fitted.matrix == pytest.approx(np.array([[4, 1], [1, 4], [0, 0]]))


def test_tied_parties_share_the_open_seat():
    assert shares([[10], [10]], [3]).matrix == pytest.approx(np.array([[1.5], [1.5]]))


def test_a_list_whose_maximum_is_zero_takes_no_part():
    bounds = [{"party": "P0", "district": "D1", "max": 0}]
    fitted = shares([[30, 10], [10, 50]], [5, 5], list_bounds=bounds)
    assert fitted.matrix == pytest.approx(np.array([[4, 0], [1, 5]]))


def test_an_election_without_votes_has_no_shares():
    assert shares([[0]], [1]).case == "none"
