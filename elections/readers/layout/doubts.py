"""Lines of figures under a name that may be no party or district: sums, and statistics."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from math import gcd
from typing import TypeVar

from django.utils.translation import gettext as _

from elections.readers.cells.sheet import Position, Sheet, text_of
from elections.readers.labels import mentions_seats, speaks_of_votes
from elections.readers.layout.notes import Notes
from elections.readers.outcome import Options, Question, some_of
from elections.wording.counts import Count, meanings_of

# So many figures of each line are enough to raise a doubt.
SAMPLE = 24
MOST_LIKELY_SEATS = 250

Figures = Sequence[Count]
Line = TypeVar("Line")


def rough_count(sheet: Sheet, at: Position | None) -> Count:
    """A cell's value for recognising a line; no count is ever read this way."""
    value = sheet.get(*at) if at else None
    if isinstance(value, int):
        return value
    return max(meanings_of(text_of(value)).values(), default=0)


def is_no_coincidence(addends: Iterable[Count]) -> bool:
    """Round or repeated figures add up by chance in made-up examples."""
    parts = {int(addend) for addend in addends} - {0}
    return len(parts) >= 4 and gcd(*parts) < 5 and sum(parts) >= 1000


def subtotals(lines: Sequence[Figures]) -> set[int]:
    """The lines that are the sum of two or more lines right before or after them."""
    return _sums_of_earlier(lines) | {len(lines) - 1 - i for i in _sums_of_earlier(lines[::-1])}


def _sums_of_earlier(lines: Sequence[Figures]) -> set[int]:
    running: tuple[Count, ...] = (0,) * len(lines[0]) if lines else ()
    starts, found = dict[tuple[Count, ...], int](), set()
    for index, line in enumerate(lines):
        start = starts.get(tuple(a - b for a, b in zip(running, line, strict=True)), index)
        addends = [other for other in lines[start:index] if any(other)]
        if (
            len(addends) > 1
            and sum(map(bool, line)) > 1
            and is_no_coincidence(figure for other in addends for figure in other)
        ):
            found.add(index)
        starts[running] = index
        running = tuple(a + b for a, b in zip(running, line, strict=True))
    return found


def sums_of_all_others(figures: Mapping[tuple[Line, ...], Count]) -> set[Line]:
    """`figures` holds counts by party, district and perhaps commune. A commune's rivals are those
    of its district; a party or district is compared on all that crosses it.
    """
    found = set()
    for axis in range(max(map(len, figures), default=0)):
        groups: dict[object, dict[Line, Counter[object]]] = {}
        for lines, count in figures.items():
            crossing = lines[1:] if axis == 0 else lines[0]
            group = groups.setdefault(lines[1] if axis == 2 else None, {})
            group.setdefault(lines[axis], Counter())[crossing] += int(count)
        for group in groups.values():
            whole = sum(group.values(), Counter[object]())
            found |= {
                line
                for line, own in group.items()
                if len(group) > 2 and len(whole) > 1 and own + own == whole
            }
    return found


def near_totals(parties: Sequence[Figures]) -> set[int]:
    """The lines that are everywhere just above the sum of all others, as the votes cast are."""
    sums = [sum(district) for district in zip(*parties, strict=True)]
    if len(parties) < 4 or len(sums) < 3 or min(sums) < 1000:
        return set()
    return {
        index
        for index, line in enumerate(parties)
        if all(
            20 * (total - figure) <= 20 * figure <= 21 * (total - figure)
            for figure, total in zip(line, sums, strict=True)
        )
    }


def statistics(headings: Sequence[str]) -> set[int]:
    """The names that speak of votes or seats where most do not. An apostrophe vouches for one."""
    found = {
        index
        for index, text in enumerate(headings)
        if text[0] != "'" and (speaks_of_votes(text) or mentions_seats(text))
    }
    return found if 2 * len(found) <= len(headings) else set()


def doubtful_names(
    sheet: Sheet,
    votes: Mapping[tuple[int, int], Position],
    parties: Sequence[Position],
    districts: Sequence[Position],
) -> list[Position]:
    """In a table with a row per list, where only the placed votes show what adds up."""

    def count(party: int, district: int) -> Count:
        return rough_count(sheet, votes.get((party, district)))

    down, across = range(len(parties)), range(len(districts))
    by_party = [[count(p, d) for d in across[:SAMPLE]] for p in down]
    by_district = [[count(p, d) for p in down[:SAMPLE]] for d in across]
    odd = subtotals(by_party) | near_totals(by_party)
    odd |= statistics([text_of(sheet.get(*at)) for at in parties])
    return sorted([parties[p] for p in odd] + [districts[d] for d in subtotals(by_district)])


def skips_doubtful(
    notes: Notes, headings: Sequence[Position], options: Options, *, may_be_seats: bool = False
) -> bool:
    if not headings:
        return False
    notes.open_options.add("doubtful")
    if options.doubtful is None:
        cause = _(
            "These may be sums or other figures, and not parties or districts: %(names)s. "
            "Do they belong to the election?"
        ) % {"names": some_of([text_of(notes.sheet.get(*at)) for at in headings], 20)}
        if may_be_seats:
            cause += " " + _("If they are further seats, add them to the seats in the file.")
        raise Question(
            "doubtful",
            notes.sheet.fault(*headings[0], cause),
            [("include", _("Yes, read them")), ("skip", _("No, leave them out"))],
        )
    return options.doubtful == "skip"
