"""What a workbook says about a figure besides its value: strikes, and formulas that gave 0."""

from collections.abc import Collection

from django.utils.translation import gettext as _

from elections.readers.cells.sheet import Position, is_figure, text_of
from elections.readers.figures.table import Table
from elections.readers.outcome import Options, some_of
from elections.wording.counts import shorten

MOST_CORRECTIONS_NAMED = 20


def check_markings(table: Table, read: Collection[Position], options: Options) -> None:
    """`read` holds the cells whose figures are taken."""
    sheet = table.sheet
    struck = sorted(at for at in sheet.struck if at in read and is_figure(sheet.get(*at)))
    if struck and options.doubtful == "include":
        message = _("These figures are struck through, and were read all the same: %(cells)s.")
        table.warnings.append(message % {"cells": some_of([sheet.cell_name(*at) for at in struck])})
    else:
        for at in struck:
            cause = _(
                "“%(text)s” is struck through. Write the figure that counts, without a strike."
            )
            table.fault(at, cause % {"text": shorten(text_of(sheet.get(*at)))})
    # Names can be corrected in this way too.
    corrected = sorted(sheet.corrected, key=lambda at: (at not in read, at))
    for at in corrected[:MOST_CORRECTIONS_NAMED]:
        cause = _("“%(struck)s” is struck through and was left out; “%(text)s” was read.")
        values = {"struck": shorten(sheet.corrected[at]), "text": shorten(text_of(sheet.get(*at)))}
        table.warnings.append(sheet.fault(*at, cause % values))
    if more := [sheet.cell_name(*at) for at in corrected[MOST_CORRECTIONS_NAMED:]]:
        message = _("Struck text was also left out in %(cells)s.")
        table.warnings.append(message % {"cells": some_of(more, 20)})
    if zeros := [sheet.cell_name(*at) for at in sorted(sheet.zero_formulas) if at in read]:
        message = _(
            "These formulas were saved with the value 0, perhaps without being calculated: "
            "%(cells)s. If 0 is wrong, calculate all formulas anew (Excel: Ctrl+Alt+F9; "
            "LibreOffice: Ctrl+Shift+F9), then save."
        )
        table.warnings.append(message % {"cells": some_of(zeros, 20)})
