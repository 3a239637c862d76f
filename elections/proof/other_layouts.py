"""What can be looked for on the pages of any release: each list's figures, and the persons'."""

import re
from collections.abc import Sequence

from allocation import Election
from elections.checker import Finding, Rejected, _, require
from elections.proof.letters import CODE, Letters
from elections.records import Record
from elections.reports.context import lists_not_entered
from elections.reports.list_tables import NOT_ENTERED
from elections.wording.counts import DASH
from elections.wording.formatting import format_number

LONGEST_UNBROKEN = 12
_MARKS = str.maketrans("", "", "†↑↓●*+?")


def check_figures(record: Record, pages: str) -> Finding:
    election, seats = Election.from_dict(record["election"]), record["result"]["seats"]
    text, not_entered = _bare(pages), lists_not_entered(record, election)

    def cell(i: int, j: int) -> str:
        votes = election.votes[i][j]
        shown = NOT_ENTERED if (i, j) in not_entered else format_number(votes) or DASH
        return _whole(shown) + (_whole(str(seats[i][j])) if seats and votes is not None else "")

    cells = [[cell(i, j) for j in range(len(row))] for i, row in enumerate(election.votes)]
    by_party = _lacking(text, [party.name for party in election.parties], cells)
    by_district = by_party and _lacking(
        text, [district.name for district in election.districts], list(zip(*cells, strict=True))
    )
    fault = _("The pages do not show the record’s votes and seats for %(name)s.")
    if by_district:
        raise Rejected(fault, name=min(by_party, by_district, key=len)[0])
    for party, votes, row in zip(election.parties, election.counts, seats or (), strict=False):
        # The first row with a party's votes is the cover's. Other figures may precede its seats.
        line = re.search(_whole(party.name) + _whole(format_number(sum(votes))), text)
        ending = re.compile(r"( ?[0-9./%]+?(?![0-9./])){0,3}?" + _whole(str(sum(row))))
        is_open = record["result"]["status"] == "tie"
        require(line and (is_open or ending.match(text, line.end())), fault, name=party.name)
    for each in election.candidates:
        found = re.search(_whole(each.name), text)
        require(found, _("The pages do not name %(name)s."), name=each.name)
    finding = _(
        "They were laid out by %(software)s. Each list’s votes and seats, and all names, stand on "
        "them as in the record. Their other words and figures were not compared."
    )
    return Finding(finding, software=record["software"])


def _bare(words: str) -> str:
    return str(Letters.of(CODE.sub("", words).translate(_MARKS)))


def _whole(words: str) -> str:
    """A pattern for a cell, which no further digit may follow. Only a long one breaks inside."""
    bare = _bare(words)
    gap = " ?" if len(bare) > LONGEST_UNBROKEN else ""
    return " ?" + gap.join(map(re.escape, bare)) + "(?![0-9])" * bare[-1:].isdigit()


def _lacking(text: str, lines: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    """The lines whose cells do not follow their name, be it in one row or in several parts."""
    lacking = []
    for line, row in zip(lines, rows, strict=True):
        done, cells = {0}, list(map(re.compile, row))
        for name in re.finditer(f"(?=({_whole(line)}))", text):
            for count in list(done):
                at = name.end(1)
                while count < len(row) and (found := cells[count].match(text, at)):
                    at, count = found.end(), count + 1
                    done.add(count)
        lacking += [line] * (len(row) not in done)
    return lacking
