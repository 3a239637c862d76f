"""Blocks that are pasted into the grid."""

import random
from contextlib import suppress

import pytest

from elections.readers.outcome import Refusal
from elections.readers.pasted import place_block

PARTIES = ["Red", "Green", "Blue"]
DISTRICTS = [("North", 7), ("South", 5)]
WHOLE = {
    (0, 0): "9334",
    (0, 1): "980",
    (1, 0): "6001",
    (1, 1): "2345",
    (2, 0): "1200",
    (2, 1): "4007",
}
BODY = "Red|9334|980|10314/Green|6001|2345|8346/Blue|1200|4007|5207/Total|16535|7332|23867"
PLAIN = "|North|South/Red|9334|980/Green|6001|2345/Blue|1200|4007"
BARE = "9334|980|10314/6001|2345|8346/1200|4007|5207/16535|7332|23867"
WITH_TOTALS = {
    "names": f"Party|North|South|Total/{BODY}",
    "title": f"Council 2031//Party|North|South|Total/{BODY}//Source: office",
    "seats": f"|North|South|Total/Seats|7|5|12/{BODY}",
    "no headings": BODY,
    "no column of names": f"North|South|Total/{BARE}",
    "title and no column of names": f"Council 2031/North|South|Total/{BARE}",
    "seats and no column of names": "North|South/7|5/9334|980/6001|2345/1200|4007/16535|7332",
    "no names at all": BARE,
    "title and no names": f"Council 2031/{BARE}",
    "turned": "|Blue|Red|Green|Total/South|4007|980|2345|7332/North|1200|9334|6001|16535",
    "shares": "|North|%|South/Red|9334|56%|980/Green|6001||2345/Blue|1200||4007/Sum|16535||7332",
    "blank votes": f"{PLAIN}/Blank|5|8/Total|16540|7340",
}


def paste(block, start=(0, 0), districts=DISTRICTS):
    return place_block([row.split("|") for row in block.split("/")], PARTIES, districts, start)


def refusal_of(block, start=(0, 0)):
    with pytest.raises(Refusal) as raised:
        paste(block, start)
    return str(raised.value)


@pytest.mark.parametrize("block", WITH_TOTALS.values(), ids=WITH_TOTALS)
def test_totals_are_checked_in_every_layout(block):
    pasted = paste(block)
    assert pasted.cells == WHOLE and "totals agree" in pasted.notes[0]
    refusal = refusal_of(block.replace("9334", "9343"))
    assert "is given as" in refusal and "add up to" in refusal


def test_an_unknown_name_is_a_total_only_if_it_adds_up():
    assert paste(f"{PLAIN}/Canton|16535|7332").cells == WHOLE
    assert "“Canton” is unknown" in refusal_of(f"{PLAIN}/Canton|16553|7323")


def test_a_side_without_names_starts_at_the_active_cell():
    assert paste("5/6", (1, 1)).cells == {(1, 1): "5", (2, 1): "6"}
    assert paste("North/5/6", (1, 1)).cells == {(1, 0): "5", (2, 0): "6"}
    assert paste("Blue|5/Red|", (1, 1)).cells == {(2, 1): "5", (0, 1): ""}


def test_districts_may_be_called_by_numbers():
    assert paste("|2|1/Red|5|6", districts=[("1", 7), ("2", 5)]).cells == {(0, 1): "5", (0, 0): "6"}


def test_a_faulty_count_keeps_its_place_unless_a_total_rests_on_it():
    assert paste("none/6").cells == {(0, 0): "none", (1, 0): "6"}
    assert "9E4" in refusal_of(BODY.replace("980", "9E4"))


def test_totals_settle_what_a_point_means():
    block = "Red|9.334/Green|980/Total|10.314"
    assert paste(block).cells == {(0, 0): "9334", (1, 0): "980"}
    assert "add up to" in refusal_of(block.replace("9.334", "9.343"))


@pytest.mark.parametrize(
    ("block", "cause"),
    [
        ("1|2|3", "room for 3 × 2"),
        ("500/600/700/900", "room for 3 × 2"),
        ("Red|1/Pink|2", "“Pink” is unknown"),
        ("Red|1/red|2", "appears twice"),
        ("Red|1/|2/Blue|5", "no name"),
        ("|North|South/Seats|5|7/Red|1|2", "5 seats here, but 7"),
        ("North|South", "no figures"),
    ],
)
def test_a_block_that_does_not_fit_is_refused(block, cause):
    assert cause in refusal_of(block)


def test_a_damaged_block_is_placed_inside_the_table_or_refused():
    chance, placed = random.Random(1), 0
    for block in list(WITH_TOTALS.values()) * 60:
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(len(block))
            piece = chance.choice(["", "|", "/", "-", ".", "Total", "Seats", "Red", "%", "=", "9"])
            block = block[:at] + piece + block[at + chance.choice([0, 1, 6]) :]
        with suppress(Refusal):
            assert paste(block, chance.choice(list(WHOLE))).cells.keys() <= WHOLE.keys()
            placed += 1
    assert placed > 20


@pytest.mark.parametrize("top", ["South|Votes", "South|", "South"])
def test_a_single_column_goes_to_the_district_that_it_names(top):
    assert paste(f"{top}/Red|990/Blue|1510").cells == {(0, 1): "990", (2, 1): "1510"}
    assert paste("Green|/North|6000/South|4400").cells == {(1, 0): "6000", (1, 1): "4400"}


def test_totals_without_names_are_no_votes_although_they_would_fit():
    three = [*DISTRICTS, ("East", 4)]
    block = "5100|980|6080/6000|4400|10400/11100|5380|16480"
    assert paste(block, districts=three).cells.keys() == {(0, 0), (0, 1), (1, 0), (1, 1)}
    with pytest.raises(Refusal, match="“Blue” look like totals"):
        paste(block.replace("6000", "6009"), districts=three)


def test_seats_without_a_name_are_no_votes_although_they_would_fit():
    pasted = paste("North|South/7|5/5100|980")
    assert (
        pasted.cells == {(0, 0): "5100", (0, 1): "980"} and "not read as votes" in pasted.notes[0]
    )


def test_seats_in_a_heading_are_checked():
    assert paste("|North (7 seats)/Red|100").cells == {(0, 0): "100"}
    assert "“North” has 9 seats here, but 7" in refusal_of("|North (9 seats)/Red|100")
