from dataclasses import replace
from itertools import islice
from math import comb, factorial
from random import Random

import pytest

from allocation import Election, InvalidInput, allocate
from allocation.lots import Draw
from allocation.steps.explanations import explain_tie
from allocation.values.parts import Lot
from tests.elections_at_random import document, run


def equal(size):
    return Election.from_dict(document([[100] * size] * size, [1] * size, [1] * size))


def two_blocks():
    votes = [[5, 5, 0, 0], [5, 5, 5, 5], [0, 0, 5, 5]]
    return Election.from_dict(document(votes, [1] * 4, [1, 2, 1]))


@pytest.mark.parametrize(("size", "outcomes"), [(2, 2), (7, factorial(7)), (8, None), (30, None)])
def test_outcomes_are_counted_up_to_ten_thousand(size, outcomes):
    (tie,) = allocate(equal(size)).ties
    assert (len(tie.between), tie.outcomes) == (size * size, outcomes)


def test_a_long_tie_is_counted():
    assert run([[9] * 140] * 2, [1] * 140, [2, 138]).ties[0].outcomes == comb(140, 2)


def test_a_tie_among_ranges_is_counted():
    result = run([[9] * 60] * 40, [{"max": 1}] * 60, [{"max": 1}] * 40, total_seats=1)
    assert result.ties[0].outcomes == 2400


def test_groups_that_share_a_party_are_independent():
    (tie,) = allocate(two_blocks()).ties
    assert [(group.between, group.outcomes) for group in tie.groups] == [
        (((0, 0), (0, 1), (1, 0), (1, 1)), 2),
        (((1, 2), (1, 3), (2, 2), (2, 3)), 2),
    ]
    draw = Draw(two_blocks(), "lists")
    assert len(set(draw.outcomes())) == tie.outcomes == 4
    assert sorted(draw.outcomes(1)) == [((1, 2), (2, 3)), ((1, 3), (2, 2))]


def test_a_quotient_on_a_signpost_is_not_a_tie():
    assert run([[1, 1], [0, 1]], [1, 1], [1, 1]).status == "unique"


def test_thirty_equal_parties_are_drawn_seat_by_seat():
    election, random, drawn = equal(30), Random(0), []
    draw = Draw(election, "lists")
    assert len(set(islice(draw.outcomes(), 20))) == 20
    while rivals := draw.next_seat(drawn):
        assert len(rivals) == 30 - len(drawn)
        assert len({district for _party, district in rivals}) == 1
        drawn.append(random.choice(rivals))
    assert not draw.is_complete(drawn)
    drawn += draw.implied(drawn)
    assert draw.is_complete(drawn)
    result = allocate(replace(election, lots=(Lot("lists", tuple(drawn)),)))
    assert result.status == "decided"
    assert all(result.seats[party][district] == 1 for party, district in drawn)


def test_only_choices_that_can_be_completed_are_offered():
    # One ring: a single draw settles all three seats, though two more lists look free.
    ring = document([[1, 1, 0], [0, 1, 1], [1, 0, 1]], [1] * 3, [1] * 3)
    draw = Draw(Election.from_dict(ring), "lists")
    assert draw.choices([(0, 0)]) == draw.implied([(0, 0)]) == ((1, 1), (2, 2))
    with pytest.raises(InvalidInput, match="No valid outcome"):
        draw.choices([(0, 0), (1, 2)])


@pytest.mark.parametrize(
    ("stage", "drawn", "fault"),
    [
        ("lists", [(0, 0), (0, 1), (1, 2), (2, 3)], "No valid outcome .* A in D1 and A in D2"),
        ("lists", [(0, 0), (1, 1)], "2 of 4 draws"),
        ("lists", [], "0 of 4 draws"),
        ("lists", [(0, 3)], "A in D4 is not part of the tie"),
        ("waiver", [(0, 0)], "no tie at that stage"),
    ],
)
def test_invalid_lots_are_refused(stage, drawn, fault):
    with pytest.raises(InvalidInput, match=rf"lots\[0\].*{fault}"):
        allocate(replace(two_blocks(), lots=(Lot(stage, tuple(drawn)),)))


def test_a_lot_at_each_of_the_three_stages():
    votes = [[60, 60, 0, 0], [30, 30, 30, 30], [30, 30, 30, 30], [30, 30, 30, 30], [0, 0, 60, 60]]
    election = Election.from_dict(document(votes, [1] * 4, rules={"district_winner": True}))
    for stage, drawn in [
        ("parties", ((0, None), (1, None), (2, None), (4, None))),
        ("waiver", ((0, 0), (4, 2))),
        ("lists", ((1, 0), (2, 2))),
    ]:
        result = allocate(election)
        assert (result.status, result.open_tie.stage) == ("tie", stage)
        assert str(explain_tie(election, result, result.open_tie)[-1]) == "A lot must decide."
        assert drawn in set(Draw(election, stage).outcomes())
        election = replace(election, lots=(*election.lots, Lot(stage, drawn)))
    result = allocate(Election.from_dict(election.to_dict()))
    assert result.status == "decided"
    assert [row.index(1) if 1 in row else None for row in result.seats] == [1, 0, 2, None, 3]


def test_many_waivers_are_found_without_trying_every_set():
    votes = [[40] * 60, [30] * 60, [30] * 60]
    (tie,) = run(votes, [1] * 60, rules={"district_winner": True}).ties
    assert (tie.stage, tie.between, tie.outcomes) == (
        "waiver",
        tuple((0, j) for j in range(60)),
        None,
    )
