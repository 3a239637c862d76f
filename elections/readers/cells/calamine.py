"""The cells of an .ods or .xls workbook.

python-calamine lays a sheet out in full, so one cell in a far corner, or one damaged byte, can ask
for all the memory there is and abort the process. It therefore runs in a process of its own.
"""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any

from elections.readers.cells.sheet import Flaw, ReadSheets, Sheet, Value
from elections.readers.cells.xlsx import number_in
from elections.readers.cells.xlsx_package import damaged, protected
from elections.readers.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, MAX_SHEETS, too_many_cells
from elections.wording.counts import tidy

_WORKER = Path(__file__).with_name("calamine_worker.py")
_PATIENCE_SECONDS = 30


def read_calamine(data: bytes) -> ReadSheets:
    limits = map(str, (MAX_SHEETS, MAX_ROWS, MAX_COLUMNS, MAX_CELLS))
    try:
        done = subprocess.run(
            [sys.executable, "-P", _WORKER, *limits],
            input=data,
            capture_output=True,
            timeout=_PATIENCE_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise too_many_cells() from None
    if done.returncode:
        is_too_large = done.stdout == b"large" or b"memory allocation" in done.stderr
        if done.stdout == b"protected":
            raise protected()
        raise too_many_cells() if is_too_large else damaged()
    return ReadSheets(*map(_sheet, json.loads(done.stdout)))


def _sheet(found: dict[str, Any]) -> Sheet:
    sheet = Sheet(found["title"], hidden=found["hidden"])
    for row, column, kind, text in found["cells"]:
        if (value := _value(kind, text)) != "":
            sheet.rows.setdefault(row, {})[column] = value
    for (top, left), (bottom, right) in found["merged"]:
        sheet.merged[top + 1, left + 1] = bottom + 1, right + 1
    return sheet


def _value(kind: str, text: str) -> Value:
    if kind in ("int", "float"):
        return number_in(text, None)
    if kind == "str":
        return tidy(text)
    if kind == "bool":
        return Flaw("truth", text.upper())
    return Flaw("date", text.removesuffix(" 00:00:00"))
