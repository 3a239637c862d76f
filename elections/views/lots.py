"""Ties, and recording the lots that people draw to decide them."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path, reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from allocation import Election, Result
from allocation.lots import Draw
from allocation.values.parts import Rival
from elections.forms.lots import LotForm, WithdrawLotForm
from elections.models import Contest, districts_of
from elections.reports.proceedings import list_name
from elections.reports.tables import Figures
from elections.reports.tie_record import MOST_OUTCOMES_LISTED, tie_sections
from elections.views.common.candidate_lots import candidate_lot
from elections.views.common.guard import OFFICERS, READERS, SiteRequest, guard
from elections.workflow.changes import access, drafts, history
from elections.workflow.changes.errors import Refused
from elections.workflow.outcome import lots, results
from elections.workflow.outcome.proceedings import drawn_of

DRAFT = "lot"
# A draw seat by seat so far: [{"names": a party or list, "by_lot": false if it was forced}].
Picks = list[dict[str, Any]]


@guard(get=READERS, post=OFFICERS, figures=True)
def show_lots(request: SiteRequest, contest: Contest) -> HttpResponse:
    is_officer = access.role_of(request.user, contest) in OFFICERS
    recorded = list(contest.lots.order_by("-pk"))
    lines = (
        (list(contest.parties.all()), districts_of(contest, light=True)) if recorded else ([], [])
    )
    context: dict[str, Any] = {
        "contest": contest,
        "is_officer": is_officer,
        "lots": [(lot, list(map(list_name, drawn_of(lot, *lines)))) for lot in recorded],
    }
    try:
        election, result = results.current_result(request.user, contest)
    except Refused as refusal:
        return render(request, "lots/lots.html", context | {"refusal": refusal.message})
    is_complete = not results.status_of(contest).missing
    context |= {"result_status": result.status, "is_complete": is_complete}
    ties = _told(result)
    context["tie"] = ties.pop() if result.open_tie else None
    context["decided"] = ties
    if is_complete and not contest.is_certified:
        if result.open_tie:
            answer = _draw(request, contest, Draw(election, result.open_tie.stage))
        else:
            answer = candidate_lot(request, contest, result)
        if isinstance(answer, HttpResponse):
            return answer
        context |= answer
    if request.method == "POST" and "form" not in context:
        text = _("Nothing was recorded: the election has changed, and no lot can be drawn now.")
        messages.error(request, text)
    return render(request, "lots/lots.html", context)


def _draw(request: SiteRequest, contest: Contest, draw: Draw) -> HttpResponse | dict[str, Any]:
    """Record the outcome that was sent, or else give the context in which to ask for one."""
    election = draw.election
    listed = _listed_outcomes(draw)
    picks, lapsed = _picks(request, contest)
    drawn = _rivals(election, picks)
    rivals = () if listed else draw.next_seat(drawn)
    initial = {"revision": contest.revision, "drawn": _mark(picks), "date": timezone.localdate()}
    form = LotForm(list(map(len, listed)), request.POST or None, initial=initial)
    if form.is_bound:
        try:
            is_valid = form.is_valid()
            history.require_unchanged(contest, form.cleaned_data.get("revision", contest.revision))
            if not listed and (rivals or form.cleaned_data.get("drawn") != _mark(picks)):
                form.data = {**request.POST.dict(), "drawn": _mark(picks)}
                raise Refused(
                    _("The draw has moved on since this page was loaded. Check it again.")
                )
            if is_valid:
                for outcomes, index in zip(listed, form.chosen(), strict=True):
                    drawn += outcomes[index]
                return _record(request, contest, draw, drawn, form)
        except Refused as refusal:
            form.refuse_lot(refusal)
    return {
        "form": form,
        "now": timezone.now(),
        "groups": [
            (form[name], [_names(election, outcome) for outcome in outcomes])
            for name, outcomes in zip(form.groups, listed, strict=True)
        ],
        "picks": [(list_name(pick["names"]), pick["by_lot"]) for pick in picks],
        "mark": _mark(picks),
        "lapsed": [list_name(pick["names"]) for pick in lapsed],
        **_question(election, rivals),
    }


def _listed_outcomes(draw: Draw) -> list[list[tuple[Rival, ...]]]:
    """The outcomes of each group; none if any group has too many."""
    sizes = [group.outcomes for group in draw.tie.groups]
    if any(size is None or size > MOST_OUTCOMES_LISTED for size in sizes):
        return []
    return [sorted(draw.outcomes(group)) for group in range(len(sizes))]


def _question(election: Election, rivals: Sequence[Rival]) -> dict[str, Any]:
    """The rivals for one seat. A district that they share is named once, in the question."""
    names = [election.names(rival) for rival in rivals]
    districts = {each.get("district") for each in names}
    district = districts.pop() if len(districts) == 1 else None
    choices = [each["party"] if district else list_name(each) for each in names]
    return {"district": district, "choices": choices}


def _record(
    request: SiteRequest, contest: Contest, draw: Draw, drawn: list[Rival], form: LotForm
) -> HttpResponse:
    names = [draw.election.names(rival) for rival in sorted(drawn)]
    revision = form.cleaned_data["revision"]
    lots.record_lot(request.user, contest, draw.tie.stage, names, form.minutes(), revision)
    drafts.discard_draft(request.user, contest, DRAFT)
    if results.current_record(request.user, contest)["result"]["status"] == "tie":
        text = _("The lot is recorded. The next step of the calculation has a tie of its own.")
        messages.warning(request, text)
    else:
        messages.success(request, _("The lot is recorded."))
    return redirect("election_lots", contest.pk)


@guard(post=OFFICERS, figures=True)
def draw_one(request: SiteRequest, contest: Contest) -> HttpResponse:
    """Note one lot of a draw seat by seat, or take the last one back. Nothing is recorded yet."""
    address = reverse("election_lots", args=[contest.pk])
    try:
        picks = _next_picks(request, contest)
        drafts.save_draft(request.user, contest, DRAFT, {"picks": picks}, contest.revision)
    except Refused as refusal:
        messages.error(request, refusal.message)
        return redirect(address)
    return redirect(address + "#draw")


def _next_picks(request: SiteRequest, contest: Contest) -> Picks:
    election, result = results.current_result(request.user, contest)
    picks = _picks(request, contest)[0]
    shown = request.POST.get("revision"), request.POST.get("drawn")
    draw = Draw(election, result.open_tie.stage) if result.open_tie else None
    if draw is None or _listed_outcomes(draw) or shown != (str(contest.revision), _mark(picks)):
        raise Refused(_("The draw has moved on since this page was loaded. Check it again."))
    if "undo" in request.POST:
        return picks[: max((i for i, pick in enumerate(picks) if pick["by_lot"]), default=0)]
    drawn = _rivals(election, picks)
    choices = {str(index): rival for index, rival in enumerate(draw.next_seat(drawn))}
    if (choice := choices.get(request.POST.get("choice", ""))) is None:
        raise Refused(_("Choose the outcome that was drawn."))
    added = [choice, *draw.implied([*drawn, choice])]
    return picks + [{"names": election.names(each), "by_lot": each == choice} for each in added]


def _picks(request: SiteRequest, contest: Contest) -> tuple[Picks, Picks]:
    """This person's draw so far; and, apart, one that a change of the election has ended."""
    draft = drafts.draft_of(request.user, contest, DRAFT)
    if draft is None:
        return [], []
    picks = draft.content["picks"]
    return (picks, []) if draft.revision == contest.revision else ([], picks)


