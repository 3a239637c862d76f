"""The layout of a table whose columns a person has named. Nothing here is guessed from figures."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from django.utils.translation import gettext as _

from allocation.values.parts import name_key
from elections.readers.cells.sheet import Position, Sheet, is_figure, text_of
from elections.readers.labels import Label, label_of, without_votes
from elections.readers.names import read_name, read_text
from elections.readers.outcome import Options, Refusal, Survey
from elections.wording.counts import shorten

ROWS_SEARCHED, ROWS_SHOWN = 40, 8
NAME_ROLES = ("district", "party", "candidate")
FIGURE_ROLES = ("votes", "seats", "seats-won", "candidate-votes")
# With no other role than these, a table is read as usual once its headings are put right.
_RELABELLED = {"district": "District", "party": "Party", "seats": "Seats", "skip": ""}


@dataclass(frozen=True)
class NamedColumns:
    """`heading_row` is the last row of headings, or 0 if the table has none."""

    sheet: Sheet
    heading_row: int
    by_role: dict[str, list[int]]
    skipped_rows: frozenset[int] = frozenset()

    def __getitem__(self, role: str) -> list[int]:
        return self.by_role.get(role, [])

    @property
    def body(self) -> list[int]:
        headings = self.sheet.rows.get(self.heading_row)
        rows = sorted(self.sheet.rows.items())
        return [row for row, cells in rows if row > self.heading_row and cells != headings]

    def text(self, row: int, column: int) -> str:
        return text_of(self.sheet.get(row, column))

    def _over(self, row: int, column: int) -> Position:
        """A name over several columns stands in the first of them."""
        return row, max((c for c in self.sheet.rows[row] if c <= column), default=column)

    def owners(self, role: str) -> dict[int, tuple[str, Position]]:
        """The party, or the district, under which each of the role's columns stands."""
        columns, top = self[role], self.heading_row
        own = [self.text(top, column) for column in columns]
        above = [row for row in sorted(self.sheet.rows, reverse=True) if row < top]
        if not all(own) or len(set(own)) < len(own):
            for row in above:
                cells = [self._over(row, column) for column in columns]
                names = [read_name(self.text(*at)) for at in cells]
                if all(names) and len(set(zip(names, own, strict=True))) == len(columns):
                    return dict(zip(columns, zip(names, cells, strict=True), strict=True))
        bare = [without_votes(text) or "" for text in own]
        names = list(map(read_name, bare if all(bare) else own))
        return {c: (name, (top or 1, c)) for c, name in zip(columns, names, strict=True)}


def name_columns(sheet: Sheet, options: Options) -> NamedColumns:
    roles, heading_row, faults = dict[int, str](), 0, []
    found = [
        (role, name, *_find(sheet, name, options.heading_row)) for role, name in options.columns
    ]
    # A letter makes an exception to a heading that stands over several columns.
    lettered = {columns[0] for _role, _name, row, columns in found if columns and not row}
    for role, name, row, named in found:
        columns = [c for c in named if len(named) == 1 or c not in lettered]
        heading_row = max(heading_row, row)
        if not named:
            cause = _("No column has the heading or the letter “%(name)s”.")
            faults.append(cause % {"name": shorten(str(name))})
        for column in columns:
            if roles.setdefault(column, role) != role:
                cause = _("This column cannot be both %(first)s and %(second)s.")
                values = {"first": roles[column], "second": role}
                faults.append(sheet.fault(row or 1, column, cause % values))
    if faults:
        raise Refusal(*faults)
    by_role: dict[str, list[int]] = {}
    for column in sorted(roles):
        by_role.setdefault(roles[column], []).append(column)
    if options.heading_row is None:
        figures = [column for role in FIGURE_ROLES for column in by_role.get(role, ())]
        names = [column for role in NAME_ROLES for column in by_role.get(role, ())]
        heading_row = _heading_row(sheet, figures, heading_row, names)
    top = options.heading_row or heading_row
    skipped = (row for text in options.skip_rows for row in _rows_meant(sheet, text, top))
    return NamedColumns(sheet, top, by_role, frozenset(skipped))


def _rows_meant(sheet: Sheet, wish: str, top: int) -> list[int]:
    name, is_text, text = (part.strip() for part in wish.partition("="))
    rows = [int(name)] if name.isdecimal() and len(name) < 9 else []
    if is_text:
        columns = _find(sheet, name, top)[1]
        rows = [
            row
            for row, cells in sheet.rows.items()
            if row > top and any(_key(text_of(cells.get(c))) == _key(text) for c in columns)
        ]
    if not sheet.rows.keys() & rows:
        cause = _(
            "“%(text)s” names no row. Give a row’s number, or a column and its text: A=Total."
        )
        raise Refusal(cause % {"text": shorten(wish)})
    return rows


def has_names(sheet: Sheet, options: Options) -> bool:
    return all(_find(sheet, name, options.heading_row)[1] for _role, name in options.columns)


def _find(sheet: Sheet, name: str | int, last_row: int | None) -> tuple[int, list[int]]:
    """The row in which this is a heading, or 0; and its columns."""
    if isinstance(name, int):
        return 0, [name]
    wanted, rows = _key(name), sorted(sheet.rows)[:ROWS_SEARCHED]
    is_letter = name.isascii() and name.isalpha() and len(name) <= 3
    # Further down, "A" may be a party in a row of its own.
    top = _heading_row(sheet, ()) if is_letter and last_row is None else last_row
    for row in rows if top is None else (row for row in rows if row <= top):
        if columns := [c for c, value in sheet.rows[row].items() if _key(text_of(value)) == wanted]:
            return row, columns
    number = 0
    for letter in name.upper() if is_letter else "":
        number = 26 * number + ord(letter) - ord("A") + 1
    return 0, [number] * any(number in cells for cells in sheet.rows.values())


