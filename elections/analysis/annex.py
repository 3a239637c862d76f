"""The closest calls and the fair shares, as an annex to the report and to the workbook."""

from collections.abc import Callable
from typing import Any

from django.utils.translation import gettext as _

from allocation import Election, Result
from allocation.margins import margins
from elections.analysis.calls import (
    CALLS_EXAMINED,
    Call,
    Progress,
    calls_in_order,
    closest_calls,
    closest_substitutes,
    margin_note,
    margin_text,
    why_no_margins,
)
from elections.analysis.shares import Share, share_note, shares_of
from elections.reports.layout import Cell, Row, Table
from elections.reports.list_tables import Axis, Grid
from elections.wording.formatting import format_number
from elections.writers.result_workbook import AnnexSheet

MOST_LISTS_EXPLAINED = 1000


def annex_context(
    election: Election, result: Result, progress: Progress | None = None
) -> dict[str, Any]:
    found, shares = margins(election, progress, lazy=True), shares_of(result)
    context: dict[str, Any] = {
        "calls": closest_calls(result, found),
        "substitutes": closest_substitutes(result, found),
        "margin_note": margin_note(),
        "share_note": share_note(exist=bool(shares)),
    }
    if found:
        cells = {
            (entry.party, entry.district): [
                Cell(margin_text(entry.more, 1)),
                Cell(margin_text(entry.fewer, -1)),
            ]
            for entry in found
        }
        context["margin_tables"] = _tables(
            election,
            _("Margins in votes"),
            [_("More"), _("Fewer")],
            lambda party, district: cells.get((party, district), [Cell(), Cell()]),
        )
    else:
        context["no_margins"] = why_no_margins(result)
    if shares:
        context["share_tables"] = _tables(
            election,
            _("Seats beside fair shares"),
            [_("Share"), _("Seats")],
            lambda party, district: _share_cells(shares[party][district]),
        )
    return context


def annex_sheets(
    election: Election, result: Result, progress: Progress | None = None
) -> list[AnnexSheet]:
    caution = _("Analysis, not official figures.")
    found = margins(election, progress, lazy=True)
    calls = calls_in_order(result, found)
    note = margin_note() if found else why_no_margins(result)
    explained = len(calls) if len(found) <= MOST_LISTS_EXPLAINED else CALLS_EXAMINED
    if explained < len(calls):
        sentence = _("The seats that move are given for the %(count)s closest calls.")
        note += " " + sentence % {"count": format_number(explained)}
    calls_sheet = AnnexSheet(
        _("Closest calls"),
        [
            [_("Party"), _("District"), _("Votes"), _("Margin"), _("Step"), _("Seats that move")],
            *([*_call_cells(call), " ".join(call.effects)] for call in calls[:explained]),
            *([*_call_cells(call), None] for call in calls[explained:]),
        ],
        f"{caution} {note}",
    )
    shares = shares_of(result)
    shares_sheet = AnnexSheet(
        _("Fair shares"),
        [
            [_("Party"), _("District"), _("Votes"), _("Fair share"), _("Seats")],
            *(
                [*_list_cells(election, i, j), round(share.fair, 4), _seats_value(share)]
                for i, row in enumerate(shares or ())
                for j, share in enumerate(row)
                if share
            ),
        ],
        f"{caution} {share_note(exist=bool(shares))}",
    )
    return [calls_sheet, shares_sheet]


def _tables(
    election: Election, caption: str, fields: list[str], cells: Callable[[int, int], Row]
) -> list[Table]:
    parties = Axis(_("Party"), [party.name for party in election.parties], [])
    districts = Axis(_("District"), [district.name for district in election.districts], [])
    rows = [[cells(i, j) for j in range(len(districts.names))] for i in range(len(parties.names))]
    return (
        Grid(caption, parties, districts, fields, rows).oriented().fitted(may_use_landscape=False)
    )


def _share_cells(share: Share | None) -> Row:
    if share is None:
        return [Cell(), Cell("", "seats")]
    return [Cell(format_number(share.fair, 2)), Cell(share.seats_text, "seats")]


def _list_cells(election: Election, party: int, district: int) -> list[Any]:
    return [*election.names((party, district)).values(), election.counts[party][district]]


def _seats_value(share: Share) -> int | str:
    return share.seats.low if share.seats and share.seats.is_fixed else share.seats_text


def _call_cells(call: Call) -> list[Any]:
    election, margin = call.result.election, call.margin
    step = {
        "quorum": _("Quorum"),
        "upper": _("Upper apportionment"),
        "guarantee": _("District winner’s guarantee"),
        "lower": _("Lower apportionment"),
    }[margin.step]
    return [*_list_cells(election, call.party, call.district), call.direction * margin.votes, step]
