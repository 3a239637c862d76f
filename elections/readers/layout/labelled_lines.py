"""The rows and columns of a cross table: which are names, seats or totals, and which are not."""

import re
from dataclasses import replace
from itertools import islice, pairwise

from django.utils.translation import gettext as _

from elections.readers.cells.sheet import Flaw, Position, Value, is_figure, is_percent, text_of
from elections.readers.labels import (
    Label,
    heads_counts,
    is_detail,
    is_note,
    label_of,
    mentions_seats,
    name_and_seats,
    without_share,
    without_votes,
)
from elections.readers.layout.doubts import MOST_LIKELY_SEATS, SAMPLE, rough_count
from elections.readers.layout.notes import Notes
from elections.readers.layout.outline import CORNERS, Outline
from elections.readers.layout.roles import Line, names_in
from elections.readers.names import read_name
from elections.wording.counts import is_dash, shorten

_MEANT_AS_FIGURE = re.compile(r"\W?\d|#[A-Z#]|=|(n[/.]?a\.?|nan|null|k\. ?a\.|\?+)$", re.IGNORECASE)


class Lines:
    """With `blank_names`, a last name without any figure is a party, and not a note."""

    def __init__(self, notes: Notes, outline: Outline, *, blank_names: bool) -> None:
        self.notes, self.sheet, self.outline = notes, notes.sheet, outline
        self.width = max(
            1, len(self.sheet.rows[outline.heading_row].keys() - {outline.name_column})
        )
        self.left_out: list[Position] = []
        self.rows = self._rows(blank_names)
        self.columns = self._columns()
        self._rows_above()
        self._shorten_headings()
        needed = max((line.index for line in self.columns if line.is_name), default=0)
        for line in self.rows:
            if line.label is None:
                notes.check_width(line.index, needed)

    def _line(self, is_row: bool, index: int, heading_at: Position) -> Line:
        value = self.sheet.get(*heading_at)
        heading, label = text_of(value), label_of(value)
        if parts := name_and_seats(heading):
            label = label_of(parts[0])
        if label is Label.VOTES:
            label = Label.TOTAL
        elif label is None and parts:
            return Line(is_row, index, heading_at, heading, None, name=read_name(parts[0]))
        elif label is None and not heading.startswith("'") and mentions_seats(heading):
            label = None if self._has_large_figures(is_row, index) else Label.OTHER
        return Line(is_row, index, heading_at, heading, label)

    def _has_large_figures(self, is_row: bool, index: int) -> bool:
        """Such figures are no seats, and the heading may be a party's name."""
        sheet = self.sheet
        cells = (
            ((index, c) for c in sheet.rows[index]) if is_row else ((r, index) for r in sheet.rows)
        )
        return any(rough_count(sheet, at) > MOST_LIKELY_SEATS for at in islice(cells, SAMPLE))

    def _rows(self, blank_names: bool) -> list[Line]:
        outline, sheet = self.outline, self.sheet
        headings = sheet.rows[outline.heading_row]
        top = outline.measure_row or outline.heading_row
        below = [row for row in sorted(sheet.rows) if row > top and sheet.rows[row] != headings]
        lines = [self._row(row) for row in below]
        counted = [line.index for line in lines if self._has_figures(line) and line.label is None]
        end = max(counted, default=sheet.last_row)
        kept: list[Line] = []
        for line in lines:
            previous = kept[-1] if kept else None
            if self._belongs(line, previous, inside=blank_names or line.index <= end):
                kept.append(line)
            elif line.heading or self._cells(line):
                self.left_out.append((line.index, min(sheet.rows[line.index])))
        return kept

    def _row(self, row: int) -> Line:
        line = self._line(True, row, (row, self.outline.name_column))
        if not line.heading:  # "Total" or "Seats" may stand in a column of list numbers.
            for column, value in self.sheet.rows[row].items():
                if label_of(value) in (Label.TOTAL, Label.SEATS):
                    return self._line(True, row, (row, column))
        return line

    def _cells(self, row: Line) -> list[Value]:
        cells = self.sheet.rows[row.index]
        return [value for column, value in cells.items() if column != row.heading_at[1]]

    def _has_figures(self, row: Line) -> bool:
        return not self._is_note(row) and any(map(is_figure, self._cells(row)))

    def _is_note(self, row: Line) -> bool:
        if row.heading.startswith("'") or not is_note(row.heading):
            return False
        # "List 7: Pirates" may have a single count.
        figures = sum(map(is_figure, self._cells(row)))
        return figures == 0 or (figures == 1 and is_detail(row.heading))

    def _belongs(self, row: Line, previous: Line | None, *, inside: bool) -> bool:
        cells = self._cells(row)
        if row.label in (Label.SEATS, Label.TOTAL, Label.VOID):
            return bool(cells)
        if row.label is Label.OTHER or self._is_note(row):
            return False
        adjoins = previous is None or previous.index == row.index - 1
        if not any(map(is_figure, cells)):
            if not row.heading or row.label in CORNERS:
                # Further headings, under which the counts that follow would be misplaced.
                is_heading = row.label in CORNERS or (previous is not None and previous.is_name)
                if inside and is_heading and len(cells) >= min(2, self.width):
                    self.notes.second_table((row.index, min(self.sheet.rows[row.index])))
                return False
            spans = self.sheet.merged.get(row.heading_at, row.heading_at)[1] > row.heading_at[1]
            if not cells:
                return inside and not spans
            is_remark = len(cells) == 1 and not re.match("[0-9#]", text_of(cells[0]))
            return inside or (adjoins and not (previous and previous.label and is_remark))
        if not row.heading and all(is_percent(c) or is_dash(text_of(c)) for c in cells):
            return False
        if row.heading and not adjoins and len(cells) == 1 < self.width and self._ends_block(row):
            self.notes.fault(
                row.heading_at,
                _(
                    "“%(name)s” stands apart from the table with a single figure. If it is a "
                    "note, remove it; if not, fill its empty cells with dashes."
                )
                % {"name": shorten(row.heading)},
            )
        return True

    def _ends_block(self, row: Line) -> bool:
        return len(self.sheet.rows.get(row.index + 1, ())) <= 2

    def _rows_above(self) -> None:
        """Seats may stand above the headings. Other rows of figures there are not passed over."""
        named = [line.index for line in self.columns if line.is_name]
        for row in sorted(self.sheet.rows):
            if row >= self.outline.heading_row:
                break
            line = self._row(row)
            figures = sum(is_figure(self.sheet.get(row, column)) for column in named)
            if figures < 2:
                continue
            if line.label is Label.SEATS:
                self.rows.insert(0, line)
            elif line.is_name and not is_detail(line.heading):
                self.notes.fault(
                    line.heading_at,
                    _("“%(name)s” has figures, but stands above the headings in row %(row)d.")
                    % {"name": shorten(line.heading), "row": self.outline.heading_row},
                )
            else:
                self.left_out.append((row, min(self.sheet.rows[row])))

    def _columns(self) -> list[Line]:
        outline, sheet = self.outline, self.sheet
        used = set(sheet.rows[outline.heading_row]).union(
            *(sheet.rows[row.index] for row in self.rows)
        )
        used.discard(outline.name_column)
        lines = [self._column(column) for column in sorted(used)]
        if outline.measure_row:
            lines = self._votes_under_names(lines, outline.measure_row)
        _mark_shares(lines)
        kept: list[Line] = []
        of_words, body = [], [(row.index, sheet.rows[row.index]) for row in self.rows]
        for line in lines:
            filled = {row: cells[line.index] for row, cells in body if line.index in cells}
            if self._column_belongs(line, list(filled.values())):
                kept.append(line)
            elif filled:
                self.left_out.append(line.heading_at if line.heading else (min(filled), line.index))
                of_words += [line] if line.label is not Label.OTHER else []
        self._check_side_by_side(of_words, [line.index for line in kept if line.is_name])
        return kept

    def _check_side_by_side(self, of_words: list[Line], named: list[int]) -> None:
        """Other names among the counts: those beyond them are not of the first column's names."""
        for line in of_words:
            texts = [(row.heading, text_of(self.sheet.get(*row.meet(line)))) for row in self.rows]
            differ = any(name != text and not is_percent(text) for name, text in texts if text)
            if differ and named and named[0] < line.index < named[-1]:
                self.notes.second_table(line.heading_at)

    def _shorten_headings(self) -> None:
        """Beside "North %" and "North seats", "North votes" is the district North."""
        names = [without_votes(line.heading) for line in names_in(self.columns)]
        if all(names) and any(row == self.outline.heading_row for row, _column in self.left_out):
            for line, name in zip(names_in(self.columns), names, strict=True):
                line.name = read_name(name or "")

    def _column(self, column: int) -> Line:
        row = self.outline.heading_row
        # A heading merged over two rows is kept in the upper one, also in a CSV file.
        is_above = self.sheet.merged.get((row - 1, column)) == (row, column) or (
            self.sheet.get(row, column) is None
            and label_of(self.sheet.get(row - 1, column)) in (Label.SEATS, Label.TOTAL, Label.OTHER)
        )
        return self._line(False, column, (row - 1 if is_above else row, column))

    def _votes_under_names(self, lines: list[Line], measure_row: int) -> list[Line]:
        groups: list[list[Line]] = []
        for line in lines:
            measure = self.sheet.get(measure_row, line.index)
            if line.heading or not groups or measure is None:
                groups.append([])
            groups[-1].append(line)
        kept = []
        for group in groups:
            head, indices = group[0], tuple(line.index for line in group)
            measures = [self._line(False, index, (measure_row, index)) for index in indices]
            votes = [m for m in measures if heads_counts(m.heading)]
            if not head.heading:
                kept += measures
            elif not votes and (head.label or not measures[0].heading):
                kept += group
            elif not votes:
                self.notes.fault(
                    head.heading_at,
                    _("“%(name)s” has no column headed “Votes”.") % {"name": shorten(head.heading)},
                )
            else:
                won = next((m.index for m in measures if m.label is Label.SEATS), 0)
                kept.append(replace(head, index=votes[0].index, beside=indices, won=won))
                self.left_out += [m.heading_at for m in measures if m not in votes]
                for second in votes[1:]:
                    self.notes.repeated(second.heading_at, second.heading, votes[0].heading_at)
        return kept

    def _column_belongs(self, column: Line, cells: list[Value]) -> bool:
        if column.label is Label.OTHER:
            return False
        if column.label in (Label.SEATS, Label.TOTAL, Label.VOID):
            return True
        if not cells:
            return column.is_name and not is_note(column.heading)
        if column.index < self.outline.name_column and (
            column.label in CORNERS or _is_numbering(cells)
        ):
            return False
        if self._holds_list_numbers(column, cells):
            return False
        if not column.heading and all(map(is_percent, cells)):
            return False
        return any(isinstance(cell, Flaw) or _starts_as_figure(text_of(cell)) for cell in cells)

    def _holds_list_numbers(self, column: Line, cells: list[Value]) -> bool:
        return (
            column.index == self.outline.name_column + 1
            and column.label is Label.PARTY is self.outline.corner(self.sheet)
            and len(set(cells)) == len(cells)
            and all(re.fullmatch("[0-9]{1,2}", text_of(cell)) for cell in cells)
        )


def _mark_shares(columns: list[Line]) -> None:
    """Beside "North" or "North votes", "North share" is no name."""
    names = {without_votes(line.heading) or line.heading for line in names_in(columns)}
    for line in names_in(columns):
        if without_share(line.heading) in names:
            line.label = Label.OTHER


def _starts_as_figure(text: str) -> bool:
    return is_dash(text) or _MEANT_AS_FIGURE.match(text) is not None


def _is_numbering(cells: list[Value]) -> bool:
    texts = [text_of(cell).rstrip(".") for cell in cells if not label_of(cell)]
    if not all(re.fullmatch("[0-9]{1,3}", text) for text in texts):
        return False
    return all(int(b) == int(a) + 1 for a, b in pairwise(texts)) and all(
        int(text) <= 1 for text in texts[:1]
    )
