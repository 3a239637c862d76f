"""The returning officer settles a protocol's differences, or reopens it."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils.translation import gettext as _

from elections.forms.decisions import DecisionForm
from elections.forms.differences import ReopenForm, SettleForm
from elections.models import Contest, DistrictState
from elections.views.common.guard import OFFICERS, SiteRequest, guard
from elections.views.common.protocols import address, protocol_of, routes
from elections.workflow.changes.errors import ChecksFail, Implausible, Refused
from elections.workflow.changes.protocols import first_entries
from elections.workflow.counting import differences


@guard(get=OFFICERS, post=OFFICERS, figures=True)
def settle(request: SiteRequest, contest: Contest, **ids: int) -> HttpResponse:
    protocol = protocol_of(request, contest, ids)
    found = differences.differences_of(request.user, contest, protocol)
    if not found:
        text = _("%(district)s has no differences to settle, or someone else has settled them.")
        messages.warning(request, text % {"district": protocol})
        return redirect("election_board", contest.pk)
    form = SettleForm(found, request.POST or None, initial={"revision": contest.revision})
    warnings, failed = {}, None
    if form.is_valid():
        accepted = request.POST.getlist("accepted")
        reason, revision = form.cleaned_data["reason"], form.cleaned_data["revision"]
        try:
            differences.settle(
                request.user,
                contest,
                protocol,
                form.figures,
                reason,
                revision,
                accepted,
                form.given_excuse(),
            )
        except ChecksFail as refusal:
            failed = refusal
        except Implausible as doubt:
            warnings = doubt.warnings
        except Refused as refusal:
            form.refuse(refusal, forget=form.fields.keys() - {"reason"})
        else:
            protocol.refresh_from_db()
            if protocol.state == DistrictState.FINAL:
                text = _("The differences are settled. %(district)s is final.")
            elif protocol.state == DistrictState.PARTIAL:
                text = _("The differences are settled. %(district)s still lacks a figure.")
            else:
                text = _("The differences are settled. %(district)s still needs a second entry.")
            messages.success(request, text % {"district": protocol})
            return redirect("election_board", contest.pk)
    context = {
        "contest": contest,
        "protocol": protocol,
        "form": form,
        "warnings": warnings,
        "failed": failed,
        "reopen_url": address(protocol, "reopen"),
        "first_by": ", ".join(act["by"] for act in first_entries(protocol)),
    }
    return render(request, "districts/differences.html", context)


@guard(get=OFFICERS, post=OFFICERS, figures=True)
def reopen(request: SiteRequest, contest: Contest, **ids: int) -> HttpResponse:
    protocol = protocol_of(request, contest, ids)
    form = ReopenForm(request.POST or None, initial={"revision": contest.revision})
    if form.is_valid():
        try:
            differences.clear_protocol(request.user, contest, protocol, **form.cleaned_data)
        except Refused as refusal:
            form.refuse(refusal)
        else:
            text = _("%(district)s is open again and must be entered afresh.")
            messages.success(request, text % {"district": protocol})
            return redirect("election_board", contest.pk)
    context = {
        "contest": contest,
        "protocol": protocol,
        "form": form,
        "has_lots": contest.has_standing_lots,
    }
    return render(request, "districts/reopen.html", context)


@guard(post=OFFICERS, figures=True)
def close(request: SiteRequest, contest: Contest, district_id: int) -> HttpResponse:
    district = get_object_or_404(contest.districts, pk=district_id)
    form = DecisionForm(request.POST)
    try:
        revision = form.cleaned_data["revision"] if form.is_valid() else 0
        differences.close_district(request.user, contest, district, revision)
    except Refused as refusal:
        messages.error(request, refusal.message)
    return redirect("election_board", contest.pk)


urlpatterns = [
    *routes("differences", "differences/", settle),
    *routes("reopen", "reopen/", reopen),
    path("elections/<int:pk>/districts/<int:district_id>/close/", close, name="district_close"),
]
