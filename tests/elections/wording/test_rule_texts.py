import pytest

from allocation import Election
from allocation.presets import PRESETS
from allocation.rules import Quorum
from allocation.values.fields import Span
from elections.wording import rule_texts
from tests.builders import SMALL


def sentences(**changes):
    return " ".join(rule_texts.rule_sentences(Election.from_dict(SMALL | changes)))


@pytest.mark.parametrize(
    ("quorum", "words"),
    [
        ({}, "no quorum"),
        ({"district": "0"}, "at least 0% of a district’s votes."),
        ({"overall": "2.5"}, "at least 2.5% of all voters."),
        ({"overall": "3", "overall_basis": "votes"}, "at least 3% of all votes."),
        ({"district": "5", "overall": "3"}, "votes or at least 3% of all voters."),
        ({"district": "5", "overall": "3", "combine": "all"}, "and at least 3% of all voters."),
    ],
)
def test_quorums(quorum, words):
    assert words in rule_texts.quorum_sentence(Quorum.from_dict(quorum))


def test_two_methods_are_told_apart():
    text = sentences(rules={"method": "stationary:1/3", "upper_method": "jefferson"})
    assert "Upper apportionment: Jefferson" in text
    assert "Lower apportionment: Stationary (1/3)" in text


def test_given_seats_have_no_upper_rules():
    text = sentences(parties=[{"name": "A", "seats": 5}, {"name": "B", "seats": 7}])
    assert "seats are given" in text
    assert "voter" not in text


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_says_whether_the_winner_is_guaranteed(name):
    said = str(rule_texts.DISTRICT_WINNER) in rule_texts.preset_sentences(name)
    assert said == PRESETS[name].rules.get("district_winner", False)


def test_spans():
    spans = [Span(3, 3), Span(3, 7), Span(3), Span(0, 7), Span()]
    words = ["3", "3 to 7", "at least 3", "at most 7", "any number"]
    assert list(map(rule_texts.span_text, spans)) == words
