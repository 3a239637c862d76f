"""The parts of the analysis that elections.reports.jobs calculates in a process of their own."""

from collections.abc import Callable

from django.template.loader import render_to_string
from django.utils import translation

from elections.analysis.annex import annex_context, annex_sheets
from elections.analysis.calls import calls_context
from elections.analysis.grids import grid_of
from elections.analysis.inversions import inversions_context
from elections.analysis.methods import methods_context
from elections.analysis.shares import share_note, shares_of
from elections.records import Record
from elections.reports.context import result_of
from elections.reports.html import Progress, render_body
from elections.reports.pdf import render_pdf
from elections.writers.result_workbook import result_workbook


def closest_calls(record: Record, progress: Progress) -> bytes:
    context = calls_context(result_of(record), _in_percent(progress))
    proceedings = record["proceedings"]
    context["version"] = proceedings["version"] if proceedings["status"] == "certified" else None
    return render_to_string("analysis/calls.html", context).encode()


def comparisons(record: Record, progress: Progress) -> bytes:
    result = result_of(record)
    shares = shares_of(result)
    context = {
        "result": result,
        "share_note": share_note(exist=bool(shares)),
        "shares": shares and grid_of(result.election, lambda i, j: (shares or [])[i][j]),
        **inversions_context(result),
        **methods_context(result, progress),
    }
    parts = ("analysis/shares.html", "analysis/methods.html")
    return "".join(render_to_string(part, context) for part in parts).encode()


def annex(record: Record, progress: Progress) -> str:
    result = result_of(record)
    context = annex_context(result.election, result, _in_percent(progress))
    return render_to_string("analysis/annex.html", context)


def pdf_with_annex(record: Record, progress: Progress) -> bytes:
    return render_pdf(record, annex=annex, progress=progress)


def body_with_annex(record: Record, progress: Progress) -> bytes:
    return render_body(record, annex=annex, progress=progress).encode()


def workbook_with_annex(record: Record, progress: Progress) -> bytes:
    result = result_of(record)
    with translation.override(record["language"]):
        sheets = annex_sheets(result.election, result, _in_percent(progress))
    return result_workbook(record, sheets)


def _in_percent(progress: Progress) -> Callable[[int, int], None]:
    return lambda done, total: progress(99 * done // max(total, 1))
