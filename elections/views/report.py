"""The report of an election as a page, an HTML file and a PDF, and its record."""

from dataclasses import dataclass

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.templatetags.static import static
from django.urls import path, reverse
from django.utils import translation
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django.utils.translation import gettext as _

from elections.models import Contest, Version
from elections.records import Record, canonical_json
from elections.reports.html import render_page
from elections.views.common.guard import READERS, Diverted, SiteRequest, guard
from elections.views.common.waiting import awaited_record, content_or_progress
from elections.workflow.changes.errors import Refused
from elections.workflow.outcome import results


@dataclass(frozen=True)
class Subject:
    """The record that was asked for, and its version if it is a certified one."""

    record: Record
    version: Version | None

    @property
    def is_superseded(self) -> bool:
        return self.version is not None and self.version.is_superseded

    def as_file(self, content: bytes, content_type: str, ending: str) -> HttpResponse:
        words = [slugify(self.record["election"].get("name", ""))[:80] or "seatproof"]
        if self.version:
            words.append(_("version %(number)s") % {"number": self.version.number})
        else:
            words.append(_("not certified"))
        if self.is_superseded:
            words.append(_("superseded"))
        name = slugify(" ".join(words)) + ending
        headers = {"Content-Disposition": content_disposition_header(True, name)}
        return HttpResponse(content, content_type=content_type, headers=headers)


def subject_of(request: SiteRequest, contest: Contest) -> Subject:
    if (number := request.GET.get("version")) is not None:
        if not (number.isdecimal() and len(number) < 10):
            raise Http404
        version = get_object_or_404(contest.versions, number=int(number))
        return Subject(version.record, version)
    try:
        record = awaited_record(request, contest) or results.current_record(request.user, contest)
    except Refused as refusal:
        messages.error(request, refusal.message)
        raise Diverted(redirect("election_result", contest.pk)) from refusal
    return Subject(
        record,
        contest.versions.defer("record_text", "pdf").filter(record_digest=record["digest"]).first(),
    )


def wants_annex(request: SiteRequest) -> bool:
    return request.GET.get("annex") == "1"


def _task(request: SiteRequest, name: str) -> str:
    if wants_annex(request):
        return f"elections.analysis.tasks.{name}_with_annex"
    return f"elections.reports.tasks.{name}"


@guard(get=READERS, figures=True)
def report(request: SiteRequest, contest: Contest) -> HttpResponse:
    subject = subject_of(request, contest)
    download = request.GET.get("download") == "1"
    body = content_or_progress(
        request, contest, subject.record, _task(request, "body"), is_file=download
    )
    if isinstance(body, HttpResponse):
        return body
    site: dict[str, object] = {
        "language": translation.get_language(),
        "superseded": subject.is_superseded,
    }
    if download:
        page = render_page(subject.record, body.decode(), site=site)
        return subject.as_file(page.encode(), "text/html; charset=utf-8", ".html")
    site["links"] = _links(request, contest, subject)
    if "for" in request.GET and not subject.version:
        latest = results.current_record(request.user, contest)
        site["outdated"] = latest["digest"] != subject.record["digest"]
    stylesheet = static("css/report.css")
    return HttpResponse(
        render_page(subject.record, body.decode(), stylesheet_url=stylesheet, site=site)
    )


def _links(request: SiteRequest, contest: Contest, subject: Subject) -> list[tuple[str, str]]:
    version = {"version": subject.version.number} if subject.version else {}
    query = version | ({"annex": 1} if wants_annex(request) else {})

    def address(name: str, parameters: dict[str, int]) -> str:
        return reverse(name, args=[contest.pk], query=parameters)

    return [
        (_("Back to the result"), address("election_result", {})),
        (_("Download the PDF"), address("election_pdf", query)),
        (_("Download as HTML"), address("election_report", query | {"download": 1})),
        (_("Download the record"), address("election_record", version)),
        (_("Check a report"), reverse("verify_upload")),
    ]


@guard(get=READERS, figures=True)
def pdf(request: SiteRequest, contest: Contest) -> HttpResponse:
    subject = subject_of(request, contest)
    if subject.version and not wants_annex(request):
        return subject.as_file(bytes(subject.version.pdf), "application/pdf", ".pdf")
    content = content_or_progress(request, contest, subject.record, _task(request, "pdf"))
    if isinstance(content, HttpResponse):
        return content
    ending = "-annex.pdf" if wants_annex(request) else ".pdf"
    return subject.as_file(content, "application/pdf", ending)


@guard(get=READERS, figures=True)
def record(request: SiteRequest, contest: Contest) -> HttpResponse:
    subject = subject_of(request, contest)
    return subject.as_file(canonical_json(subject.record), "application/json", "-record.json")


urlpatterns = [
    path("elections/<int:pk>/report/", report, name="election_report"),
    path("elections/<int:pk>/report.pdf", pdf, name="election_pdf"),
    path("elections/<int:pk>/record.json", record, name="election_record"),
]
