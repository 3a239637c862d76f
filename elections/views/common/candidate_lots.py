"""The part of the lots page that orders candidates with equal votes."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext as _

from allocation import Result
from allocation.result import CandidateTie
from allocation.steps.candidates import equal_votes
from elections.forms.lots import OrderForm
from elections.models import Contest
from elections.reports.proceedings import list_name
from elections.reports.tie_record import candidate_section
from elections.views.common.guard import SiteRequest
from elections.wording.formatting import enumeration
from elections.workflow.changes import history
from elections.workflow.changes.errors import Refused
from elections.workflow.outcome import lots


def equal_substitutes(result: Result) -> dict[str, CandidateTie]:
    """The sets that a lot may put in order, though none is owed; each by its first candidate."""
    election, placings = result.election, result.candidates
    if not placings or election.rules.candidate_ties != "lot":
        return {}
    return {
        str(equals[0]): CandidateTie(equals, 0)
        for cell in election.candidates_on
        for equals in equal_votes(election, cell)
        if len(equals) > 1
        and {placings[k] for k in equals} == {placings[equals[0]]}
        and placings[equals[0]].outcome == "substitute"
    }


def candidate_lot(
    request: SiteRequest, contest: Contest, result: Result
) -> HttpResponse | dict[str, Any]:
    """Record the order that was sent, or else give the context in which to ask for one."""
    election, optional = result.election, equal_substitutes(result)
    owed = [tie for tie in result.candidate_ties if tie.drawn is None]
    tie = next(iter(owed), None) or optional.get(request.GET.get("order", ""))
    if tie is None:
        return {"equals": [(key, _described(result, each)) for key, each in optional.items()]}
    places = {k: election.place(k) for k in tie.between}
    choices = [
        (k, list_name(at | {"name": election.candidates[k].name})) for k, at in places.items()
    ]
    initial = {"revision": contest.revision, "date": timezone.localdate()}
    form = OrderForm(choices, request.POST or None, initial=initial)
    if form.is_bound:
        try:
            is_valid = form.is_valid()
            revision = form.cleaned_data.get("revision", contest.revision)
            history.require_unchanged(contest, revision)
            if is_valid:
                drawn = [places[k] for k in form.chosen()]
                lots.record_lot(
                    request.user, contest, "candidates", drawn, form.minutes(), revision
                )
                if len(owed) > 1:
                    messages.warning(request, _("The lot is recorded. Another list has a tie too."))
                else:
                    messages.success(request, _("The lot is recorded."))
                return redirect("election_lots", contest.pk)
        except Refused as refusal:
            form.refuse_lot(refusal)
    return {
        "form": form,
        "now": timezone.now(),
        "tie": candidate_section(election, tie, ())
        | {"stage": "candidates", "is_optional": not owed},
        "places": [(form[name], place < tie.seats) for place, name in enumerate(form.groups)],
    }


def _described(result: Result, tie: CandidateTie) -> str:
    members = [result.election.candidates[k] for k in tie.between]
    names = result.election.names((members[0].party, members[0].district))
    return f"{list_name(names)}: {enumeration([each.name for each in members])}"
