"""The cells of an .xlsx workbook.

openpyxl cannot tell a formula without a saved value from an empty cell in one pass, hides
hidden rows when it streams, and passes numbers through floats; so the XML is read here.
"""

import re
from decimal import Context, Decimal
from fractions import Fraction
from functools import cached_property

from django.utils.translation import gettext as _
from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils.cell import column_index_from_string, coordinate_to_tuple
from openpyxl.utils.datetime import from_excel

from elections.readers.cells.markup import Attributes
from elections.readers.cells.sheet import Flaw, Sheet, Value
from elections.readers.cells.xlsx_package import Package, damaged
from elections.readers.limits import (
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_ROWS,
    MAX_SHEETS,
    ShapeCheck,
    too_many_cells,
)
from elections.readers.outcome import Refusal
from elections.wording.counts import simplest, tidy

EXCEL_DIGITS = 15
_AS_EXCEL_SHOWS = Context(prec=EXCEL_DIGITS)
_TRUE = ("1", "true")
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_NEVER_ZERO = re.compile(r"=[0+ ]*[1-9][0-9+ ]*")
_REGIONAL_DATES = {*range(27, 37), *range(50, 59)}


class _Runs(str):
    """A text in parts, each struck through or not; with None, as its cell is."""

    parts: list[tuple[str, bool | None]]

    def split_struck(self, *, cell_is_struck: bool) -> tuple[str, str]:
        """What is kept, and what is struck through."""
        parts = [(text, cell_is_struck if own is None else own) for text, own in self.parts]
        struck = _text("".join(text for text, is_struck in parts if is_struck))
        if not struck:
            return str(self), ""
        return _text("".join(text for text, is_struck in parts if not is_struck)), struck


class _RichText:
    """A text made of runs. A raised digit is a footnote mark, and must not join a count."""

    def __init__(self) -> None:
        self.runs: list[tuple[str, bool | None]] = []
        self.raised = False
        self.struck: bool | None = None

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "vertAlign":
            self.raised = attributes.get("val") != "baseline"
        elif tag in ("rPr", "strike"):
            self.struck = tag == "strike" and attributes.get("val", "1") in _TRUE

    def end(self, tag: str, text: str) -> None:
        if tag == "t":
            self.runs.append((text.translate(_RAISED) if self.raised else text, self.struck))
            self.raised, self.struck = False, None
        elif tag == "rPh":  # A reading aid, not part of the text.
            del self.runs[-1:]

    def take(self) -> str:
        runs, self.runs = self.runs, []
        text = _text("".join(text for text, _struck in runs))
        if any(struck is not None for _part, struck in runs):
            text = _Runs(text)
            text.parts = runs
        return text


