"""Figures are read from a layout, whoever has given the roles."""

import pytest

from elections.readers.cells.delimited import read_delimited
from elections.readers.figures.cross_table import cross_table
from elections.readers.figures.draft import draft_of
from elections.readers.figures.list_table import ListTable
from elections.readers.labels import Label
from elections.readers.layout.notes import Notes
from elections.readers.layout.roles import CrossLayout, Line, ListLayout, ListRow
from elections.readers.outcome import Options, Refusal


def by_hand(text):
    labels = {2: Label.SEATS, 3: None, 4: Label.OTHER, 5: None, 6: Label.TOTAL}
    parties = [Line(False, column, (1, column), "x", label) for column, label in labels.items()]
    layout = CrossLayout(parties, [Line(True, 2, (2, 1), "North", None)])
    return draft_of(cross_table(layout, Notes(read_delimited(text))), Options()).document


def test_a_cross_table_with_unknown_headings():
    document = by_hand("k,m,Red,q,Blue,z\nNorth,7,5100,46,6000,11100\n")
    assert [party["name"] for party in document["parties"]] == ["Red", "Blue"]
    assert (document["districts"][0]["seats"], document["votes"]) == (7, [[5100], [6000]])
    with pytest.raises(Refusal, match="add up to 11100"):
        by_hand("k,m,Red,q,Blue,z\nNorth,7,5100,46,6000,11101\n")


def test_a_row_per_list_with_unknown_headings():
    sheet = read_delimited("a,b,c,d\n5100,Red,North,7\n6000,Blue,North,7\n")
    layout = ListLayout(1, 2, 3, 1, [4], [ListRow(row, (row, 3)) for row in (2, 3)])
    document = draft_of(ListTable(layout, Notes(sheet)).table, Options()).document
    assert (document["districts"][0]["seats"], document["votes"]) == (7, [[5100], [6000]])
