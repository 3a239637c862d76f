"""The analysis of a result, and its scratch copy. Nothing here changes an election."""

from functools import partial
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.urls import path, reverse
from django.utils.http import urlencode
from django.utils.safestring import mark_safe
from django.utils.translation import gettext as _

from allocation import allocate
from elections.analysis.grids import grid_of
from elections.analysis.what_if import difference_context
from elections.forms.what_if import WhatIfForm
from elections.models import Contest
from elections.records import Record
from elections.reports.context import lists_not_entered, result_of
from elections.reports.jobs import request_task
from elections.views.common.guard import READERS, SiteRequest, guard
from elections.views.common.waiting import awaited_record, token_for
from elections.views.report import Subject, subject_of
from elections.wording.formatting import enumeration

# The parts of the page, in their order, and the tasks that calculate them.
PARTS = {
    "calls": "elections.analysis.tasks.closest_calls",
    "comparisons": "elections.analysis.tasks.comparisons",
}


def _frame(contest: Contest, subject: Subject) -> dict[str, Any]:
    """Which result is analysed, for the notice at the top and for the links."""
    record, version = subject.record, subject.version
    query = {"version": version.number} if version else {}
    return {
        "contest": contest,
        "version": version,
        "missing": enumeration([entry["district"] for entry in record["proceedings"]["missing"]]),
        "query": f"?{urlencode(query)}" if query else "",
        "annex_query": f"?{urlencode(query | {'annex': 1})}",
    }


def _part(contest: Contest, record: Record, name: str) -> dict[str, Any]:
    job = request_task(record, PARTS[name])
    query = {"for": token_for(contest, record)}
    titles = {"calls": _("Closest calls"), "comparisons": _("Fair shares and other methods")}
    return {
        "name": name,
        "title": titles[name],
        "job": job,
        # The task's own template has escaped every name.
        "html": job.content and mark_safe(job.content.decode()),
        "address": reverse("election_analysis_part", args=[contest.pk, name], query=query),
        "page_address": reverse("election_analysis", args=[contest.pk], query=query),
    }


@guard(get=READERS, figures=True)
def analysis(request: SiteRequest, contest: Contest) -> HttpResponse:
    subject = subject_of(request, contest)
    record = subject.record
    if not any(map(any, record["election"]["votes"])):
        return render(request, "analysis/empty.html", {"contest": contest})
    context = _frame(contest, subject)
    context["parts"] = [_part(contest, record, name) for name in PARTS]
    # A tie between candidates moves no seat.
    outcome = record["result"]
    context["status"] = "" if outcome.get("candidates") else outcome["status"]
    return render(request, "analysis/analysis.html", context)


@guard(get=READERS, figures=True)
def part(request: SiteRequest, contest: Contest, name: str) -> HttpResponse:
    """One part for the page's script, or how far it has got."""
    record = awaited_record(request, contest)
    if name not in PARTS or record is None:
        raise Http404
    context = {"part": _part(contest, record, name)}
    return render(request, "analysis/part.html", context)


@guard(get=READERS, post=READERS, figures=True)
def what_if(request: SiteRequest, contest: Contest) -> HttpResponse:
    subject = subject_of(request, contest)
    record = subject.record
    result = result_of(record)
    election = result.election.lists_only()
    start = WhatIfForm.start(election)
    context = _frame(contest, subject)
    if request.method != "POST":
        # A closest call links here with the count that it is about.
        counts = {key: request.GET[key] for key in request.GET if key.startswith("votes-")}
        form = WhatIfForm(election, start | counts if counts else None)
    elif request.POST.get("layout") == start["layout"]:
        form = WhatIfForm(election, request.POST)
    else:
        form, context["is_restarted"] = WhatIfForm(election), True
    if form.is_valid() and form.scratch:
        context |= difference_context(result, allocate(form.scratch), form.counts)
    field = partial(form.count_field, not_entered=lists_not_entered(record, election))
    context |= {"form": form, "counts": grid_of(election, field)}
    return render(request, "analysis/what_if.html", context)


urlpatterns = [
    path("elections/<int:pk>/analysis/", analysis, name="election_analysis"),
    path("elections/<int:pk>/analysis/what-if/", what_if, name="election_what_if"),
    path("elections/<int:pk>/analysis/parts/<slug:name>/", part, name="election_analysis_part"),
]
