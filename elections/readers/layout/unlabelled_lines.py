"""What a cross table's rows and columns are, where their figures say more than their headings."""

from bisect import bisect
from collections import Counter
from itertools import takewhile

from django.utils.translation import gettext as _

from elections.readers.cells.sheet import Position, text_of
from elections.readers.labels import Label, is_part, label_of, name_and_seats
from elections.readers.layout.doubts import (
    MOST_LIKELY_SEATS,
    SAMPLE,
    is_no_coincidence,
    near_totals,
    rough_count,
    statistics,
    subtotals,
)
from elections.readers.layout.notes import Notes
from elections.readers.layout.roles import Line, labelled_in, names_in
from elections.wording.counts import Count, shorten


def _figures(notes: Notes, line: Line, across: list[Line]) -> list[Count]:
    return [rough_count(notes.sheet, at) for at in line.cells(across)]


def _is_confirmed(notes: Notes, side: list[Line], across: list[Line]) -> bool:
    """Whether a labelled total is the sum of all the names, so that each of them counts."""
    totals, others = labelled_in(side, Label.TOTAL)[-4:], names_in(across)[:SAMPLE]
    if not totals:
        return False
    lines = (_figures(notes, line, others) for line in names_in(side))
    sums = [sum(figures) for figures in zip(*lines, strict=True)]
    return any(sums) and any(_figures(notes, total, others) == sums for total in totals)


def recognise_districts(notes: Notes, side: list[Line], across: list[Line]) -> None:
    """Blank votes have no seats: with some, "Leer" or "Blanc" is a district."""
    for line in labelled_in(side, Label.VOID):
        if any(_figures(notes, line, labelled_in(across, Label.SEATS))):
            line.label = None


def recognise_totals(notes: Notes, side: list[Line], across: list[Line]) -> None:
    """A line that is the sum of all the others is a total, though headed "Canton" or not at all."""
    names, others = names_in(side), names_in(across)[:SAMPLE]
    ends = names[:1] + names[-1:] if len(names) > 2 else []
    unheaded = [line for line in side if not line.heading]
    for line in unheaded[-4:] + ([] if _is_confirmed(notes, side, across) else ends):
        rest = [name for name in names_in(side) if name is not line]
        crossing = (_figures(notes, other, rest) for other in others)
        pairs = zip(_figures(notes, line, others), crossing, strict=True)
        agreeing = [addends for figure, addends in pairs if rest and figure == sum(addends)]
        is_exact = bool(agreeing) and len(agreeing) == len(others)
        # A total with a slip in it is still a total, and is then refused as one.
        is_total = 2 * sum(map(any, agreeing)) >= len(others) or is_exact
        is_total &= is_no_coincidence(figure for addends in agreeing for figure in addends)
        values = {"name": shorten(line.heading), "cell": notes.sheet.cell_name(*line.heading_at)}
        if is_total if line.heading else is_exact:
            line.label = Label.TOTAL
            message = _("The line at %(cell)s is the sum of the others, and was read as a total.")
            notes.warnings.append(message % values)
        elif is_exact and sum(map(sum, agreeing)) >= 1000:
            message = _("“%(name)s” is the sum of the others. If it is a total, head it “Total”.")
            notes.warnings.append(message % values)


def recognise_seats(notes: Notes, rows: list[Line], columns: list[Line]) -> None:
    """Seats need no heading if they come first or last and are far smaller than the votes."""
    found = []
    for side, across in ((rows, columns), (columns, rows)):
        ends = [line for line in side if line.label is None]
        for line in ends[:1] + ends[1:][-1:]:
            rest = [name for name in names_in(side) if name is not line]
            # Some programs head the seats with the number of districts.
            is_number = line.heading.isdecimal() and not any(x.heading.isdecimal() for x in rest)
            if (not line.heading or is_number) and all(
                _could_be_seats(notes, line, other, rest) for other in names_in(across)
            ):
                found.append(line)
    if len(found) == 1:
        found[0].label = Label.SEATS
        notes.warnings.append(
            _("The figures in the line of %(cell)s were read as the seats.")
            % {"cell": notes.sheet.cell_name(*found[0].heading_at)}
        )


