import re
from fractions import Fraction

import pytest

from elections.records import Missing, Proceedings
from elections.reports.html import render_html
from elections.reports.layout import blocks
from elections.reports.tables import share_text
from tests.elections.reports import cases
from tests.elections.reports.cases import election, record_of
from tests.elections.reports.reading import text_of
from tests.shared import shared_election


def says(record, *phrases):
    text = text_of(record)
    assert [phrase for phrase in phrases if phrase not in text] == []
    return text


def test_zurich_can_be_followed_with_a_calculator():
    says(
        record_of(cases.ZURICH),
        "Date of the election 12.02.2006",
        "SD Kreis 12 2078 36164 5.74% passed",
        "The upper divisor is 530",
        "SP 23180 43.736 44",
        "SP 28518 4 45541 7",
        "no seat was decided by lot",
    )


def test_the_worked_example_is_right():
    text = text_of(record_of(cases.ZURICH))
    found = re.search(r"(\d+) ÷ ([\d.]+) ÷ ([\d.]+) [=≈] ([\d.]+) .*? seats: (\d+)\.", text)
    votes, party, district, quotient, seats = map(Fraction, found.groups())
    assert round(votes / party / district, 3) == quotient and round(quotient) == seats


def test_no_quotient_seems_to_round_the_wrong_way():
    text = text_of(record_of(election([[10**17 + 1, 10**17], [10**17, 10**17]], [1, 1], [1, 1])))
    quotients = re.search(r"Quotients Party D1 D2 A ([\d.]+) ([\d.]+)", text).groups()
    assert Fraction(quotients[0]) > Fraction(1, 2) > Fraction(quotients[1])


def test_no_share_seems_to_be_on_the_wrong_side_of_the_quorum():
    assert share_text(Fraction("4.9999"), 5) == "4.99%"
    assert share_text(Fraction("3.3335"), Fraction(10, 3)) == "3.3335%"


def test_an_open_tie_is_stated_with_its_outcomes():
    says(
        record_of(cases.LIST_TIE),
        "A lot must be drawn.",
        "A 10 0+? 10 0+?",
        "A in D1 10 0.5 1 0",
        "1. A in D1; B in D2 2. A in D2; B in D1",
        "The lot has not been drawn yet.",
    )


def test_a_tied_quotient_is_exact_even_if_it_is_a_root():
    says(record_of(election([[10], [10]], [3], rules={"method": "hill"})), "A 10 √(2/1) 2 1")


def test_a_tie_too_large_to_list():
    text = says(record_of(election([[1] * 9] * 9, [1] * 9)), "more than 10000")
    assert "One seat more goes to" not in text


def test_lots_are_shown_with_their_witnesses_and_void_ones_too():
    lots = [
        cases.minutes("lists", "A D2", "B D1", void=True),
        cases.minutes("lists", "A D1", "B D2"),
    ]
    says(
        record_of(cases.LIST_LOT, Proceedings(lots=lots)),
        "The lot One seat more for A in D1; B in D2 Time 07.03.2027, 21:05",
        "Manner Sealed envelopes from an urn Drawn by Returning officer",
        "Witnesses Witness 1; Witness 2",
        "changed after it was drawn. One seat more for A in D2; B in D1",
    )


@pytest.mark.parametrize(
    ("name", "phrase"),
    [
        ("PARTY_TIE", "1. A; B 2. A; C 3. B; C"),
        ("PARTY_LOT", "names no time and no witnesses"),
        ("WAIVER_TIE", "The guarantee is waived for: 1. A in D1 2. A in D2"),
        ("WAIVER_LOT", "As few guarantees as possible are waived: A in D2."),
        ("GUARANTEE", "A 51 1†"),
        ("NO_WINNER", "In D1, the strongest lists have equal votes"),
        ("RANGES", "A 7200 2↓"),
        ("RANGES", "C Party 4 to 6"),
        ("UNDER_ADAMS", "gives each of its 3 lists at least one"),
        ("UNDER_ADAMS", "A 900 900 900"),
    ],
)
def test_special_cases_are_said(name, phrase):
    says(record_of(getattr(cases, name)), phrase)


def test_rheinwald_is_named():
    says(
        record_of(shared_election("grisons-2022")),
        "In Rheinwald, the strongest lists have equal votes",
    )


def test_a_certified_correction_names_people_reasons_and_changes():
    text = says(
        record_of(cases.PLAIN, cases.corrected(cases.PLAIN)),
        "Certified, version 2",
        "2, which replaces version 1",
        "D2 clerk1 (07.03.2027, 21:05) clerk2 (07.03.2027, 21:10)",
        "A in D1 5010 5100 5100 Digits swapped",
        "Reason Recount ordered",
        "Votes A in D1 5090 5100",
        "Head of the audit log c4c4 c4c4",
        "Signatures",
    )
    assert "NOT CERTIFIED" not in text


def test_a_count_not_entered_is_not_shown_as_a_list_that_does_not_stand():
    proceedings = Proceedings("provisional", missing=[Missing("D2", ["B"])])
    text = says(record_of(cases.PLAIN, proceedings), "PROVISIONAL", "not final: D2.", "…")
    assert "does not stand" not in text


def test_the_language_is_the_records():
    html = render_html(record_of(cases.PLAIN | {"language": "de"})).decode()
    assert '<html lang="de">' in html and "5&#x27;100" in html


def test_the_download_needs_no_other_file_and_names_stay_text():
    name = '<img src="x.png">'
    document = cases.LIST_TIE | {"name": name, "parties": [{"name": name}, {"name": "%(x)s {}"}]}
    html = render_html(record_of(document, cases.corrected(document))).decode()
    assert "<img" not in html and "&lt;img" in html
    addresses = re.findall(r'(?:url\(|href=|src=)"([^"]*)', html)
    assert len(addresses) > 1 and all(address.startswith("data:") for address in addresses)


def test_blocks_are_few_and_even():
    assert blocks([10] * 7, 60) == [range(4), range(4, 7)]
    assert blocks([70, 5, 5], 60) == [range(1), range(1, 3)]


@pytest.mark.parametrize(("votes", "shown"), [(5100, "5100"), (777, "5100, later changed to 777")])
def test_a_settled_figure_says_if_it_no_longer_counts(votes, shown):
    document = cases.ZURICH | {"votes": [[votes] * 9, *cases.ZURICH["votes"][1:]]}
    says(record_of(document, cases.corrected(document)), f"5010 5100 {shown} Digits swapped")
