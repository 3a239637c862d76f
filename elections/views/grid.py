"""The vote grid. The page draws the table from JSON and sends back only the edited cells."""

from typing import Any

from django.http import HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.urls import path
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from allocation.values.fields import read_span
from elections.forms.entry import MOST_CHARACTERS_KEPT
from elections.forms.grid import GridEdits, PastedBlock, readings_of
from elections.models import Contest, District, DistrictState, Party, Role
from elections.readers.outcome import Refusal
from elections.readers.pasted import place_block
from elections.reports.colours import proposed_colours
from elections.templatetags.election_frame import election_status
from elections.views.common.guard import OFFICERS, READERS, STAFF, SiteRequest, guard
from elections.wording.counts import count_text
from elections.wording.formatting import format_number, thousands_separator
from elections.wording.rule_texts import span_text
from elections.workflow.changes import access, drafts
from elections.workflow.changes.errors import Conflict, Implausible, NotAllowed, Refused
from elections.workflow.changes.figures import figure_of
from elections.workflow.counting.grid import may_edit_grid, save_grid
from elections.workflow.counting.plausibility import rule_warning
from elections.workflow.outcome import snapshot
from elections.workflow.preparation.setup import MAX_CELLS

DRAFT = "grid"
MOST_FAULTS_SHOWN = 4
# The other states can be seen from the cells.
NOTED_STATES = (DistrictState.COUNTING, DistrictState.ENTERED, DistrictState.DIFFERS)


@guard(get=READERS, post=STAFF, figures=True)
def grid(request: SiteRequest, contest: Contest) -> HttpResponse:
    if request.method == "POST":
        return _save(request, contest)
    now = _visible_snapshot(request, contest)
    editable = may_edit_grid(request.user, now.contest)
    kept = drafts.draft_of(request.user, contest, DRAFT) if editable else None
    edits = GridEdits(kept.revision, kept.content["edits"]) if kept else GridEdits(0, [])
    context = {
        "contest": now.contest,
        "editable": editable,
        "has_sums": any(district.has_communes for district in now.districts),
        "has_candidates": any(district.has_candidates for district in now.districts),
        "is_officer": access.role_of(request.user, contest) in OFFICERS,
        "is_set_up": bool(now.parties and now.districts),
        "has_lots": editable and any(not lot.is_void for lot in now.lots),
        "script_data": {
            "table": _table(now),
            "edits": edits.edits,
            "readings": edits.readings(),
            "editable": editable,
            "separator": thousands_separator(),
            "longestText": MOST_CHARACTERS_KEPT,
        },
    }
    return render(request, "elections/grid.html", context)


@guard(post=STAFF, figures=True)
def draft(request: SiteRequest, contest: Contest) -> HttpResponse:
    """Keep what has been typed, and say what it means."""
    sent = GridEdits.from_json(request.body)
    try:
        _keep(request, contest, sent)
    except Refused as refusal:
        return JsonResponse({"error": refusal.message, "readings": sent.readings()}, status=409)
    return JsonResponse({"readings": sent.readings()})


@guard(post=STAFF, figures=True)
def paste(request: SiteRequest, contest: Contest) -> HttpResponse:
    """Say where the cells of a pasted block belong. Nothing is stored."""
    block = PastedBlock.from_json(request.body)
    parties = list(contest.parties.all())
    districts = list(contest.districts.only("contest", "name", "seats", "has_communes"))
    try:
        pasted = place_block(
            block.rows,
            [party.name for party in parties],
            [(district.name, district.seats) for district in districts],
            _start(block, parties, districts),
        )
        if summed := [districts[d].name for _p, d in pasted.cells if districts[d].has_communes]:
            cause = _("%(district)s has communes, so its figures are their sums.")
            raise Refusal(cause % {"district": summed[0]})
    except Refusal as refusal:
        faults = [_("Nothing was pasted."), *refusal.faults[:MOST_FAULTS_SHOWN]]
        return JsonResponse({"error": " ".join(faults)}, status=422)
    cells = [
        {"party": parties[p].pk, "district": districts[d].pk, "text": text[:MOST_CHARACTERS_KEPT]}
        for (p, d), text in pasted.cells.items()
    ]
    readings = readings_of(str(cell["text"]) for cell in cells)
    return JsonResponse({"cells": cells, "readings": readings, "notes": " ".join(pasted.notes)})


