"""What can be looked for on the pages of any release: each list's figures, and the persons'."""

import re
from collections.abc import Sequence

from allocation import Election
from elections.checker import Finding, Rejected, _, require
from elections.proof.letters import Letters
from elections.records import Record
from elections.reports.context import lists_not_entered
from elections.reports.list_tables import NOT_ENTERED
from elections.wording.counts import DASH
from elections.wording.formatting import format_number

_MARKS = str.maketrans("", "", "†↑↓●*+?")


def check_figures(record: Record, pages: Letters) -> Finding:
    election, seats = Election.from_dict(record["election"]), record["result"]["seats"]
    text = pages.text.translate(_MARKS)
    not_entered = lists_not_entered(record, election)

    def cell(i: int, j: int) -> str:
        votes = election.votes[i][j]
        shown = NOT_ENTERED if (i, j) in not_entered else format_number(votes) or DASH
        return _bare(shown + (str(seats[i][j]) if seats and votes is not None else ""))

    cells = [[cell(i, j) for j in range(len(row))] for i, row in enumerate(election.votes)]
    by_party = _lacking(text, [party.name for party in election.parties], cells)
    by_district = _lacking(
        text, [each.name for each in election.districts], list(zip(*cells, strict=True))
    )
    if by_party and by_district:
        fault = _("The pages do not show the record’s votes and seats for %(name)s.")
        raise Rejected(fault, name=min(by_party, by_district, key=len)[0])
    for party, votes, row in zip(election.parties, election.counts, seats or (), strict=False):
        # On the first page: the party's votes, perhaps more figures, and its seats.
        line = re.escape(_bare(party.name) + _bare(format_number(sum(votes))))
        is_open = record["result"]["status"] == "tie"
        found = re.search(line + ("" if is_open else rf"[0-9.%/]*{sum(row)}"), text)
        fault = _("The pages do not show the record’s votes and seats for %(name)s.")
        require(found, fault, name=party.name)
    for candidate in election.candidates:
        require(
            _bare(candidate.name) in text, _("The pages do not name %(name)s."), name=candidate.name
        )
    finding = _(
        "They were laid out by %(software)s. Each list’s votes and seats, and all names, stand on "
        "them as in the record. Their other words and figures were not compared."
    )
    return Finding(finding, software=record["software"])


def _bare(words: str) -> str:
    return Letters.of(words).text.translate(_MARKS)


def _lacking(text: str, lines: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    """The lines whose cells do not follow their name, be it in one row or in several parts."""
    lacking = []
    for line, row in zip(lines, rows, strict=True):
        done = {0}
        for name in re.finditer(f"(?=({re.escape(_bare(line))}))", text):
            for count in list(done):
                at = name.end(1)
                while count < len(row) and text.startswith(row[count], at):
                    at, count = at + len(row[count]), count + 1
                    done.add(count)
        lacking += [line] * (len(row) not in done)
    return lacking