def _could_be_seats(notes: Notes, line: Line, district: Line, parties: list[Line]) -> bool:
    seats = rough_count(notes.sheet, line.meet(district))
    votes = sum(_figures(notes, district, parties))
    return (
        seats.denominator == 1
        and 0 < seats <= MOST_LIKELY_SEATS
        and (20 * seats <= votes or not votes)
    )


def further_seats(notes: Notes, parties: list[Line], districts: list[Line]) -> list[Line]:
    """The names right beside the seats whose figures are as small as seats; others are named."""
    labelled, others = labelled_in(parties, Label.SEATS), names_in(districts)
    if _is_confirmed(notes, parties, districts):
        return []
    if labelled:
        seats, at = _figures(notes, labelled[0], others), parties.index(labelled[0])
    else:
        seats, at = [int((name_and_seats(x.heading) or ("", 0))[1]) for x in others], -1
    votes = [sum(_figures(notes, line, others[:SAMPLE])) for line in names_in(parties)]

    def is_small(line: Line, times: int = 10) -> bool:
        figures = _figures(notes, line, others)
        share = 5 if sum(figures) <= sum(seats) else 20
        return (
            line.is_name
            and 0 < sum(figures) <= times * sum(seats)
            and all(n.denominator == 1 and n <= MOST_LIKELY_SEATS for n in figures)
            and share * sum(figures[:SAMPLE]) <= max(votes)
        )

    beside = [
        *takewhile(is_small, parties[: max(at, 0)][::-1]),
        *takewhile(is_small, parties[at + 1 :]),
    ]
    for line in (x for x in parties[:1] + parties[-1:] if x not in beside and is_small(x, 1)):
        message = _("“%(name)s” was read as one party, and can win seats.")
        notes.warnings.append(message % {"name": shorten(line.heading)})
    return beside


def doubtful_lines(
    notes: Notes, parties: list[Line], districts: list[Line], left_out: list[Position]
) -> list[Line]:
    """Names that are struck through, add others up, number the columns, or stand apart."""
    found = []
    for side, across in ((parties, districts), (districts, parties)):
        names, others = names_in(side), names_in(across)[:SAMPLE]
        if not names or _is_confirmed(notes, side, across):
            continue
        figures = [_figures(notes, line, others) for line in names]
        odd = subtotals(figures)
        odd |= {i for i, line in enumerate(names) if line.heading_at in notes.sheet.struck}
        if side is parties:
            odd |= near_totals(figures) | _apart(notes, side, left_out)
            odd |= statistics([line.heading for line in names])
            if len(names) - 1 not in odd and _ends_oddly(names, figures):
                message = _("“%(name)s” was read as one party, and can win seats.")
                notes.warnings.append(message % {"name": shorten(names[-1].heading)})
        if names[0].heading == "1" and figures[0][:3] == [2, 3, 4]:
            odd.add(0)
        found += [names[index] for index in sorted(odd)]
    return found


def _ends_oddly(parties: list[Line], figures: list[list[Count]]) -> bool:
    """Whether the last party alone follows a gap, or has a majority everywhere."""
    *others, last = parties
    if len(others) < 3:
        return False
    is_unbroken = others[-1].index - others[0].index == len(others) - 1
    majorities = (district[-1] > sum(district[:-1]) for district in zip(*figures, strict=True))
    return (is_unbroken and last.index > others[-1].index + 1) or all(majorities)


def _apart(notes: Notes, side: list[Line], left_out: list[Position]) -> set[int]:
    """The few names that seats, the last total or statistics cut off from all the others."""
    names, axis = names_in(side), 0 if side[0].is_row else 1
    dividers = [line.index for line in side if line.label in (Label.SEATS, Label.VOID)]
    dividers += [line.index for line in labelled_in(side, Label.TOTAL)[-1:]]
    for at in left_out:
        text = text_of(notes.sheet.get(*at))
        in_line = at[1 - axis] == names[0].heading_at[1 - axis]
        if in_line and label_of(text) is Label.OTHER and not is_part(text):
            dividers.append(at[axis])
    dividers.sort()
    blocks = [bisect(dividers, line.index) for line in names]
    main, size = Counter(blocks).most_common(1)[0]
    return {i for i, block in enumerate(blocks) if block != main and 2 * size > len(names)}
