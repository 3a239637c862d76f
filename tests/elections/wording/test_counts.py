from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from elections.wording.counts import Blank, CountError, count_text, parse_typed_count


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("0", 0),
        (" 12345 ", 12345),
        ("12'345", 12345),
        ("12’345", 12345),
        ("12 345", 12345),
        ("12\u00a0345", 12345),
        ("1\u202f234\u202f567", 1234567),
        ("1.234.567", 1234567),
        ("1,234,567", 1234567),
        ("1.234,00", 1234),
        ("1,234.5", Fraction(2469, 2)),
        ("12,5", Fraction(25, 2)),
        ("0.125", Fraction(1, 8)),
        ("11.4710", Fraction(11471, 1000)),
        ("1.1471E+04", 11471),
        ("1/3", Fraction(1, 3)),
        ("１２３", 123),
        ("9" * 40, 10**40 - 1),
        ("", Blank.NOT_ENTERED),
        ("-", Blank.DOES_NOT_STAND),
        ("—", Blank.DOES_NOT_STAND),
    ],
)
def test_a_count_is_read_exactly(text, count):
    assert parse_typed_count(text) == count


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("11.471", "two ways"),
        ("11,471", "two ways"),
        ("1.000", "two ways"),
        ("12'34", "three digits"),
        ("1 2", "three digits"),
        ("-946", "negative"),
        ("9A6", "not a count"),
        ("946²", "not a count"),
        ("1_000", "not a count"),
        ("1/0", "not a count"),
        ("5%", "percentage"),
        ("1.15E+04", "lost digits"),
        ("11.04.2020", "date"),
        ("11. Apr", "date"),
        ("9" * 41, "40 digits"),
    ],
)
def test_anything_else_is_refused_with_its_cause(text, cause):
    with pytest.raises(CountError, match=cause) as raised:
        parse_typed_count(text)
    assert text in str(raised.value)


def test_the_decimal_sign_settles_two_meanings():
    assert parse_typed_count("11.471", "comma") == 11471
    assert parse_typed_count("11.471", "point") == Fraction(11471, 1000)
    with pytest.raises(CountError):
        parse_typed_count("2.6", "comma")


@settings(derandomize=True, database=None)
@given(st.integers(0, 10**40 - 1) | st.integers(0, 10**6), st.sampled_from([1, 3, 8, 1000, 2**90]))
def test_a_count_comes_back_from_its_text(numerator, denominator):
    count = Fraction(numerator, denominator)
    assert parse_typed_count(count_text(count)) == count
