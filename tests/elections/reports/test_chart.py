import math
from itertools import combinations, pairwise
from xml.etree import ElementTree

import pytest
from django.utils import translation

from allocation import Election
from elections.reports.chart import MOST_DOTS, legend, seat_chart
from elections.reports.colours import default_colour, party_colours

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


def test_a_name_is_never_cut_but_goes_to_the_legend():
    names = ["Alternative – die Grünen und Christlich-Soziale", "B", "Die Mitte des Kantons Zug"]
    texts = [text.text for text in drawn([11, 40, 11], names=names).iter(f"{SVG}text")]
    assert sorted(texts) == ["11", "11", "62", "B: 40"]
    listed = [text for _swatch, text in legend(election_of(*names), [11, 40, 11])]
    assert listed == [f"{names[0]}: 11", f"{names[2]}: 11"]


def test_swiss_parties_get_their_usual_colours_once():
    sp, fdp, women, glp, greens, other = party_colours(
        election_of("SP", "FDP.Die Liberalen", "SP Frauen", "Grünliberale", "Grüne", "Spatz")
    )
    assert (sp, fdp, glp, greens) == ("#e0262d", "#1b5fb4", "#b4c92b", "#6fb536")
    assert (women, other) == (default_colour(2), default_colour(5))


def test_neighbours_stay_apart_in_grey():
    def grey(colour):
        red, green, blue = bytes.fromhex(colour[1:])
        return 0.3 * red + 0.59 * green + 0.11 * blue

    greys = [grey(default_colour(position)) for position in range(12)]
    assert min(abs(a - b) for a, b in pairwise(greys)) > 45
