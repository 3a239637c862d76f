"""The audit log in words, of one election or of the whole site, with the result of its check."""

from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import path

from elections.audit.wording import describe
from elections.models import AuditEntry, Contest
from elections.records import in_groups
from elections.views.common.guard import ADMINISTRATORS, READERS, SiteRequest, guard
from elections.workflow.outcome.integrity import check_log

EVENTS_PER_PAGE = 50
DETAILS_SHOWN = 30
PROBLEMS_SHOWN = 100


@guard(get=READERS, figures=True)
def election_audit(request: SiteRequest, contest: Contest) -> HttpResponse:
    return _page(request, contest, AuditEntry.objects.filter(contest_id=contest.pk))


@guard(get=ADMINISTRATORS)
def site_audit(request: SiteRequest) -> HttpResponse:
    return _page(request, None, AuditEntry.objects.all())


def _page(
    request: SiteRequest, contest: Contest | None, entries: QuerySet[AuditEntry]
) -> HttpResponse:
    context: dict[str, object] = {
        "contest": contest,
        "frame": "election_base.html" if contest else "base.html",
    }
    wanted = request.GET.get("entry", "")
    if wanted.isdecimal() and len(wanted) < 19 and (entry := entries.filter(pk=wanted).first()):
        context |= {"event": describe(entry), "digest": in_groups(entry.digest)}
        return render(request, "audit/entry.html", context)
    page = Paginator(entries.order_by("-number"), EVENTS_PER_PAGE).get_page(request.GET.get("page"))
    limit = None if "whole" in request.GET else DETAILS_SHOWN
    events = [describe(entry, limit) for entry in page]
    context |= {"page": page, "events": events}
    context["is_shortened"] = any(event.is_shortened for event in events)
    if page.number == 1:
        findings = check_log(contest)
        context |= {
            "findings": findings,
            "problems": findings.problems[:PROBLEMS_SHOWN],
            "head": in_groups(findings.head),
        }
    return render(request, "audit/log.html", context)


urlpatterns = [
    path("elections/<int:pk>/audit/", election_audit, name="election_audit"),
    path("audit/", site_audit, name="site_audit"),
]