def _rivals(election: Election, picks: Picks) -> list[Rival]:
    return [election.rival(pick["names"]) for pick in picks]


def _mark(picks: Picks) -> str:
    return hashlib.sha256(json.dumps(picks).encode()).hexdigest()


def _names(election: Election, rivals: Iterable[Rival]) -> list[str]:
    return [list_name(election.names(rival)) for rival in rivals]


def _told(result: Result) -> list[dict[str, Any]]:
    """Each tie in the report's words, with the members of its groups. An open one comes last."""
    return [
        section
        | {
            "stage": tie.stage,
            "members": [_by_district(result.election, group.between) for group in tie.groups],
        }
        for tie, section in zip(result.ties, tie_sections(Figures(result), ()), strict=True)
    ]


def _by_district(election: Election, between: Sequence[Rival]) -> list[tuple[str, list[str]]]:
    parties = defaultdict(list)
    for rival in sorted(between, key=lambda each: (each[1] or 0, each[0])):
        names = election.names(rival)
        parties[names.get("district", "")].append(names["party"])
    return list(parties.items())


@guard(get=OFFICERS, post=OFFICERS, figures=True)
def withdraw_lot(request: SiteRequest, contest: Contest, lot_id: int) -> HttpResponse:
    lot = get_object_or_404(contest.lots, pk=lot_id)
    form = WithdrawLotForm(request.POST or None)
    if form.is_valid():
        try:
            lots.withdraw_lot(request.user, contest, lot, form.cleaned_data["reason"])
        except Refused as refusal:
            form.add_error(refusal.field or None, refusal.message)
        else:
            messages.success(request, _("The lot is void. It stays in the record."))
            return redirect("election_lots", contest.pk)
    drawn = drawn_of(lot, list(contest.parties.all()), districts_of(contest, light=True))
    context = {"contest": contest, "form": form, "lot": lot, "names": list(map(list_name, drawn))}
    return render(request, "lots/withdraw.html", context)


urlpatterns = [
    path("elections/<int:pk>/lots/", show_lots, name="election_lots"),
    path("elections/<int:pk>/lots/draw/", draw_one, name="lot_draw"),
    path("elections/<int:pk>/lots/<int:lot_id>/withdraw/", withdraw_lot, name="lot_withdraw"),
]