def _key(heading: str) -> str:
    return " ".join(name_key(read_text(heading)).split())


def _heading_row(
    sheet: Sheet, figures: Sequence[int], at_least: int = 0, names: Sequence[int] = ()
) -> int:
    """The row before the first that has a name and figures: in these columns, if any are known."""
    previous = at_least
    for row in (row for row in sorted(sheet.rows)[:ROWS_SEARCHED] if row > at_least):
        cells, above = sheet.rows[row], sheet.rows.get(previous, {})
        found = [column for column in figures or cells if is_figure(cells.get(column))]
        is_title = not figures and len(cells) <= 2 < len(sheet.rows.get(row + 1, ()))
        # Under whole headings, a name begins the body even if its figures cannot be read.
        is_headed = at_least or (figures and above.keys() >= {*names, *figures})
        is_named = any(
            cells.get(column) not in (None, above[column]) and label_of(cells[column]) is None
            for column in above.keys() & (names or [min(above, default=0)])
        )
        if ((found and not is_title) or (is_headed and is_named)) and len(cells) > 1:
            return previous
        # A name alone under the headings opens a section.
        previous = previous if previous and is_headed and len(cells) == 1 else row
    return at_least or min(sheet.rows, default=0)


def only_relabels(options: Options) -> bool:
    return not options.repeated and all(role in _RELABELLED for role, _name in options.columns)


def relabelled(named: NamedColumns) -> Sheet:
    """The sheet without skipped columns, and with headings that the reader knows."""
    sheet, top = named.sheet, named.heading_row
    rows = {row: dict(cells) for row, cells in sheet.rows.items() if row not in named.skipped_rows}
    first, *further = named["seats"] or [0]
    for row in rows.keys() & named.body if further else ():
        parts = [named.text(row, column) for column in named["seats"] if column in rows[row]]
        if parts:
            is_whole = all(part.isascii() and part.isdigit() and len(part) < 11 for part in parts)
            rows[row][first] = sum(map(int, parts)) if is_whole else " + ".join(parts)
    rivals = {Label[role.upper()] for role in ("district", "party", "seats") if named[role]}
    dropped = {c for c, heading in sheet.rows.get(top, {}).items() if label_of(heading) in rivals}
    for role, heading in _RELABELLED.items():
        for column in named[role] if heading and top else ():
            rows.setdefault(top, {})[column] = heading
            dropped.discard(column)
    for cells in rows.values():
        for column in dropped.union(named["skip"], further) & cells.keys():
            del cells[column]
    return replace(sheet, rows={row: cells for row, cells in rows.items() if cells})


def with_labelled(named: NamedColumns) -> NamedColumns:
    """A table cannot do without names and votes, so its own headings may supply them."""
    sheet, by_role = named.sheet, dict(named.by_role)
    taken = {column for columns in by_role.values() for column in columns}
    headings = sheet.rows.get(named.heading_row, {})
    labels = {c: label_of(heading) for c, heading in headings.items() if c not in taken}
    for role in ("district", "party", "votes"):
        found = [column for column, label in labels.items() if label is Label[role.upper()]]
        stand_under_names = role != "votes" and len(named["votes"]) > 1
        has_other = named["party" if role == "district" else "district"]
        if role not in by_role and found and not (stand_under_names and has_other):
            by_role[role] = found if role == "votes" else found[:1]
    if not named["votes"] and not named["seats"] and not named["seats-won"]:
        by_role["seats"] = [column for column, label in labels.items() if label is Label.SEATS][:1]
    if "votes" not in by_role and named["candidate-votes"]:
        by_role["votes"] = named["candidate-votes"]
    if "district" not in by_role and len(named["party"]) == 1 == len(by_role.get("votes", ())):
        by_role["district"] = named["party"]  # Its name then stands over its parties.
    if "votes" not in by_role and not {"district", "party"} <= by_role.keys():
        body = named.body[:ROWS_SEARCHED]
        by_role["votes"] = [
            column
            for column, label in labels.items()
            if label is None and any(is_figure(sheet.get(row, column)) for row in body)
        ]
    return replace(named, by_role=by_role)


def survey_of(sheet: Sheet, sheets: Sequence[str], options: Options) -> Survey:
    try:
        top = name_columns(sheet, options).heading_row
    except Refusal:
        top = options.heading_row or _heading_row(sheet, ())
    numbers = sorted(sheet.rows)
    above = [row for row in numbers if row <= top][-ROWS_SHOWN:]
    shown = above + [row for row in numbers if row > top][:ROWS_SHOWN]
    columns = range(1, max((max(sheet.rows[row], default=0) for row in shown), default=0) + 1)
    rows = {row: [shorten(text_of(sheet.get(row, c)), 40) for c in columns] for row in shown}
    headings = [
        next(filter(None, (rows[row][c - 1] for row in reversed(above[-2:]))), "") for c in columns
    ]
    return Survey(sheet.title, sheets, rows, top, headings)
