"""The process that calamine.py starts: a workbook on standard input, and its cells out as JSON."""

import io
import json
import sys
from contextlib import suppress
from typing import NoReturn

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

MOST_MEMORY = 2**30


def main(most_sheets: int, most_rows: int, most_columns: int, most_cells: int) -> None:
    with suppress(ImportError, OSError, ValueError):  # Windows has no such limit.
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    book, sheets = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read())), []
    if len(book.sheet_names) > most_sheets:
        refuse("large")
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        (top, left), (bottom, right) = sheet.start or (0, 0), sheet.end or (0, 0)
        is_sparse = sheet.height * sheet.width > 4 * most_cells
        if bottom >= most_rows or right >= most_columns or is_sparse:
            refuse("large")
        cells = [
            (row, column, type(value).__name__, str(value))
            for row, values in enumerate(sheet.to_python(), top + 1)
            for column, value in enumerate(values, left + 1)
            if value != ""
        ]
        if (most_cells := most_cells - len(cells)) < 0:
            refuse("large")
        hidden, merged = about.visible != SheetVisibleEnum.Visible, sheet.merged_cell_ranges or []
        sheets.append({"title": about.name, "hidden": hidden, "cells": cells, "merged": merged})
    sys.stdout.write(json.dumps(sheets))


def refuse(cause: str) -> NoReturn:
    sys.stdout.write(cause)
    sys.exit(1)


if __name__ == "__main__":
    try:
        main(*map(int, sys.argv[1:]))
    except PasswordError:
        refuse("protected")
    except MemoryError:
        refuse("large")
