"""The result pages. Their tables are the report's, so that the two can never disagree."""

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.urls import path

from allocation.margins.substitutes import substitute_margins
from elections.models import Contest
from elections.reports import districts, elected
from elections.reports.context import screen_context
from elections.reports.tables import Figures
from elections.views.common.guard import OFFICERS, READERS, Diverted, SiteRequest, guard
from elections.views.grid import DRAFT
from elections.views.report import subject_of
from elections.wording.rule_texts import preset_warning
from elections.workflow.changes import access, drafts
from elections.workflow.changes.errors import Refused
from elections.workflow.counting.grid import may_edit_grid
from elections.workflow.counting.plausibility import rule_warning
from elections.workflow.outcome import results


def _skip_if_shown(request: SiteRequest, contest: Contest) -> None:
    """A page that follows the count says which revision it shows."""
    if request.GET.get("shown") == str(contest.revision):
        raise Diverted(HttpResponse(status=204))


@guard(get=READERS, figures=True)
def result(request: SiteRequest, contest: Contest) -> HttpResponse:
    _skip_if_shown(request, contest)
    may_edit = may_edit_grid(request.user, contest)
    context = {
        "contest": contest,
        "may_edit": may_edit,
        "is_officer": access.role_of(request.user, contest) in OFFICERS,
        "has_draft": may_edit and drafts.draft_of(request.user, contest, DRAFT) is not None,
    }
    status = results.status_of(contest)
    context["is_counting"] = bool(status.missing)
    if status.code == "empty":
        context["is_set_up"] = contest.parties.exists() and contest.districts.exists()
        return render(request, "elections/no_result.html", context)
    try:
        record = results.current_record(request.user, contest)
    except Refused as refusal:
        return render(request, "elections/no_result.html", context | {"refusal": refusal.message})
    context["rule_warning"] = rule_warning(contest)
    if not contest.is_certified:
        context["preset_warning"] = preset_warning(contest.preset, contest.rules)
    return render(
        request,
        "elections/result.html",
        screen_context(record, results.result_in(record)) | context,
    )


@guard(get=READERS, figures=True)
def district_result(request: SiteRequest, contest: Contest, number: int) -> HttpResponse:
    """`number` counts the districts from 1."""
    _skip_if_shown(request, contest)
    record = subject_of(request, contest).record
    figures, proceedings, j = Figures(results.result_in(record)), record["proceedings"], number - 1
    election, result = figures.election, figures.result
    if not 0 <= j < len(election.districts):
        raise Http404
    district = districts.district_section(figures, proceedings, j, may_split=False)
    margins = {
        cell: elected.margin_sentence(election, margin)
        for cell, margin in substitute_margins(result).items()
        if cell[1] == j and elected.is_counted(election, proceedings, cell)
    }
    context = {
        "contest": contest,
        "proceedings": proceedings,
        "district": district,
        "names": list(enumerate((each.name for each in election.districts), 1)),
        "elected": elected.elected_table(result, proceedings, j),
        "lists": [(table, margins.get(cell)) for cell, table in district["candidates"].items()],
        "failed_checks": districts.checks_table(result, proceedings, district["name"]),
    }
    return render(request, "elections/result/district.html", context)


@guard(get=READERS, figures=True)
def all_elected(request: SiteRequest, contest: Contest) -> HttpResponse:
    _skip_if_shown(request, contest)
    record = subject_of(request, contest).record
    result, proceedings = results.result_in(record), record["proceedings"]
    context = {
        "contest": contest,
        "proceedings": proceedings,
        "has_candidates": bool(result.election.candidates),
        "may_order": result.election.rules.candidate_ties == "lot" and not contest.is_certified,
        "elected": elected.elected_table(result, proceedings),
        "vacancies": elected.vacancy_sentences(result, proceedings),
    }
    return render(request, "elections/result/elected.html", context)


RESULT = "elections/<int:pk>/result/"
urlpatterns = [
    path(RESULT, result, name="election_result"),
    path(RESULT + "elected/", all_elected, name="election_elected"),
    path(RESULT + "districts/<int:number>/", district_result, name="district_result"),
]
