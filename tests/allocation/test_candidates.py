"""Candidates, communes and the checks on their protocols."""

import copy
import json
import random
from itertools import permutations

import pytest

from allocation import Election, InvalidInput, Result, allocate
from allocation.margins import margins
from allocation.presets import PRESETS
from allocation.rules import Rules
from elections import checker, records
from tests.builders import DETAILED, DETAILED_LOT, TIED
from tests.shared import needs_shared, shared_files

LOT = {"stage": "candidates", "drawn": DETAILED_LOT}
BY_ORDER = DETAILED["rules"] | {"candidate_ties": "list_order"}


def result_of(document):
    """Also proven by the independent checker, and read back unchanged."""
    election = Election.from_dict(document)
    result = allocate(election)
    checker.check(records.build_record(election, result))
    assert Election.from_dict(election.to_dict()) == election
    assert Result.from_dict(election, result.to_dict()) == result
    return result.to_dict()


def placings(result):
    return [(each["rank"], each["outcome"]) for each in result["candidates"]]


def changed(*path_and_value):
    *path, key, value = path_and_value
    part = document = copy.deepcopy(DETAILED)
    for step in path:
        part = part[step]
    part[key] = value
    if value is ...:
        del part[key]
    return document


def one_list(votes, seats, **more):
    return {
        "format": "seatproof-election/1",
        "parties": [{"name": "A"}],
        "districts": [{"name": "D", "seats": seats}],
        "votes": [[100]],
        "candidates": [
            {"party": "A", "district": "D", "position": n, "name": "Same name", "votes": count}
            for n, count in enumerate(votes, 1)
        ],
        **more,
    }


@needs_shared
@pytest.mark.parametrize("path", shared_files("counts"))
def test_reference_counts_give_their_expected_result(path):
    document = json.loads(path.read_text("utf-8"))
    result = result_of(document)
    result["elected"] = [
        {key: each[key] for key in ("party", "district", "position")}
        for each in result["candidates"]
        if each["outcome"] == "elected"
    ]
    for tie in result["ties"]:
        del tie["groups"]
    assert {key: result[key] for key in document["expected"]} == document["expected"]


def test_equal_votes_at_the_last_seat_are_a_tie_until_the_lot_is_drawn():
    result = result_of(DETAILED)
    assert result["status"] == "tie"
    assert placings(result)[:3] == [(2, "tie"), (1, "elected"), (2, "tie")]
    assert [(tie["stage"], tie["outcomes"]) for tie in result["ties"]] == [("candidates", 2)]
    decided = result_of(DETAILED | {"lots": [LOT]})
    assert decided["status"] == "decided"
    assert placings(decided)[:3] == [(3, "substitute"), (1, "elected"), (2, "elected")]


def test_the_order_of_the_list_needs_no_lot():
    result = result_of(DETAILED | {"rules": BY_ORDER})
    assert (result["status"], result["ties"]) == ("unique", [])
    assert placings(result)[:3] == [(2, "elected"), (1, "elected"), (3, "substitute")]


def test_a_lot_between_substitutes_is_no_tie():
    drawn = [{"party": "A", "district": "D", "position": n} for n in (3, 2)]
    assert placings(result_of(one_list([9, 5, 5], 1)))[1:] == [(2, "substitute")] * 2
    result = result_of(one_list([9, 5, 5], 1, lots=[{"stage": "candidates", "drawn": drawn}]))
    assert (result["status"], result["ties"]) == ("unique", [])
    assert [rank for rank, _outcome in placings(result)] == [1, 3, 2]


@pytest.mark.parametrize("seed", range(25))
def test_outcomes_are_those_of_all_orders_that_respect_the_votes(seed):
    chance = random.Random(seed)
    votes, seats = [chance.randrange(3) for _ in range(chance.randint(1, 6))], chance.randint(1, 6)
    orders = [
        order
        for order in permutations(range(len(votes)))
        if [votes[k] for k in order] == sorted(votes, reverse=True)
    ]
    elected = {frozenset(order[:seats]) for order in orders}
    words = {frozenset({True}): "elected", frozenset({False}): "substitute"}
    result = result_of(one_list(votes, seats))
    assert placings(result) == [
        (1 + min(o.index(k) for o in orders), words.get(frozenset(k in e for e in elected), "tie"))
        for k in range(len(votes))
    ]
    assert [tie["outcomes"] for tie in result["ties"]] == [len(elected)] * (len(elected) > 1)
    assert sum(each["seats"] for each in result["unfilled"]) == max(seats - len(votes), 0)


def test_more_outcomes_than_are_counted():
    assert result_of(one_list([1] * 30, 15))["ties"][0]["outcomes"] is None


def test_nobody_is_placed_while_seats_are_tied_or_without_candidates():
    person = {"party": "A", "district": "North", "position": 1, "name": "Candidate 1", "votes": 5}
    for document in TIED, TIED | {"candidates": [person]}:
        result = result_of(document)
        assert (result["candidates"], result["unfilled"], result["failed_checks"]) == (None, [], [])


