"""Find a cross table among the titles and notes of a sheet: its headings and its names."""

from collections import Counter
from dataclasses import dataclass

from elections.readers.cells.sheet import Sheet, Value, is_figure
from elections.readers.labels import Label, heads_counts, is_list_number, label_of

CORNERS = (Label.PARTY, Label.DISTRICT, Label.CORNER)
_ROWS_SEARCHED = 1100


@dataclass(frozen=True)
class Outline:
    heading_row: int
    # A second row of headings, which parts each name's columns into votes, shares and seats.
    measure_row: int | None
    name_column: int

    def corner(self, sheet: Sheet) -> Label | None:
        """The label over the names, which may be merged with the cell above or below it."""
        rows = (self.heading_row, self.measure_row or self.heading_row - 1)
        label = label_of(next(filter(None, (sheet.get(r, self.name_column) for r in rows)), None))
        return label if label in CORNERS else None


def find_outline(sheet: Sheet) -> Outline | None:
    rows = sorted(sheet.rows)[:_ROWS_SEARCHED]
    figures = {row: _figure_columns(sheet.rows[row]) for row in rows}
    # The fullest row shows which columns the table has; of equals, the usual shape.
    shapes = Counter(frozenset(columns) for columns in figures.values() if columns)
    if not shapes:
        return None
    columns = max(shapes, key=lambda shape: (len(shape), shapes[shape]))
    full = [row for row in rows if figures[row] == columns]
    heading = _heading_row(sheet, rows, full, columns)
    if heading is None:
        return None
    measure = None
    if _holds_measures(sheet.rows[heading]) and heading != rows[0]:
        heading, measure = rows[rows.index(heading) - 1], heading
    elif _holds_measures(sheet.rows.get(heading + 1, {})):
        measure = heading + 1
    elif _names_numbered_lists(sheet.rows[heading], sheet.rows.get(heading + 1, {})):
        heading += 1
    body = [row for row in rows if row > (measure or heading)]
    name_column = _name_column(sheet, [heading, measure or 0], body)
    return Outline(heading, measure, name_column) if name_column else None


def _figure_columns(cells: dict[int, Value]) -> set[int]:
    return {c for c, value in cells.items() if type(value) is int or is_figure(value)}


def _holds_measures(cells: dict[int, Value]) -> bool:
    return sum(map(heads_counts, cells.values())) >= 2 and not _figure_columns(cells)


def _names_numbered_lists(upper: dict[int, Value], lower: dict[int, Value]) -> bool:
    """Whether "List 1" and "List 2" stand over the parties' names."""
    numbered = all(is_list_number(upper.get(column)) for column in lower)
    return numbered and len(set(lower.values())) == len(lower) > 1 and not _figure_columns(lower)


def _heading_row(
    sheet: Sheet, rows: list[int], full: list[int], columns: frozenset[int]
) -> int | None:
    def covers(row: int, *, by_words: bool) -> bool:
        cells = sheet.rows[row]
        found = sum(c in cells and not (by_words and is_figure(cells[c])) for c in columns)
        return 2 * found >= len(columns) if by_words else 2 * found > len(columns)

    def has_corner(row: int) -> bool:
        return any(label_of(value) in CORNERS for value in sheet.rows[row].values())

    first = next((row for row in full if not has_corner(row)), full[0])
    above = [row for row in rows if row <= first]
    if labelled := [row for row in above if has_corner(row) and covers(row, by_words=False)]:
        return labelled[-1]
    worded = [row for row in above if row < first and covers(row, by_words=True)]
    if not worded:
        # The first full row may be the seats, above the headings, or numbers that are names.
        following = next((row for row in rows if row > first), None)
        if following and covers(following, by_words=True) and full[-1] > following:
            return following
        shapes = (columns, columns - {min(columns)})
        return next((row for row in above if sheet.rows[row].keys() in shapes), None)
    heading = worded[-1]
    # A row of words under equally full headings is a faulty row of counts, or gives units.
    for row in reversed(worded[:-1]):
        cells, lower = sheet.rows[row], sheet.rows[heading]
        distinct = len({cells[c] for c in columns if c in cells}) == len(columns) > 1
        if row == heading - 1 and distinct and not _holds_measures(lower):
            heading = row
    return heading


def _name_column(sheet: Sheet, headings: list[int], body: list[int]) -> int | None:
    words, figures, numbered = Counter[int](), Counter[int](), Counter[int]()
    for row in body[:300]:
        cells = sheet.rows[row]
        numbers = _figure_columns(cells)
        if numbers:
            figures.update(numbers)
            words.update(cells.keys() - numbers)
            numbered.update(c for c in cells.keys() - numbers if is_list_number(cells[c]))
    labelled = [
        column
        for row in headings
        for column, value in sheet.rows.get(row, {}).items()
        if label_of(value) in CORNERS
    ]
    labelled.sort(key=lambda column: 2 * numbered[column] > words[column])
    fullest = max(words.values(), default=0)
    worded = [c for c in sorted(words) if words[c] > figures[c] and 2 * words[c] > fullest]
    # Names may be numbers; then only a label or an empty corner marks their column.
    headed = sheet.rows[headings[0]]
    unheaded = [c for c in sorted(words + figures) if c < min(headed)]
    candidates = [c for c in labelled if c in worded] + worded[:1] + labelled + unheaded[-1:]
    if labelled and worded and worded[0] in headed and worded[0] not in labelled:
        candidates.insert(0, next((c for c in labelled if c in worded or words[c]), candidates[0]))
    return candidates[0] if candidates else None
