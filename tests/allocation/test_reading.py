import pickle
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from allocation import Election, InvalidInput, allocate
from allocation.values.numerals import parse_fraction, write_number
from tests.elections_at_random import document, small_election


def example(**changes):
    return document([[5100, 980], [6000, None]], [7, 5]) | changes


def named(*names, **fields):
    return [{"name": name, **fields} for name in names]


@pytest.mark.parametrize(
    ("changes", "field", "fault"),
    [
        ({"format": "seatproof-election/2"}, "format", "seatproof-election/1"),
        ({"colour": "red"}, "colour", "unknown"),
        ({"rules": {"metod": "adams"}}, "rules.metod", "unknown"),
        ({"rules": {"quorum": {"distrct": "5"}}}, "rules.quorum.distrct", "unknown"),
        ({"rules": {"quorum": {"overall": "101"}}}, "rules.quorum.overall", "at most 100"),
        ({"rules": {"method": "hare"}}, "rules.method", "'hare'"),
        ({"rules": {"method": "stationary:3/2"}}, "rules.method", "from 0 to 1"),
        ({"rules": {"district_winner": 1}}, "rules.district_winner", "true or false"),
        ({"votes": [[1, 2]]}, "votes", "one row per party"),
        ({"votes": [[1, 2], [3]]}, "votes[1]", "one count per district"),
        ({"votes": [[1, 2], [3, -4]]}, "votes[1][1]", "B in D2: -4 is negative"),
        ({"votes": [[1.5, 2], [3, 4]]}, "votes[0][0]", "may not be exact"),
        ({"votes": [[True, 2], [3, 4]]}, "votes[0][0]", "true is not a number"),
        ({"votes": [["1e999999999", 2], [3, 4]]}, "votes[0][0]", "not a number"),
        ({"votes": [["1/0", 2], [3, 4]]}, "votes[0][0]", "divides by zero"),
        ({"votes": [[10**40, 2], [3, 4]]}, "votes[0][0]", "40 digits"),
        ({"votes": [["9" * 9000, 2], [3, 4]]}, "votes[0][0]", "40 digits"),
        ({"parties": []}, "parties", "At least one"),
        ({"parties": named(*map(str, range(201)))}, "parties", "limit is 200"),
        ({"parties": named("Grüne", " GRU\u0308NE")}, "parties[1].name", "appears twice"),
        ({"parties": named("A", " ")}, "parties[1].name", "empty"),
        ({"parties": named("A", seats=12) + named("B")}, "parties[1].seats", "all parties or"),
        ({"parties": named("A", "B", seats=5)}, "parties", "add up to 10, the districts' to 12"),
        ({"parties": named("A", "B", colour="red")}, "parties[0].colour", "not a colour"),
        ({"districts": named("X", "Y")}, "districts[0].seats", "missing"),
        ({"districts": named("X", "Y", seats="3")}, "districts[0].seats", "whole number"),
        ({"districts": named("X", "Y", seats=10**9)}, "districts", "at most 1000000000"),
        ({"districts": named("X", "Y", seats={"min": 1})}, "total_seats", "needed"),
        ({"districts": named("X", "Y", seats={"min": 3, "max": 2})}, "districts[0].seats", "above"),
        ({"total_seats": 13}, "total_seats", "add up to 12"),
        ({"date": "2006-02-30"}, "date", "not a date"),
        (
            {"parties": named("A", "B", seats=6), "rules": {"district_winner": True}},
            "rules.district_winner",
            "only when",
        ),
        (
            {
                "districts": named("X", "Y", seats={"min": 1}),
                "total_seats": 4,
                "rules": {"votes_per_voter": "district_seats"},
            },
            "rules.votes_per_voter",
            "range for X and Y",
        ),
        ({"list_bounds": [{"party": "Z", "district": "D1"}]}, "list_bounds[0].party", "no party"),
        ({"list_bounds": [{"party": "A", "district": "D1"}] * 2}, "list_bounds[1]", "twice"),
        ({"lots": [{"stage": "lists", "drawn": []}] * 2}, "lots[1].stage", "two lots"),
        (
            {"lots": [{"stage": "parties", "drawn": [{"party": "A"}] * 2}]},
            "lots[0].drawn[1]",
            "twice",
        ),
    ],
)
def test_refusals_name_the_field_and_the_fault(changes, field, fault):
    with pytest.raises(InvalidInput) as refusal:
        Election.from_dict(example(**changes))
    error = pickle.loads(pickle.dumps(refusal.value))
    assert error.field == field
    assert str(error).startswith(field)
    assert fault in str(error)


def test_counts_are_read_exactly_and_written_so_that_they_read_again():
    votes = [["0.1", "2/6"], [f"1/{2**100}", None]]
    election = Election.from_dict(example(votes=votes, source="ignored", expected={}))
    assert election.votes == ((Fraction(1, 10), Fraction(1, 3)), (Fraction(1, 2**100), None))
    assert Election.from_dict(election.to_dict()) == election


def test_documents_round_trip():
    for seed in range(200):
        election = Election.from_dict(small_election(seed))
        assert Election.from_dict(election.to_dict()) == election


def test_numbers_of_any_length_round_trip():
    for value in (Fraction(7**6000, 10**20), Fraction(1, 3**10_000)):
        assert parse_fraction(write_number(value)) == value


def places(value, path=()):
    yield path
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from places(value[key], (*path, key))


any_json = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=4),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.just("min"), inner),
    max_leaves=3,
)


@given(st.integers(0, 50), st.data(), any_json)
def test_a_damaged_document_gives_a_result_or_a_refusal(seed, data, value):
    holder = [small_election(seed)]
    *path, last = data.draw(st.sampled_from(list(places(holder))[1:]))
    parent = holder
    for key in path:
        parent = parent[key]
    parent[last] = value
    try:
        assert allocate(Election.from_dict(holder[0])).status in ("unique", "tie", "infeasible")
    except InvalidInput as error:
        assert error.field