@pytest.mark.parametrize(
    ("document", "failed"),
    [
        (DETAILED, []),
        (changed("communes", 0, "eligible", 612), []),
        (changed("communes", 0, "eligible", 611), [("North", "Hill", "turnout")]),
        (changed("communes", 1, "empty_votes", 14), [("North", "Lake", "ballots")]),
        (changed("communes", 1, "empty_votes", ...), []),
        (changed("candidates", 5, "votes", 300), []),
        (changed("candidates", 5, "votes", 301), [("South", None, "candidates")]),
        (changed("rules", {}), [("North", "Hill", "ballots"), ("North", "Lake", "ballots")]),
    ],
)
def test_failed_checks_are_listed_and_stop_nothing(document, failed):
    result = result_of(document)
    assert [tuple(each.values()) for each in result["failed_checks"]] == failed
    assert result["seats"]


def test_an_uncounted_commune_stays_out_and_keeps_its_district_open():
    ford = {"name": "Ford", "district": "North", "counted": False, "votes": [9, None]}
    document = DETAILED | {
        "communes": [*DETAILED["communes"], ford | {"eligible": 1, "received": 5}]
    }
    assert result_of(document) == result_of(DETAILED)
    election = Election.from_dict(document)
    [missing] = records.build_record(election, allocate(election))["proceedings"]["missing"]
    assert (missing["district"], missing["communes"]) == ("North", ["Ford"])


def lot_of(*positions):
    drawn = [{"party": "A", "district": "North", "position": n} for n in positions]
    return DETAILED | {"lots": [{"stage": "candidates", "drawn": drawn}]}


@pytest.mark.parametrize(
    ("document", "field"),
    [
        (changed("candidates", 1, "position", 1), "candidates[1].position"),
        (changed("candidates", 1, "position", 0), "candidates[1].position"),
        (changed("candidates", 1, "position", True), "candidates[1].position"),
        (changed("candidates", 5, "votes", None), "candidates[5].votes"),
        (changed("candidates", 5, "name", " "), "candidates[5].name"),
        (changed("candidates", 5, "born", "1980-01-01"), "candidates[5].born"),
        (changed("candidates", 0, "votes", 601), "candidates[0].votes"),
        (changed("votes", 0, 1, None), "candidates[5]"),
        (changed("votes", 1, 0, 1001), "votes[1][0]"),
        (changed("communes", 1, "name", "hill"), "communes[1].name"),
        (changed("communes", 1, "counted", False), "votes[0][0]"),
        (changed("communes", 1, "counted", "no"), "communes[1].counted"),
        (changed("communes", 1, "votes", [800]), "communes[1].votes"),
        (changed("communes", 1, "candidate_votes", ...), "communes[1].candidate_votes"),
        (changed("communes", 1, "candidate_votes", 2, -1), "communes[1].candidate_votes[2]"),
        (changed("communes", 1, "received", 4.5), "communes[1].received"),
        (changed("rules", "candidate_ties", "age"), "rules.candidate_ties"),
        (changed("candidates", DETAILED["candidates"] * 7000), "candidates"),
        (changed("communes", DETAILED["communes"] * 5001), "communes"),
        (lot_of(), "lots[0].drawn"),
        (lot_of(3), "lots[0].drawn"),
        (lot_of(3, 3), "lots[0].drawn"),
        (lot_of(3, 2), "lots[0].drawn"),
        (lot_of(3, 9), "lots[0].drawn[1]"),
        (DETAILED | {"lots": [LOT, LOT]}, "lots[1]"),
        (DETAILED | {"lots": [LOT], "rules": BY_ORDER}, "lots"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_fault_is_refused_at_its_field(document, field):
    with pytest.raises(InvalidInput) as refusal:
        allocate(Election.from_dict(document))
    assert refusal.value.field == field


def places_in(value, path=()):
    yield path
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from places_in(value[key], (*path, key))


def test_a_mutated_document_is_refused_or_proven():
    chance, outcomes = random.Random(1), set()
    paths = [path for path in places_in(DETAILED) if path[:1] in [("candidates",), ("communes",)]]
    for _ in range(400):
        value = chance.choice([..., None, 0, 7, "7/2", "", "North", "B", [], {}, True, 10**41])
        try:
            outcomes.add(result_of(changed(*chance.choice(paths), value))["status"])
        except InvalidInput:
            outcomes.add("refused")
    assert outcomes >= {"refused", "tie"}


@pytest.mark.parametrize("rule", ["lot", "list_order"])
@pytest.mark.parametrize("votes", [[9, 5, 2], [5, 9, 2], [5, 5, 9]])
def test_a_substitutes_margin_is_the_fewest_votes_that_matter(rule, votes):
    def outcomes(more):
        raised = [n + more * (k == margin.candidate) for k, n in enumerate(votes)]
        return [o for _rank, o in placings(result_of(one_list(raised, 1, rules=rules)))]

    rules = {"candidate_ties": rule}
    margin = margins(Election.from_dict(one_list(votes, 1, rules=rules)))[0].substitute
    assert outcomes(margin.votes - 1) == outcomes(0) != outcomes(margin.votes)


def test_the_presets_follow_their_cantons_on_equal_votes():
    by_lot = {n for n, p in PRESETS.items() if Rules.from_dict(p.rules).candidate_ties == "lot"}
    assert by_lot == {"basel-landschaft", "commune", "grisons", "schaffhausen", "valais"}
