import pytest

from allocation import Election, allocate
from tests.elections_at_random import document, small_election

ADAMS = {"method": "adams"}


def bounded(**ends):
    return [{"party": "A", "district": "D1", **ends}]


@pytest.mark.parametrize(
    ("source", "parties", "districts", "sentence"),
    [
        (
            document([[9, 9, 9], [1, 1, 1]], [4, 4, 4], [10, 2], ADAMS),
            ["B"],
            [],
            "B has 2 seats, but Adams' method gives each of its 3 lists at least one.",
        ),
        (
            document([[9, 9], [9, 9], [9, 9]], [1, 8], [3, 3, 3], {"method": "hill"}),
            [],
            ["D1"],
            "D1 has 1 seat, but Hill's method gives each of its 3 lists at least one.",
        ),
        (
            document([[1, 1, 0], [1, 1, 0], [1, 1, 1]], [1, 1, 4], [2, 2, 2]),
            ["C"],
            ["D3"],
            "At least 4 seats must be filled in D3. Only C can take seats there. "
            "But no more than 2 seats in all can go to C.",
        ),
        (
            document([[1, 0, 0], [1, 1, 1], [1, 1, 1]], [1, 3, 3], [3, 2, 2]),
            ["A"],
            ["D1"],
            "At least 3 seats must go to A. The lists concerned can take seats only in D1. "
            "But no more than 1 seat can be filled there.",
        ),
        (
            document([[5, 0]], [1, 1]),
            [],
            ["D2"],
            "At least 1 seat must be filled in D2. But none of the lists concerned has votes",
        ),
        (
            document([[0, 5], [5, 5]], [2, 2], [2, 2], list_bounds=bounded(min=1)),
            ["A"],
            ["D1"],
            "A in D1 must get at least 1 seat, but has no votes.",
        ),
        (
            document([[5], [5]], [3], [{"min": 2}, {"min": 2}]),
            [],
            [],
            "The parties' minima add up to 4 seats, but the total is 3.",
        ),
        (
            document([[5, 5]], [{"max": 1}, {"max": 1}], total_seats=3),
            [],
            [],
            "The districts' maxima add up to 2 seats, but the total is 3.",
        ),
        (
            document([[5], [5], [5]], [2], rules=ADAMS),
            ["A", "B", "C"],
            [],
            "There are 3 parties for 2 seats, but Adams' method gives each party at least one.",
        ),
        (document([[0], [None]], [2]), [], [], "No party has any votes."),
        (
            document([[5], [5]], [2], rules={"quorum": {"overall": "60"}}),
            [],
            [],
            "No party reaches the quorum.",
        ),
    ],
)
def test_conflicts_name_their_side_and_figures(source, parties, districts, sentence):
    result = allocate(Election.from_dict(source)).to_dict()
    assert (result["status"], result["seats"], result["divisors"]) == ("infeasible", None, None)
    conflict = result["conflict"]
    assert (conflict["parties"], conflict["districts"]) == (parties, districts)
    assert conflict["message"].startswith(sentence)


def test_every_conflict_ends_with_advice():
    results = (allocate(Election.from_dict(small_election(seed))) for seed in range(300))
    advice = {r.conflict.message.split(". ")[-1].split()[0] for r in results if r.conflict}
    assert advice <= {"Check", "Change", "Choose", "Enter"}
    assert len(advice) > 1
