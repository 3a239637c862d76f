"""Downloads of an election: its workbook, its JSON, its publication, and tables to fill in."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import path
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django.utils.translation import gettext as _

from allocation import Election
from elections.models import Contest, SigningKey
from elections.views.common.guard import READERS, SIGNED_IN, STAFF, SiteRequest, guard
from elections.views.common.protocols import protocol_of, routes
from elections.views.common.waiting import content_or_progress
from elections.views.report import subject_of, wants_annex
from elections.wording.counts import DASH
from elections.workflow.changes.lines import Lines
from elections.workflow.outcome import snapshot
from elections.writers.detail_sheets import SheetLine, protocol_to_fill_in
from elections.writers.election_workbook import empty_workbook, table_to_fill_in
from elections.writers.publication import with_files
from elections.writers.result_workbook import result_workbook
from elections.writers.text_writers import write_json

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
# Up to this size, writing the workbook is quicker than starting a process to do it.
MOST_CELLS_AT_ONCE = 1000
CELLS_PER_CANDIDATE = 10


@guard(get=SIGNED_IN)
def empty(request: SiteRequest) -> HttpResponse:
    return _workbook_file(empty_workbook(), _("empty workbook"))


@guard(get=READERS)
def template(request: SiteRequest, contest: Contest) -> HttpResponse:
    """It holds no figure, so clerks who are to enter blind may have it too."""
    election = snapshot.take(contest).election
    if election is None:
        return redirect("empty_workbook")
    name = _("%(election)s to fill in") % {"election": slugify(contest.marked_name)[:80]}
    return _workbook_file(table_to_fill_in(election), name)


@guard(get=STAFF)
def protocol_sheet(request: SiteRequest, contest: Contest, **ids: int) -> HttpResponse:
    """It holds no count, so that it serves a blind entry too."""
    protocol = protocol_of(request, contest, ids)
    lines = Lines(protocol, list(contest.parties.all()))
    dashes = lines.presumed()
    rows = [
        SheetLine(
            line.kind,
            line.candidate.name if line.candidate else line.label,
            [DASH if line.key in dashes else None],
            str(line.party or ""),
            line.candidate.place if line.candidate else None,
        )
        for line in lines.all
    ]
    content = protocol_to_fill_in(contest.marked_name, protocol.home.name, protocol.name, rows)
    name = _("Rehearsal") + f" {protocol.name}" if contest.is_rehearsal else protocol.name
    return _workbook_file(content, _("%(election)s to fill in") % {"election": slugify(name)[:80]})


@guard(get=READERS, figures=True)
def workbook(request: SiteRequest, contest: Contest) -> HttpResponse:
    subject = subject_of(request, contest)
    election = subject.record["election"]
    cells = len(election["parties"]) * (
        len(election["districts"]) + len(election.get("communes", ()))
    )
    if cells + len(
        election.get("candidates", ())
    ) * CELLS_PER_CANDIDATE <= MOST_CELLS_AT_ONCE and not wants_annex(request):
        return subject.as_file(result_workbook(subject.record), XLSX, ".xlsx")
    task, ending = "elections.writers.result_workbook.workbook_task", ".xlsx"
    if wants_annex(request):
        task, ending = "elections.analysis.tasks.workbook_with_annex", "-annex.xlsx"
    content = content_or_progress(request, contest, subject.record, task)
    return content if isinstance(content, HttpResponse) else subject.as_file(content, XLSX, ending)


@guard(get=READERS, figures=True)
def election_json(request: SiteRequest, contest: Contest) -> HttpResponse:
    subject = subject_of(request, contest)
    # In an election document, null says that a list does not stand: it has no "not entered".
    if any(entry["parties"] for entry in subject.record["proceedings"]["missing"]):
        messages.error(
            request,
            _(
                "An election’s JSON cannot say that a count is not entered yet. Until all are, "
                "download the workbook or the record; both import again."
            ),
        )
        return redirect("election_result", contest.pk)
    content = write_json(Election.from_dict(subject.record["election"]))
    return subject.as_file(content, "application/json", ".json")


@guard(get=READERS, figures=True)
def publication(request: SiteRequest, contest: Contest) -> HttpResponse:
    subject = subject_of(request, contest)
    if not subject.version:
        messages.error(request, _("Only a certified result can be published."))
        return redirect("election_certify", contest.pk)
    task = "elections.writers.publication.publication_task"
    content = content_or_progress(request, contest, subject.record, task)
    if isinstance(content, HttpResponse):
        return content
    files = {"report.pdf": bytes(subject.version.pdf)}
    for key in SigningKey.objects.filter(sha256=subject.record["proceedings"].get("signer")):
        files["certificate.pem"] = key.certificate.encode()
    return subject.as_file(with_files(content, files), "application/zip", ".zip")


def _workbook_file(content: bytes, name: str) -> HttpResponse:
    disposition = content_disposition_header(True, f"{slugify(name)}.xlsx")
    return HttpResponse(content, content_type=XLSX, headers={"Content-Disposition": disposition})


urlpatterns = [
    *routes("sheet", "sheet.xlsx", protocol_sheet),
    path("import/empty.xlsx", empty, name="empty_workbook"),
    path("elections/<int:pk>/import/table.xlsx", template, name="election_template"),
    path("elections/<int:pk>/result.xlsx", workbook, name="election_workbook"),
    path("elections/<int:pk>/publication.zip", publication, name="election_publication"),
    path("elections/<int:pk>/election.json", election_json, name="election_json"),
]