class Workbook:
    """Sheets are read when they are asked for."""

    def __init__(self, package: Package) -> None:
        self._package = package
        roots = package.relations("").values() if package.has("_rels/.rels") else ()
        main = next((name for kind, name in roots if kind == "officeDocument"), "")
        if not re.search(r"(workbook[^/]*|^xl/.*)\.xml$", main):
            raise Refusal(
                _(
                    "The file is not an .xlsx workbook. Open it in its own program and choose "
                    "Save As, Excel Workbook (.xlsx)."
                )
            )
        self._related = package.relations(main)
        self._sheets: dict[str, tuple[str, bool]] = {}
        self._read: dict[str, Sheet] = {}
        self.recalculates_on_load = False
        for tag, attributes in package.elements(main):
            if tag == "sheet":
                self._add_sheet(attributes)
            elif tag == "calcPr":
                self.recalculates_on_load = attributes.get("fullCalcOnLoad") in _TRUE
        self.titles = list(self._sheets)
        self.cells = 0

    def size(self, title: str) -> int:
        return self._package.size(self._sheets[title][0])

    def sheet(self, title: str) -> Sheet:
        if title not in self._read:
            part, hidden = self._sheets[title]
            reader = _SheetReader(self, Sheet(title, hidden=hidden), self._strings, self._formats)
            self._package.parse(part, reader.start, reader.end)
            self._read[title] = reader.sheet
        return self._read[title]

    def _add_sheet(self, attributes: Attributes) -> None:
        identifier = next((value for key, value in attributes.items() if key.endswith(":id")), "")
        title = attributes.get("name", "")
        if identifier not in self._related or not title or title in self._sheets:
            raise damaged()
        kind, part = self._related[identifier]
        if kind == "worksheet":
            self._sheets[title] = part, attributes.get("state", "visible") != "visible"
        if len(self._sheets) > MAX_SHEETS:
            raise too_many_cells()

    def _part(self, wanted: str) -> str | None:
        names = (name for kind, name in self._related.values() if kind == wanted)
        return next(filter(self._package.has, names), None)

    @cached_property
    def _strings(self) -> list[str]:
        strings: list[str] = []
        rich = _RichText()

        def end(tag: str, text: str) -> None:
            rich.end(tag, text)
            if tag == "si":
                strings.append(rich.take())
                if len(strings) > MAX_CELLS:
                    raise too_many_cells()

        if part := self._part("sharedStrings"):
            self._package.parse(part, rich.start, end)
        return strings

    @cached_property
    def _styles(self) -> list[tuple[str, str, Attributes]]:
        """The elements of the style sheet, each with the section in which it stands."""
        part, section, found = self._part("styles"), "", []
        for tag, attributes in self._package.elements(part) if part else ():
            if tag in ("numFmts", "fonts", "cellStyleXfs", "cellXfs", "dxfs"):
                section = tag
            found.append((section, tag, attributes))
        return found

    @cached_property
    def struck_styles(self) -> set[str]:
        fonts, struck, used = 0, set(), []
        for section, tag, attributes in self._styles:
            if (section, tag) == ("fonts", "font"):
                fonts += 1
            elif (section, tag) == ("fonts", "strike") and attributes.get("val", "1") in _TRUE:
                struck.add(str(fonts - 1))
            elif (section, tag) == ("cellXfs", "xf"):
                used.append(attributes.get("fontId"))
        return {str(index) for index, font in enumerate(used) if font in struck}

    @cached_property
    def _formats(self) -> dict[str, str]:
        """The cell styles that show a number as a "date" or as a "percent"."""
        codes = {str(key): code for key, code in BUILTIN_FORMATS.items()}
        codes |= {str(key): "yyyy" for key in _REGIONAL_DATES}
        kinds, index = {}, 0
        for section, tag, attributes in self._styles:
            if tag == "numFmt" and section == "numFmts":
                codes[attributes.get("numFmtId", "")] = attributes.get("formatCode", "")[:255]
            elif tag == "xf" and section == "cellXfs":
                code = re.sub(r'"[^"]*"|[\\_*].', "", codes.get(attributes.get("numFmtId", ""), ""))
                if "%" in code:
                    kinds[str(index)] = "percent"
                elif is_date_format(code) and code.lower() != "standard":
                    kinds[str(index)] = "date"
                index += 1
        return kinds


