"""Whole elections, and the steps of the statute one by one."""

import json
from fractions import Fraction
from pathlib import Path

import pytest

from allocation import Election, Result, allocate
from allocation.analysis.quotients import Quotient, held_lists, list_quotients, upper_quotients
from allocation.presets import PRESETS
from allocation.rules import Rules
from allocation.steps.quorum import standings
from allocation.steps.winners import district_winners
from allocation.values.methods import WEBSTER
from tests.elections_at_random import document, run
from tests.shared import shared_election, shared_files

EXAMPLE = Path(__file__).resolve().parents[2] / "fixtures" / "zurich-2006.json"
REAL = {
    "aargau-2020": None,
    "grisons-2022": "grisons",
    "uri-2020": "uri",
    "uster-2006": None,
    "zug-2018": "zug",
    "zurich-canton-2023": "zurich-canton",
    "zurich-city-2006": None,
    "zurich-city-2022": "zurich-city",
}


@pytest.mark.parametrize("path", shared_files("elections"))
def test_reference_elections(path):
    source = json.loads(path.read_text("utf-8"))
    election = Election.from_dict(source)
    result = allocate(election)
    written = json.loads(json.dumps(result.to_dict()))
    assert {key: written[key] for key in source["expected"]} == source["expected"]
    assert Result.from_dict(election, written) == result


@pytest.mark.parametrize("name", REAL)
def test_real_divisors_suit_a_pocket_calculator(name):
    result = allocate(Election.from_dict(shared_election(name)))
    divisors = result.divisors
    assert str(divisors.overall) == "1"
    for divisor in filter(None, (result.upper.divisor, *divisors.parties, *divisors.districts)):
        digits = str(divisor).replace(".", "").strip("0")
        assert digits.isdigit()
        assert len(digits) <= 6
    assert all(Fraction(1, 2) <= d.value <= 2 for d in divisors.parties if d)
    quotients = [*list_quotients(result).values(), *filter(None, upper_quotients(result))]
    assert all(quotient.roundings[0] == quotient.roundings[1] for quotient in quotients)


@pytest.mark.parametrize(("name", "preset"), [item for item in REAL.items() if item[1]])
def test_presets_hold_the_rules_of_the_real_elections(name, preset):
    # These files have no candidates, and so no rule for them.
    rules = PRESETS[preset].rules | {"candidate_ties": "lot"}
    # Zug's file lacks the lot of § 51a, which that election did not need.
    stated = shared_election(name)["rules"] | ({"winner_ties": "lot"} if preset == "zug" else {})
    assert Rules.from_dict(rules) == Rules.from_dict(stated)


def test_presets_are_written_as_the_rules_write_themselves():
    assert all(Rules.from_dict(p.rules).to_dict() == p.rules for p in PRESETS.values())


def test_the_example_gives_zurichs_published_seats():
    result = allocate(Election.from_dict(json.loads(EXAMPLE.read_text("utf-8"))))
    assert result.upper.seats == (44, 24, 19, 14, 10, 6, 5, 3)
    assert result.seats[0] == (4, 7, 5, 4, 5, 6, 4, 6, 3)


@pytest.mark.parametrize(("votes", "excluded"), [(50, ()), (49, (1,))])
@pytest.mark.parametrize("test", ["district", "overall"])
def test_reaching_the_quorum_exactly_passes(test, votes, excluded):
    assert run([[1000 - votes], [votes]], [20], rules={"quorum": {test: "5"}}).excluded == excluded


@pytest.mark.parametrize(
    ("quorum", "excluded"),
    [
        ({"overall": "20", "overall_basis": "voters"}, ()),
        ({"overall": "20", "overall_basis": "votes"}, (1,)),
        ({"overall": "20", "overall_basis": "votes", "district": "50"}, ()),
        ({"overall": "20", "overall_basis": "votes", "district": "50", "combine": "all"}, (1,)),
    ],
)
def test_the_basis_and_the_combination_of_quorums(quorum, excluded):
    rules = {"votes_per_voter": "district_seats", "quorum": quorum}
    assert run([[1000, 50], [None, 50]], [10, 1], rules=rules).excluded == excluded


def test_standings_give_the_figures():
    rules = {"votes_per_voter": "district_seats", "quorum": {"district": "30", "overall": "40"}}
    figures = standings(Election.from_dict(document([[90, 6], [10, 4]], [10, 1], rules=rules)))[1]
    assert (figures.votes, figures.voter_number, figures.overall_share) == (14, 5, 25)
    assert (figures.best_district, figures.best_share) == (1, 40)
    assert (figures.passes_district, figures.passes_overall, figures.passes) == (True, False, True)


@pytest.mark.parametrize(("rounding", "expected"), [("exact", Fraction(15, 4)), ("rounded", 4)])
def test_voter_numbers_round_each_list_with_halves_up(rounding, expected):
    rules = {"votes_per_voter": "district_seats", "voter_numbers": rounding}
    election = Election.from_dict(document([[5, 5]], [2, 4], rules=rules))
    assert standings(election)[0].voter_number == expected


def test_lines_without_seats_take_no_part():
    rules = {"method": "adams"}
    result = run([[5, 5, 5], [5, 5, 5]], [2, 0, 1], [3, 0], rules).to_dict()
    assert result["seats"] == [[2, 0, 1], [0, 0, 0]]
    assert result["divisors"]["parties"][1] is result["divisors"]["districts"][1] is None


def test_the_guarantee_moves_a_seat_and_is_marked():
    votes, seats = [[51, 700], [49, 260]], [1, 5]
    assert run(votes, seats).seats == ((0, 4), (1, 1))
    result = run(votes, seats, rules={"district_winner": True})
    assert result.seats == ((1, 3), (0, 2))
    assert held_lists(result) == {(0, 0): "guarantee"}


def test_a_guarantee_that_is_not_needed_is_not_marked():
    result = allocate(Election.from_dict(shared_election("zug-2018")))
    without = shared_election("zug-2018")
    without["rules"]["district_winner"] = False
    assert allocate(Election.from_dict(without)).seats == result.seats
    assert held_lists(result) == {}


def test_bounds_are_marked():
    bounds = [{"party": "A", "district": "D1", "max": 1}]
    result = run([[90, 10], [10, 90]], [3, 3], [3, 3], list_bounds=bounds)
    assert result.seats == ((1, 2), (2, 1))
    assert held_lists(result) == {(0, 0): "maximum"}


def test_lists_tied_for_strongest_are_all_guaranteed_or_none():
    rules = {"district_winner": True}
    winners = district_winners(Election.from_dict(document([[7, 7], [7, 7]], [1, 2], rules=rules)))
    assert (winners.guaranteed, winners.unguaranteed) == (((0, 1), (1, 1)), {0: (0, 1)})


def test_a_winner_whose_party_has_no_seat_is_waived():
    result = run([[1000, 4], [0, 5]], [3, 1], rules={"district_winner": True})
    assert (result.status, result.waived) == ("unique", ((1, 1),))


@pytest.mark.parametrize(
    ("votes", "shown"), [(1_499_999, "1.499999"), (1_500_004, "1.500004"), (1_234_567, "1.23")]
)
def test_quotients_never_seem_to_round_the_wrong_way(votes, shown):
    assert Quotient(Fraction(votes, 10**6) ** 2, WEBSTER).decimal() == shown
