"""Waiting for a file that another process makes, on a page that needs no JavaScript.

The page waits, and never the request: the server's few threads belong to the clerks.
"""

from django.core.signing import BadSignature, Signer
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.http import urlencode

from elections.models import Contest
from elections.records import Record
from elections.reports.jobs import Job, kept_record, request_task

# The first look comes sooner. Many people who wait for long work must not load the site.
RELOAD_SECONDS = 1


def awaited_record(request: HttpRequest, contest: Contest | None) -> Record | None:
    """The record for which this visitor began to wait. A newer one would start the work again."""
    try:
        return kept_record(_signer(contest).unsign(request.GET.get("for", "")))
    except BadSignature:
        return None


def content_or_progress(
    request: HttpRequest,
    contest: Contest | None,
    record: Record,
    task: str,
    *,
    is_file: bool = True,
) -> bytes | HttpResponse:
    """What the task makes of the record, or the page to show until then."""
    waiting = "waiting" in request.GET
    job = request_task(record, task)
    # A download leaves the last page on the screen, so that page must say that it is ready.
    if job.content is None or (waiting and is_file):
        return _progress_page(request, contest, record, job)
    return job.content


def token_for(contest: Contest | None, record: Record) -> str:
    """The value of `?for=` by which `awaited_record` finds this record again."""
    return _signer(contest).sign(record["digest"])


def _signer(contest: Contest | None) -> Signer:
    return Signer(salt=f"awaited record of election {contest and contest.pk}")


def _progress_page(
    request: HttpRequest, contest: Contest | None, record: Record, job: Job
) -> HttpResponse:
    query = {key: value for key, value in request.GET.dict().items() if key != "waiting"}
    query["for"] = token_for(contest, record)
    address = f"{request.path}?{urlencode(query)}"
    context: dict[str, object] = {"contest": contest, "job": job, "address": address}
    context["frame"] = "election_base.html" if contest else "base.html"
    response = render(request, "report/progress.html", context)
    if job.error:
        response.status_code = 503
    elif job.content is not None:
        response["Refresh"] = f"0; url={address}"
    else:
        response.status_code = 202
        pause = RELOAD_SECONDS * (2 if "waiting" in request.GET else 1)
        response["Refresh"] = f"{pause}; url={address}&waiting=1"
    return response
