"""Checking a report: the page for an uploaded file, and the checker to take away."""

import hashlib
from pathlib import Path

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import path
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from elections import checker
from elections.forms.checking import CheckForm
from elections.models import SigningKey, Version
from elections.proof.keys import read_certificate
from elections.proof.verdict import STATES, judge
from elections.records import in_groups
from elections.reports.findings import worded
from elections.views.common.guard import SIGNED_IN, SiteRequest, guard
from elections.workflow.changes import access

TONES = {"confirmed": "success", "partly": "info", "rejected": "error"}


@guard(get=SIGNED_IN, post=SIGNED_IN)
def verify_upload(request: SiteRequest) -> HttpResponse:
    form = CheckForm(request.POST, request.FILES) if request.method == "POST" else CheckForm()
    context: dict[str, object] = {"form": form}
    if form.is_valid():
        try:
            context |= _verdict(request, form.cleaned_data["file"])
        except checker.NoRecord as fault:
            form.add_error("file", worded(fault))
        except checker.Rejected as fault:
            context["rejection"] = worded(fault)
    return render(request, "report/verify.html", context)


def _verdict(request: SiteRequest, data: bytes) -> dict[str, object]:
    # Against a certificate of this site, if the record names one.
    named = checker.read_record(data).get("proceedings")
    named = named.get("signer") if isinstance(named, dict) and checker.is_pdf(data) else None
    known = {key.sha256: key.certificate for key in SigningKey.objects.all()}.get(str(named))
    verdict = judge(
        data, read_certificate(known.encode()) if known and b"/ByteRange" in data else None
    )
    parts = [
        (_(part.title), _(STATES[part.state]), TONES.get(part.state), map(worded, part.findings))
        for part in verdict.parts
    ]
    if verdict.faults:
        return {"rejection": worded(verdict.faults[0]), "parts": parts}
    record = verdict.record
    version = Version.objects.filter(record_digest=record["digest"]).defer("pdf").first()
    visible = access.visible_contests(request.user)
    return {
        "parts": parts,
        "name": record["election"].get("name", ""),
        "digest": in_groups(record["digest"]),
        "status": record["result"]["status"],
        "is_rehearsal": record["proceedings"].get("rehearsal"),
        "claims_certification": record["proceedings"]["status"] == "certified",
        "is_pdf": checker.is_pdf(data),
        "version": version,
        "same_bytes": version and version.pdf_sha256 == hashlib.sha256(data).hexdigest(),
        "may_open": version and visible.filter(pk=version.contest_id).exists(),
    }


@guard(get=SIGNED_IN)
def checker_download(request: SiteRequest) -> HttpResponse:
    return HttpResponse(
        Path(checker.__file__).read_bytes(),
        content_type="text/x-python; charset=utf-8",
        headers={"Content-Disposition": content_disposition_header(True, "checker.py")},
    )


urlpatterns = [
    path("verify/", verify_upload, name="verify_upload"),
    path("checker.py", checker_download, name="checker_download"),
]
