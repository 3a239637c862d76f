import pytest

from allocation import Election, allocate
from allocation.analysis.comparisons import (
    districts_alone,
    gallagher_range,
    list_moves,
    outcome_of,
    party_moves,
    seats_moved,
    under_method,
    with_counts,
)
from allocation.analysis.inversions import inversions
from allocation.values.fields import Span
from allocation.values.methods import ADAMS, JEFFERSON, WEBSTER


def result_of(votes, seats, party_seats=None, **fields):
    parties = [{"name": f"P{i}"} for i in range(len(votes))]
    for party, count in zip(parties, party_seats or (), strict=False):
        party["seats"] = count
    document = {
        "format": "seatproof-election/1",
        "name": "Example",
        "parties": parties,
        "districts": [{"name": f"D{j}", "seats": count} for j, count in enumerate(seats)],
        "votes": votes,
    }
    return allocate(Election.from_dict(document | fields))


def fixed(*seats):
    return [Span(count, count) for count in seats]


def test_a_method_is_changed_in_both_steps():
    result = result_of([[71], [19], [10]], [4], rules={"upper_method": "webster"})
    assert under_method(result, ADAMS).parties == fixed(2, 1, 1)
    assert under_method(result, WEBSTER).parties == fixed(3, 1, 0)
    assert under_method(result, JEFFERSON).parties == fixed(3, 1, 0)


def test_districts_on_their_own_waste_the_votes_of_a_small_party():
    result = result_of([[70, 60, 65], [30, 40, 35]], [1, 1, 1])
    real, alone = outcome_of(result), districts_alone(result, WEBSTER)
    assert (real.parties, alone.parties) == (fixed(2, 1), fixed(3, 0))
    assert [(move.party, move.district, move.gain) for move in list_moves(real, alone)] == [
        (0, 1, 1),
        (1, 1, -1),
    ]
    assert seats_moved(party_moves(real, alone)) == 1
    assert gallagher_range(result.election, alone) == pytest.approx((35, 35))
    assert gallagher_range(result.election, real) == pytest.approx([200 / 3 - 65] * 2)


def test_the_index_counts_voters_and_parties_below_the_quorum():
    rules = {"votes_per_voter": "district_seats", "quorum": {"overall": "15"}}
    result = result_of([[45, 180], [5, 20]], [1, 4], rules=rules)
    assert districts_alone(result, ADAMS).parties == fixed(5, 0)
    assert gallagher_range(result.election, outcome_of(result)) == pytest.approx((10, 10))


def test_a_tie_in_a_district_on_its_own_stays_open():
    result = result_of([[50, 80], [50, 21]], [1, 2])
    alone = districts_alone(result, WEBSTER)
    assert alone.parties == [Span(2, 3), Span(0, 1)]
    assert [part.election.districts[0].name for part in alone.unsettled] == ["D0"]
    share = 100 * 130 / 201
    assert gallagher_range(result.election, alone) == pytest.approx((200 / 3 - share, 100 - share))
    assert seats_moved(list_moves(outcome_of(result), alone)) == 0


def test_a_contradiction_stays_a_result():
    result = result_of([[90, 90], [10, 10]], [1, 4])
    for outcome in (under_method(result, ADAMS), districts_alone(result, ADAMS)):
        assert outcome.is_impossible
        assert list_moves(outcome_of(result), outcome) is None


def test_a_lot_does_not_carry_over_to_a_variant():
    drawn = [{"party": "P0", "district": "D0"}, {"party": "P1", "district": "D1"}]
    result = result_of([[5, 5], [5, 5]], [1, 1], lots=[{"stage": "lists", "drawn": drawn}])
    assert under_method(result, WEBSTER).lists == [fixed(1, 0), fixed(0, 1)]
    variant = under_method(result, JEFFERSON)
    assert (variant.parties, variant.lists) == (fixed(1, 1), [[Span(0, 1)] * 2] * 2)
    assert allocate(with_counts(result.election, {(0, 1): 6})).seats == ((0, 1), (1, 0))


def test_a_district_with_a_range_keeps_the_seats_it_won():
    result = result_of([[60, 12], [20, 8]], [{"min": 1}, {"min": 1}], total_seats=5)
    assert districts_alone(result, WEBSTER).lists == [fixed(3, 1), fixed(1, 0)]


def bound(party, **ends):
    return {"list_bounds": [{"party": party, "district": "D0", **ends}]}


@pytest.mark.parametrize(
    ("arguments", "fields", "expected"),
    [
        (([[70, 60, 65], [30, 40, 35]], [1, 1, 1]), {}, (1, 0, 1, "divisors")),
        (
            ([[60, 0], [40, 900]], [1, 9]),
            {"rules": {"quorum": {"overall": "10"}}},
            (0, 0, 1, "quorum"),
        ),
        (([[60], [40]], [1], [0, 1]), {}, (0, 0, 1, "no_seats")),
        (([[60], [40]], [5], [{}, {}]), bound("P0", max=1), (0, 0, 1, "maximum")),
        (([[60], [40]], [5], [{}, {}]), bound("P1", min=4), (0, 0, 1, "minimum")),
        (
            ([[60, 90], [40, 0]], [1, 1]),
            {"rules": {"district_winner": True, "upper_method": "adams"}},
            (0, 0, 1, "waiver"),
        ),
    ],
)
def test_an_inversion_has_its_reason(arguments, fields, expected):
    found = inversions(result_of(*arguments, **fields))
    assert [(i.district, i.stronger, i.weaker, i.reason) for i in found] == [expected]


def test_a_lot_is_a_reason_only_once_it_is_drawn():
    table = [[60, 60], [40, 40]], [1, 1]
    assert inversions(result_of(*table)) == []
    drawn = [{"party": "P0", "district": "D0"}, {"party": "P1", "district": "D1"}]
    found = inversions(result_of(*table, lots=[{"stage": "lists", "drawn": drawn}]))
    assert [(inversion.district, inversion.reason) for inversion in found] == [(1, "lot")]


def test_equal_votes_are_no_inversion():
    assert inversions(result_of([[50], [50]], [1], [0, 1])) == []
