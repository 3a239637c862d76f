from fractions import Fraction

import pytest
from django.utils import translation

from elections.wording.formatting import format_number


@pytest.mark.parametrize(
    ("value", "places", "shown"),
    [
        (1234567, None, "1'234'567"),
        ("12345.67891", None, "12'345.67891"),
        (Fraction(13331, 600), None, "13331/600"),
        ("sqrt(9000/7)", None, "√(9000/7)"),
        (Fraction(246910, 200), 1, "1'234.6"),
        (None, None, ""),
    ],
)
def test_numbers_in_swiss_usage(value, places, shown):
    with translation.override("de"):
        assert format_number(value, places) == shown
