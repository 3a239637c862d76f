"""The returning officer settles a district's differences, or reopens it."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils.translation import gettext as _

from elections.forms.differences import ReopenForm, SettleForm
from elections.models import Contest, DistrictState
from elections.views.common.guard import OFFICERS, SiteRequest, guard
from elections.views.entry import DISTRICT
from elections.workflow.changes.districts import first_entries
from elections.workflow.changes.errors import Implausible, Refused
from elections.workflow.counting import differences


@guard(get=OFFICERS, post=OFFICERS, figures=True)
def settle(request: SiteRequest, contest: Contest, district_id: int) -> HttpResponse:
    district = get_object_or_404(contest.districts, pk=district_id)
    found = differences.differences_of(request.user, contest, district)
    if not found:
        text = _("%(district)s has no differences to settle, or someone else has settled them.")
        messages.warning(request, text % {"district": district})
        return redirect("election_board", contest.pk)
    form = SettleForm(found, request.POST or None, initial={"revision": contest.revision})
    warnings = {}
    if form.is_valid():
        accepted = request.POST.getlist("accepted")
        reason, revision = form.cleaned_data["reason"], form.cleaned_data["revision"]
        try:
            differences.settle(
                request.user, contest, district, form.figures, reason, revision, accepted
            )
        except Implausible as doubt:
            warnings = doubt.warnings
        except Refused as refusal:
            form.refuse(refusal, forget=form.fields.keys() - {"reason"})
        else:
            district.refresh_from_db()
            if district.state == DistrictState.FINAL:
                text = _("The differences are settled. %(district)s is final.")
            elif district.state == DistrictState.PARTIAL:
                text = _("The differences are settled. %(district)s still lacks a party’s figure.")
            else:
                text = _("The differences are settled. %(district)s still needs a second entry.")
            messages.success(request, text % {"district": district})
            return redirect("election_board", contest.pk)
    context = {
        "contest": contest,
        "district": district,
        "form": form,
        "warnings": warnings,
        "first_by": ", ".join(act["by"] for act in first_entries(district)),
    }
    return render(request, "districts/differences.html", context)


@guard(get=OFFICERS, post=OFFICERS, figures=True)
def reopen(request: SiteRequest, contest: Contest, district_id: int) -> HttpResponse:
    district = get_object_or_404(contest.districts, pk=district_id)
    form = ReopenForm(request.POST or None, initial={"revision": contest.revision})
    if form.is_valid():
        try:
            differences.clear_district(request.user, contest, district, **form.cleaned_data)
        except Refused as refusal:
            form.refuse(refusal)
        else:
            text = _("%(district)s is open again and must be entered afresh.")
            messages.success(request, text % {"district": district})
            return redirect("election_board", contest.pk)
    context = {
        "contest": contest,
        "district": district,
        "form": form,
        "has_lots": contest.has_standing_lots,
    }
    return render(request, "districts/reopen.html", context)


urlpatterns = [
    path(DISTRICT + "differences/", settle, name="district_differences"),
    path(DISTRICT + "reopen/", reopen, name="district_reopen"),
]