class _SheetReader:
    def __init__(
        self, book: Workbook, sheet: Sheet, strings: list[str], formats: dict[str, str]
    ) -> None:
        self.book, self.sheet, self.strings, self.formats = book, sheet, strings, formats
        self.row = self.column = 0
        self.shape = ShapeCheck()
        self.cell: Attributes = {}
        self.saved: str | None = None
        self.formula: str | None = None
        self.rich = _RichText()

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "c":
            self.cell, self.saved, self.formula = attributes, None, None
            if reference := attributes.get("r"):
                letters = reference.rstrip("0123456789")
                self.column = column_index_from_string(letters)
                self.row = int(reference[len(letters) :])
            else:
                self.column += 1
        elif tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 1)), 0
            if attributes.get("hidden") in _TRUE or attributes.get("ht") == "0":
                self.sheet.hidden_rows.add(self.row)
        elif tag == "col" and (attributes.get("hidden") in _TRUE or attributes.get("width") == "0"):
            first, last = int(attributes["min"]), min(int(attributes["max"]), MAX_COLUMNS)
            self.sheet.hidden_columns.update(range(max(first, 1), last + 1))
            self._count(max(0, last - first) // 50)
        elif tag == "mergeCell":
            corner, _colon, opposite = attributes["ref"].upper().partition(":")
            self.sheet.merged[coordinate_to_tuple(corner)] = coordinate_to_tuple(opposite or corner)
            self._count(5)
        elif tag in ("vertAlign", "rPr", "strike"):
            self.rich.start(tag, attributes)

    def end(self, tag: str, text: str) -> None:
        if tag == "v":
            self.saved = text
        elif tag == "c":
            value = self._value()
            if value != "":
                self._keep(value)
        elif tag == "is":
            self.saved = self.rich.take()
        elif tag == "row":
            self._count(filled := len(self.sheet.rows.get(self.row, ())))
            self.shape.add_row(filled)
        elif tag == "f":
            self.formula = "=" + (text or "…")
        else:
            self.rich.end(tag, text)

    def _keep(self, value: Value) -> None:
        if self.row > MAX_ROWS or self.column > MAX_COLUMNS:
            raise self._too_far()
        cells = self.sheet.rows.setdefault(self.row, {})
        if self.column in cells or self.row < 1:
            raise damaged()
        at = self.row, self.column
        is_struck = self.cell.get("s", "0") in self.book.struck_styles
        if isinstance(value, _Runs):
            kept, struck = value.split_struck(cell_is_struck=is_struck)
            value, is_struck = kept or struck, not kept
            if kept and struck:
                self.sheet.corrected[at] = struck
        cells[self.column] = value
        if is_struck:
            self.sheet.struck.add(at)
        if self.formula is not None and value == 0:
            self.sheet.zero_formulas.add(at)

    def _count(self, cells: int) -> None:
        self.book.cells += cells
        if self.book.cells > MAX_CELLS:
            raise too_many_cells()

    def _value(self) -> Value:
        kind, saved = self.cell.get("t", "n"), self.saved
        if self.formula is not None:
            # Programs that cannot calculate save 0 and ask Excel to do it on opening.
            # LibreOffice keeps that 0 and drops the request.
            placeholder = saved in ("0", "0.0") and (
                self.book.recalculates_on_load or _NEVER_ZERO.fullmatch(self.formula)
            )
            if saved is None or placeholder or (not saved and kind != "str"):
                return Flaw("formula", self.formula)
        if not saved:
            return ""
        if kind == "n":
            return number_in(saved.strip(), self.formats.get(self.cell.get("s", "0")))
        if kind == "s":
            if int(saved) < 0:
                raise damaged()
            return self.strings[int(saved)]
        if kind == "b":
            return Flaw("truth", "TRUE" if saved in _TRUE else "FALSE")
        if kind in ("e", "d"):
            return Flaw("error" if kind == "e" else "date", saved)
        return saved if isinstance(saved, _Runs) else _text(saved)

    def _too_far(self) -> Refusal:
        cause = _(
            "This cell is filled, and lies past the limit of 210,000 rows and 3,100 columns. "
            "Empty it, or copy the table alone into a new workbook."
        )
        return Refusal(self.sheet.fault(self.row, self.column, cause))


def _text(saved: str) -> str:
    return tidy(saved.replace("_x000D_\n", "\n"))


def number_in(saved: str, shown_as: str | None) -> Value:
    if shown_as is None and len(saved) <= EXCEL_DIGITS and saved.isdigit():
        return int(saved)
    # 11470.999999999998, left by a formula, is the 11471 that the sheet shows.
    number = _AS_EXCEL_SHOWS.plus(Decimal(saved))
    if not number.is_finite() or (number and not -25 < number.adjusted() < EXCEL_DIGITS):
        return Flaw("imprecise", saved)
    if shown_as == "percent":
        return Flaw("percent", f"{(number * 100).normalize():f}%")
    if shown_as == "date":
        moment = from_excel(float(number)) if 0 <= number < 2_900_000 else saved
        return Flaw("date", str(moment).removesuffix(" 00:00:00"))
    if number < 0:
        return f"{number:f}"
    return simplest(Fraction(number)) if number else 0
