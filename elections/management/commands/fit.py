"""Real-valued scaling of a table, or the fair shares of an election."""

import json
import math
import sys
from argparse import ArgumentParser
from collections.abc import Iterator, Sequence
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.utils.translation import gettext as _

from allocation import allocate
from allocation.scaling import Fit, Table, fair_shares, fit
from allocation.scaling.arrays import Floats
from elections.cli import BAD_INPUT
from elections.management.arguments import (
    add_reading_arguments,
    read_bytes,
    read_path,
    refusals_as_errors,
)
from elections.readers.formats.strict_json import table_document
from elections.wording.inert import inert, printable

TIE_OPEN, INFEASIBLE = 3, 4
CELLS_NAMED = 20


class Command(BaseCommand):
    help = "Scale a table to its totals, or print the fair shares of an election."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", help="a table (JSON), or any election file")
        parser.add_argument("--json", action="store_true", help="print the result as JSON")
        parser.add_argument(
            "--epsilon",
            metavar="E",
            help="use the integer engine, which proves every share to be within E",
        )
        add_reading_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        parties_are_tied = False
        with refusals_as_errors():
            document = table_document(read_bytes(options["file"]))
            if document is None:
                election = read_path(options["file"], options, self.stderr).election
                result = allocate(election)
                fitted = fair_shares(result, epsilon=options["epsilon"])
                name = election.name
                rows = [party.name for party in election.parties]
                columns = [district.name for district in election.districts]
                parties_are_tied = bool(result.open_tie and result.open_tie.stage == "parties")
            elif options["preset"] or options["method"]:
                problem = _("--preset and --method apply to an election, and this is a table.")
                raise CommandError(problem, returncode=BAD_INPUT)
            else:
                table = Table.from_dict(document)
                fitted, name = fit(table, epsilon=options["epsilon"]), table.name
                rows, columns = (list(map(str, range(count))) for count in table.weights.shape)
        if options["json"]:
            self.stdout.write(json.dumps(fitted.to_dict()))
        else:
            self.stdout.write(inert("\n".join(_described(fitted, name, rows, columns))))
        if fitted.case == "none":
            sys.exit(INFEASIBLE)
        if parties_are_tied:
            self.stderr.write(
                _("A tie between parties is open, so their totals and these shares may change."),
                style_func=str,
            )
            sys.exit(TIE_OPEN)


def _described(fitted: Fit, name: str, rows: list[str], columns: list[str]) -> Iterator[str]:
    rows, columns = [printable(row) for row in rows], [printable(column) for column in columns]
    if name:
        yield printable(name)
    yield {
        "exact": _("Case: exact. A scaling meets the totals."),
        "limit": _("Case: limit. The totals can be met only if some positive cells vanish."),
        "none": _("Case: none. The totals cannot be met."),
    }[fitted.case]
    for title, cells in (
        (_("Fair shares"), fitted.matrix),
        (_("Limit with the rows fitted"), fitted.rows_fitted),
        (_("Limit with the columns fitted"), fitted.columns_fitted),
    ):
        if cells is not None:
            yield from ("", title, *_aligned(cells, rows, columns))
    if fitted.error is None:
        return
    yield ""
    for number, block in enumerate(fitted.blocks or (), 1):
        yield _("Block %(number)s: rows %(rows)s; columns %(columns)s") % {
            "number": number,
            "rows": ", ".join(rows[i] for i in block.rows) or "-",
            "columns": ", ".join(columns[j] for j in block.columns) or "-",
        }
    if fitted.vanishing:
        named = [f"({rows[i]}, {columns[j]})" for i, j in fitted.vanishing[:CELLS_NAMED]]
        yield _("Vanishing cells (%(count)s): %(cells)s") % {
            "count": len(fitted.vanishing),
            "cells": " ".join(named + ["..."] * (len(fitted.vanishing) > CELLS_NAMED)),
        }
    yield _("Largest miss of a total: %(error)s") % {"error": f"{fitted.error:.1e}"}


def _aligned(cells: Floats, rows: Sequence[str], columns: Sequence[str]) -> Iterator[str]:
    # About seven digits of the grand total, whatever its size.
    places = max(7 - math.ceil(math.log10(cells.sum() or 1)), 2)
    lines = [["", *columns, _("Total")]]
    for label, line in zip([*rows, _("Total")], [*cells, cells.sum(axis=0)], strict=True):
        lines.append([label, *(f"{share:.{places}f}" for share in (*line, line.sum()))])
    first, *widths = (max(map(len, column)) for column in zip(*lines, strict=True))
    for label, *texts in lines:
        yield "  ".join([label.ljust(first), *map(str.rjust, texts, widths)])
