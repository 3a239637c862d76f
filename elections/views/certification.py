"""Certifying the result, its numbered versions, and beginning a correction."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils.translation import gettext as _

from allocation import Election, Result
from elections.analysis.opinion_report import difference_tables, verdict
from elections.forms.certification import CertifyForm, CorrectionForm
from elections.models import Contest, Version
from elections.records import Record, in_groups
from elections.reports.chart import swatch
from elections.reports.colours import party_colours
from elections.reports.districts import checks_table
from elections.reports.elected import elected_table, vacancy_sentences
from elections.reports.lettering import lettering_warnings
from elections.reports.proceedings import act_text, change_row, list_name
from elections.reports.statute import statute_notes
from elections.views.common.guard import OFFICERS, READERS, STAFF, SiteRequest, guard
from elections.views.common.waiting import RELOAD_SECONDS
from elections.wording.rule_texts import preset_warning, rule_sentences
from elections.workflow.administration.signing import key_warning
from elections.workflow.changes import access
from elections.workflow.changes.errors import Refused
from elections.workflow.counting.plausibility import acceptances
from elections.workflow.outcome import certification, freezing, results
from elections.workflow.outcome.cautions import accepted_figures, cautions, opinion_on_last_import
from elections.workflow.outcome.proceedings import act_of

MOST_CHANGES_SHOWN = 500


@guard(get=READERS, post=STAFF, figures=True)
def certify(request: SiteRequest, contest: Contest) -> HttpResponse:
    """An officer certifies; under four eyes, a second person then confirms."""
    form = CertifyForm(request.POST or None, initial={"revision": contest.revision})
    if request.method == "POST":
        access.require(request.user, contest, STAFF if "confirm" in request.POST else OFFICERS)
        try:
            if form.is_valid():
                return _begin(request, contest, form.cleaned_data["revision"])
        except Refused as refusal:
            form.refuse(refusal, forget=["checked"])
            contest.refresh_from_db()
    elif run := freezing.run_for(request.user, contest):
        contest.refresh_from_db()
        if run.refusal:
            form = CertifyForm({"revision": contest.revision, "checked": "on"})
            form.refuse(run.refusal, forget=["checked"])
        elif run.version is None or contest.is_certified:
            return _progress(request, contest, run.version)
    context = {
        "contest": contest,
        "form": form,
        "is_officer": access.role_of(request.user, contest) in OFFICERS,
        "may_confirm": certification.may_confirm(request.user, contest),
        "proposed": contest.proposal and _act(contest.proposal),
        "versions": list(_versions(contest).defer("record_text").order_by("-number")),
    }
    if not contest.is_certified:
        context |= _readiness(request, contest)
    return render(request, "certification/certify.html", context)


def _begin(request: SiteRequest, contest: Contest, revision: int) -> HttpResponse:
    confirms = "confirm" in request.POST
    begin = certification.begin_confirming if confirms else certification.begin_certifying
    if rest := begin(request.user, contest, revision):
        freezing.start(request.user, contest, rest)
    else:
        messages.success(request, _("Your part is done. A second person must now confirm."))
    return redirect("election_certify", contest.pk)


def _progress(request: SiteRequest, contest: Contest, version: int | None) -> HttpResponse:
    if version is not None:
        messages.success(request, _("Version %(number)s is certified.") % {"number": version})
        return redirect("election_version", contest.pk, version)
    response = render(request, "certification/progress.html", {"contest": contest}, status=202)
    response["Refresh"] = f"{RELOAD_SECONDS}; url={request.path}"
    return response


def _readiness(request: SiteRequest, contest: Contest) -> dict[str, Any]:
    blockers = certification.blockers(request.user, contest)
    try:
        record = results.current_record(request.user, contest)
        changes = certification.pending_changes(request.user, contest)
    except Refused:
        return {"blockers": blockers}
    return {
        "blockers": blockers,
        **({} if blockers else _second_look(contest, record)),
        "has_missing": record["proceedings"]["missing"]
        or certification.checks_without_reason(record),
        "result_status": record["result"]["status"],
        "summary": None if blockers else _summary(record),
        "changes": _changes([asdict(change) for change in changes]),
    }


def _second_look(contest: Contest, record: Record) -> dict[str, Any]:
    accepted, stated = acceptances(contest), None
    if found := opinion_on_last_import(contest, results.result_in(record)):
        name, opinion = found
        stated = {"file": name, "agrees": opinion.agrees, "verdict": verdict(opinion)}
        stated |= {"tables": difference_tables(opinion), "reasons": opinion.reasons()}
    return {
        "stated": stated,
        "cautions": [
            *cautions(contest, accepted),
            *statute_notes(results.result_in(record), record["proceedings"]),
            *lettering_warnings(record),
            *filter(None, [key_warning(), preset_warning(contest.preset, contest.rules)]),
        ],
        "accepted": [
            (sentence, ", ".join(_act({"by": act.by, "at": act.at.isoformat()}) for act in acts))
            for sentence, acts in accepted_figures(contest, accepted)
        ],
    }


def _summary(record: Record) -> dict[str, Any] | None:
    """What a person vouches for, in few enough figures to check against the protocols."""
    election = Election.from_dict(record["election"])
    result = Result.from_dict(election, record["result"])
    if result.seats is None:
        return None
    lines = zip(
        election.parties, party_colours(election), election.counts, result.seats, strict=True
    )
    return {
        "election": election,
        "parties": [
            {"name": party.name, "swatch": swatch(colour), "votes": sum(votes), "seats": sum(seats)}
            for party, colour, votes, seats in lines
        ],
        "votes": sum(map(sum, election.counts)),
        "rules": rule_sentences(election),
        "four_eyes": record["proceedings"]["four_eyes"],
        "lots": [
            (lot["stage"], [list_name(each) for each in lot["drawn"]])
            for lot in record["proceedings"]["lots"]
            if not lot["void"]
        ],
        "elected": elected_table(result, record["proceedings"]),
        "vacancies": vacancy_sentences(result, record["proceedings"]),
        "failed_checks": checks_table(result, record["proceedings"]),
    }


def _changes(changes: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    shown = changes[:MOST_CHANGES_SHOWN]
    return {
        "rows": [[cell.text for cell in change_row(change)] for change in shown],
        "more": len(changes) - len(shown),
    }


def _act(stored: Mapping[str, Any]) -> str:
    act = act_of(stored)
    return act_text({"by": act.by, "at": act.at.isoformat()})


def _versions(contest: Contest) -> QuerySet[Version]:
    return contest.versions.defer("pdf")


@guard(post=OFFICERS)
def withdraw_proposal(request: SiteRequest, contest: Contest) -> HttpResponse:
    try:
        certification.withdraw_proposal(request.user, contest)
        messages.success(request, _("The certification is withdrawn."))
    except Refused as refusal:
        messages.error(request, refusal.message)
    return redirect("election_certify", contest.pk)


@guard(get=OFFICERS, post=OFFICERS)
def begin_correction(request: SiteRequest, contest: Contest) -> HttpResponse:
    if request.method != "POST" and not contest.is_certified:
        return redirect("election_certify", contest.pk)
    form = CorrectionForm(request.POST or None)
    if form.is_valid():
        try:
            certification.begin_correction(request.user, contest, form.cleaned_data["reason"])
        except Refused as refusal:
            form.add_error(refusal.field or None, refusal.message)
        else:
            text = _("The correction has begun. Change what was wrong, then certify again.")
            messages.success(request, text)
            return redirect("election_board", contest.pk)
    context = {"contest": contest, "form": form, "latest": _versions(contest).last()}
    return render(request, "certification/correction.html", context)


@guard(post=OFFICERS)
def cancel_correction(request: SiteRequest, contest: Contest) -> HttpResponse:
    try:
        certification.cancel_correction(request.user, contest)
        messages.success(request, _("The correction is cancelled. The certified version stands."))
    except Refused as refusal:
        messages.error(request, refusal.message)
    return redirect("election_certify", contest.pk)


@guard(get=READERS, figures=True)
def show_version(request: SiteRequest, contest: Contest, number: int) -> HttpResponse:
    version = get_object_or_404(_versions(contest), number=number)
    proceedings = version.record["proceedings"]
    correction = next((c for c in proceedings["corrections"] if c["version"] == number), None)
    context = {
        "contest": contest,
        "version": version,
        "successors": list(_versions(contest).defer("record_text").filter(number__gt=number)),
        "summary": _summary(version.record),
        "certified": act_text(proceedings["certified"]),
        "confirmed": proceedings["confirmed"] and act_text(proceedings["confirmed"]),
        "changes": correction and _changes(correction["changes"]),
        "digests": [
            (_("SHA-256 of the record, printed on every page"), in_groups(version.record_digest)),
            (_("SHA-256 of the PDF file"), in_groups(version.pdf_sha256)),
            (_("Head of the audit log at certification"), in_groups(version.audit_head)),
        ],
        "signer": proceedings.get("signer"),
        "is_officer": access.role_of(request.user, contest) in OFFICERS,
    }
    return render(request, "certification/version.html", context)


CERTIFY = "elections/<int:pk>/certify/"
urlpatterns = [
    path(CERTIFY, certify, name="election_certify"),
    path(CERTIFY + "withdraw/", withdraw_proposal, name="proposal_withdraw"),
    path(CERTIFY + "correction/", begin_correction, name="election_correction"),
    path(CERTIFY + "correction/cancel/", cancel_correction, name="correction_cancel"),
    path("elections/<int:pk>/versions/<int:number>/", show_version, name="election_version"),
]