def _start(block: PastedBlock, parties: list[Party], districts: list[District]) -> tuple[int, int]:
    # Room for shares and seats beside each count.
    if len(block.rows) * max(map(len, block.rows)) > 4 * MAX_CELLS:
        raise Refusal(_("The block is larger than any table that the site takes."))
    rows, columns = ([line.pk for line in side] for side in (parties, districts))
    # A block without names is placed by the order that the person sees.
    if not (rows and columns) or (rows, columns) != (block.parties, block.districts):
        raise Refusal(_("Someone has changed the parties or districts. Load this page again."))
    return block.row % len(rows), block.column % len(columns)


def _keep(request: SiteRequest, contest: Contest, sent: GridEdits) -> None:
    if sent.edits:
        drafts.save_draft(request.user, contest, DRAFT, {"edits": sent.edits}, sent.revision)
    else:
        drafts.discard_draft(request.user, contest, DRAFT)


def _save(request: SiteRequest, contest: Contest) -> HttpResponse:
    sent = GridEdits.from_json(request.body)
    answer: dict[str, Any] = {"readings": sent.readings()}
    if any("error" in reading for reading in answer["readings"].values()):
        answer["error"] = _("Nothing was saved. Correct the marked cells, then save again.")
        return JsonResponse(answer, status=422)
    try:
        changed = save_grid(
            request.user, contest, sent.figures(), sent.revision, accepted=sent.accepted
        )
    except Implausible as doubt:
        answer["error"] = _("Nothing was saved. First check the figures named above.")
        return JsonResponse(answer | {"questions": doubt.warnings}, status=409)
    except Conflict as conflict:
        answer["error"] = conflict.message
        answer["authors"] = {f"{c.party_id}:{c.district_id}": c.by for c in conflict.clashes}
    except Refused as refusal:
        return JsonResponse(answer | {"error": refusal.message}, status=409)
    else:
        answer["saved"] = ngettext(
            "%(number)s change saved.", "%(number)s changes saved.", changed
        ) % {"number": format_number(changed)}
        answer["warning"] = rule_warning(contest)
    now = _visible_snapshot(request, contest)
    answer["table"] = _table(now)
    status = election_status(now.contest, request.user)
    answer["status"] = render_to_string("partials/status.html", status)
    return JsonResponse(answer, status=409 if "error" in answer else 200)


def _visible_snapshot(request: SiteRequest, contest: Contest) -> snapshot.Snapshot:
    now = snapshot.take(contest)
    # A district may have been reopened for a blind second entry since the guard looked.
    is_clerk = access.role_of(request.user, contest) == Role.CLERK
    if is_clerk and now.contest.four_eyes and now.missing:
        raise NotAllowed(_("Your role does not allow this."))
    return now


def _table(now: snapshot.Snapshot) -> dict[str, Any]:
    cells = [
        [count_text(figure_of(district, party.pk)) for district in now.districts]
        for party in now.parties
    ]
    colours = proposed_colours(f"{party.name} {party.short_name}" for party in now.parties)
    return {
        "revision": now.contest.revision,
        "parties": [
            {"id": party.pk, "name": party.name, "colour": party.colour or colour}
            for party, colour in zip(now.parties, colours, strict=True)
        ],
        "districts": list(map(_district, now.districts)),
        "cells": cells,
        "readings": readings_of(text for row in cells for text in row),
    }


def _district(district: District) -> dict[str, Any]:
    seats = read_span(district.seats, "seats")
    words = ngettext("%(seats)s seat", "%(seats)s seats", seats.low if seats.is_fixed else 2)
    return {
        "id": district.pk,
        "name": district.name,
        "seats": words % {"seats": span_text(seats)},
        "state": district.get_state_display() if district.state in NOTED_STATES else "",
        "isSum": district.has_communes,
    }


urlpatterns = [
    path("elections/<int:pk>/votes/", grid, name="election_grid"),
    path("elections/<int:pk>/votes/draft/", draft, name="election_grid_draft"),
    path("elections/<int:pk>/votes/paste/", paste, name="election_grid_paste"),
]
