"""The result page. Its tables are the report's, so that the two can never disagree."""

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import path

from elections.models import Contest
from elections.reports.context import screen_context
from elections.views.common.guard import OFFICERS, READERS, SiteRequest, guard
from elections.views.grid import DRAFT
from elections.workflow.changes import access, drafts
from elections.workflow.changes.errors import Refused
from elections.workflow.counting.grid import may_edit_grid
from elections.workflow.counting.plausibility import rule_warning
from elections.workflow.outcome import results


@guard(get=READERS, figures=True)
def result(request: SiteRequest, contest: Contest) -> HttpResponse:
    may_edit = may_edit_grid(request.user, contest)
    context = {
        "contest": contest,
        "may_edit": may_edit,
        "is_officer": access.role_of(request.user, contest) in OFFICERS,
        "has_draft": may_edit and drafts.draft_of(request.user, contest, DRAFT) is not None,
    }
    if results.status_of(contest).code == "empty":
        context["is_set_up"] = contest.parties.exists() and contest.districts.exists()
        return render(request, "elections/no_result.html", context)
    try:
        record = results.current_record(request.user, contest)
    except Refused as refusal:
        return render(request, "elections/no_result.html", context | {"refusal": refusal.message})
    context["rule_warning"] = rule_warning(contest)
    return render(request, "elections/result.html", screen_context(record) | context)


urlpatterns = [path("elections/<int:pk>/result/", result, name="election_result")]
