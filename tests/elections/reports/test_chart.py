import math
from itertools import combinations
from xml.etree import ElementTree

import pytest
from django.utils import translation

from allocation import Election
from elections.reports.chart import MOST_DOTS, default_colour, party_colours, seat_chart

SVG = "{http://www.w3.org/2000/svg}"


def election_of(*parties):
    return Election.from_dict(
        {
            "format": "seatproof-election/1",
            "parties": [{"name": each} if isinstance(each, str) else each for each in parties],
            "districts": [{"name": "North", "seats": 1}],
            "votes": [[1]] * len(parties),
        }
    )


def drawn(seats, open_seats=0, names="ABC"):
    return ElementTree.fromstring(seat_chart(election_of(*names), seats, open_seats))


def wedges(chart):
    return chart.findall("*[@class='seats']")


def test_every_seat_is_one_dot_and_open_seats_are_set_apart():
    chart = drawn([7, 0, 3], open_seats=2)
    assert [len(wedge) for wedge in wedges(chart)] == [7, 3, 2]
    assert ["stroke-dasharray" in wedge.attrib for wedge in wedges(chart)] == [False, False, True]
    assert chart.get("aria-label") == "Seats in the parliament. A: 7, C: 3, Open: 2"
    assert {text.text for text in chart.iter(f"{SVG}text")} == {"A: 7", "C: 3", "Open: 2", "12"}


@pytest.mark.parametrize("total", [*range(1, 40), 125, 180, 399, MOST_DOTS])
def test_dots_do_not_touch(total):
    (wedge,) = wedges(drawn([total, 0, 0]))
    centres = [(float(dot.get("cx")), float(dot.get("cy"))) for dot in wedge]
    assert len(centres) == total
    nearest = min((math.dist(*pair) for pair in combinations(centres, 2)), default=math.inf)
    assert nearest > 2 * float(wedge[0].get("r"))


def test_a_billion_seats_are_sectors():
    assert [wedge.tag for wedge in wedges(drawn([10**9 - 2, 1, 1]))] == [f"{SVG}path"] * 3


def test_no_seats_no_chart():
    assert seat_chart(election_of("A"), [0]) == ""


def test_names_stay_text_and_the_drawing_is_the_same_in_german():
    names = ['<b>"&', "B", "C"]
    assert '<b>"&: 5' in [text.text for text in drawn([5, 4, 3], names=names).iter(f"{SVG}text")]
    english = [dot.attrib for dot in drawn([5, 4, 3]).iter(f"{SVG}circle")]
    with translation.override("de"):
        assert [dot.attrib for dot in drawn([5, 4, 3]).iter(f"{SVG}circle")] == english


def test_colours_are_the_partys_own_or_distinct_defaults():
    election = election_of({"name": "A", "colour": "#123456"}, "B")
    assert party_colours(election) == ["#123456", default_colour(1)]
    assert len({default_colour(position) for position in range(200)}) == 200
