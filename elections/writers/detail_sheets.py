"""The sheets of candidates and of communes, and one commune's protocol to fill in."""

from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from allocation import Election
from allocation.result import Placing
from allocation.values.parts import BALLOTS, Commune
from elections.readers.formats.rules_sheet import Setting
from elections.wording.counts import DASH
from elections.wording.protocols import BALLOT_LABELS, OUTCOMES
from elections.writers.sheet_writer import Book, Cell, Content, Name, SheetWriter, name_width

# A wider block would neither print nor pass the reader's limits.
COMMUNES_IN_A_BLOCK = 30


@dataclass(frozen=True)
class SheetLine:
    """A row of readers/formats/protocol_sheet.py."""

    key: str
    name: str
    values: Sequence[Content]
    party: str = ""
    position: int | None = None


def write_details(
    book: Book,
    election: Election,
    not_final: Container[str] = (),
    placings: Sequence[Placing] | None = None,
) -> list[Setting]:
    """Returns the settings that name the sheets, of which a plain table has none."""
    settings: list[Setting] = []
    if election.candidates:
        title = _write_candidates(book, election, not_final, placings).title
        settings.append(("candidates_sheet", [title]))
    if election.communes:
        settings.append(("communes_sheet", [_write_communes(book, election).title]))
    return settings


def _write_candidates(
    book: Book, election: Election, not_final: Container[str], placings: Sequence[Placing] | None
) -> SheetWriter:
    candidates = election.candidates
    texts = election.districts, election.parties, candidates
    widths = [name_width(each.name for each in side) for side in texts]
    details = name_width(each.details or "" for each in candidates)
    sheet = book.sheet(_("Candidates"), [*widths, details, 12, 11, 12, *[8, 22] * bool(placings)])
    headings = [_("District"), _("Party"), _("Name"), _("Details"), _("Number"), _("Position")]
    sheet.headings([*headings, _("Votes"), *[_("Rank"), _("Result")] * bool(placings)], texts=5)
    waiting = {
        j
        for j, members in election.candidates_in.items()
        if election.districts[j].name in not_final and not any(candidates[k].votes for k in members)
    }
    for k, each in enumerate(candidates):
        names = election.names((each.party, each.district))
        row: list[Content] = [Name(names["district"]), Name(names["party"]), Name(each.name)]
        row += [_label(each.details), _label(each.number), each.position]
        if each.district in waiting:
            row.append(None)
        else:
            row += [each.votes]
            row += [placings[k].rank, str(OUTCOMES[placings[k].outcome])] if placings else []
        sheet.row(row)
    return sheet


def _label(label: str | int | None) -> Content:
    """Under a heading, a number or a year needs no apostrophe to tell it from a count."""
    text = "" if label is None else str(label)
    return text if text.isascii() and text.isdigit() else Name(text)


def _write_communes(book: Book, election: Election) -> SheetWriter:
    across = min(COMMUNES_IN_A_BLOCK, max(map(len, election.communes_in.values())))
    names = [each.name for each in election.candidates]
    sheet = _protocol_sheet(book, _("Communes"), [p.name for p in election.parties], names, across)
    for j, members in sorted(election.communes_in.items()):
        for start in range(0, len(members), COMMUNES_IN_A_BLOCK):
            communes = [election.communes[k] for k in members[start : start + COMMUNES_IN_A_BLOCK]]
            names = [commune.name for commune in communes]
            _write_block(sheet, election.districts[j].name, names, _lines(election, j, communes))
    return sheet


def _lines(election: Election, district: int, communes: Sequence[Commune]) -> Iterable[SheetLine]:
    def is_blank(commune: Commune) -> bool:
        return not commune.counted and set(commune.votes) == {None}

    def of_ballots(key: str) -> SheetLine:
        return SheetLine(key, str(BALLOT_LABELS[key]), [c.ballots.get(key) for c in communes])

    yield SheetLine("id", _("Number"), [_label(commune.id) for commune in communes])
    counted = [None if is_blank(c) else "yes" if c.counted else "no" for c in communes]
    yield SheetLine("counted", _("Counted (yes or no)"), counted)
    yield from map(of_ballots, BALLOTS[:-1])
    index = {k: place for place, k in enumerate(election.candidates_in.get(district, ()))}
    for i, party in enumerate(election.parties):
        for k in election.candidates_on.get((i, district), ()):
            each = election.candidates[k]
            own = [c.candidate_votes[index[k]] if c.candidate_votes else None for c in communes]
            yield SheetLine("candidate", each.name, own, party.name, each.position)
        votes = [
            None if is_blank(c) else DASH if c.votes[i] is None else c.votes[i] for c in communes
        ]
        yield SheetLine("votes", _("Total of the list"), votes, party.name)
    yield of_ballots(BALLOTS[-1])


def protocol_to_fill_in(
    election: str, district: str, commune: str, lines: Sequence[SheetLine]
) -> bytes:
    book = Book(
        election, _("Fill in the last column, then upload this file on the protocol’s page.")
    )
    parties, names = [line.party for line in lines], [line.name for line in lines]
    _write_block(
        _protocol_sheet(book, _("Protocol"), parties, names, 1), district, [commune], lines
    )
    return book.to_bytes()


def _protocol_sheet(
    book: Book, title: str, parties: list[str], names: list[str], communes: int
) -> SheetWriter:
    widths = [name_width(parties, 18), 10, name_width(names, 24), 12, *[16] * communes]
    return book.sheet(title, widths, frozen="")


def _write_block(
    sheet: SheetWriter, district: str, communes: Sequence[str], lines: Iterable[SheetLine]
) -> None:
    key = Cell("commune", "note")
    sheet.headings([Name(district), _("Position"), None, key, *map(Name, communes)], texts=3)
    for line in lines:
        text, figure = (
            ("strong text", "strong figure") if line.key == "votes" else ("text", "figure")
        )
        name = Name(line.name) if line.position else line.name
        labels = [Cell(content, text) for content in (Name(line.party), line.position, name)]
        sheet.row([*labels, Cell(line.key, "note"), *(Cell(n, figure) for n in line.values)])
    sheet.row([])
