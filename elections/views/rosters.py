"""The set-up's communes and candidates: adding a list of them, and correcting one district's."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils.translation import gettext as _

from allocation.rules import Rules
from elections.forms.decisions import DecisionForm
from elections.forms.rosters import MemberRow, RosterForm, members_of, posted_members
from elections.models import Contest, districts_of
from elections.reports.lettering import lettering_warnings
from elections.views.common.guard import OFFICERS, READERS, SiteRequest, guard
from elections.wording.formatting import enumeration, format_number
from elections.wording.rule_texts import CANDIDATE_TIES
from elections.workflow.changes import access
from elections.workflow.changes.errors import Refused
from elections.workflow.preparation import rosters


def _frame(request: SiteRequest, contest: Contest, kind: str) -> dict[str, Any]:
    is_officer = access.role_of(request.user, contest) in OFFICERS
    return {
        "contest": contest,
        "is_candidates": kind == "candidates",
        "title": _("Candidates") if kind == "candidates" else _("Communes"),
        "overview_route": f"election_{kind}",
        "district_route": f"district_{kind}",
        "may_edit": is_officer and not contest.is_certified,
        "has_lots": is_officer and contest.has_standing_lots,
    }


@guard(get=READERS, post=OFFICERS)
def overview(request: SiteRequest, contest: Contest, kind: str) -> HttpResponse:
    districts, context = districts_of(contest, light=True), _frame(request, contest, kind)
    data = (request.POST, request.FILES) if request.method == "POST" else ()
    parties = list(contest.parties.all())
    form = RosterForm(kind, parties, districts, *data, initial={"revision": contest.revision})
    if form.is_valid():
        revision, loss = form.cleaned_data["revision"], request.POST.get("confirm_loss", "")
        try:
            new, known = rosters.add_to_roster(
                request.user, contest, kind, form.roster, revision, loss
            )
        except rosters.WouldDelete as deletion:
            context["loss"] = deletion
        except Refused as refusal:
            form.refuse(refusal)
        else:
            counts = {"new": format_number(len(new)), "known": format_number(known)}
            messages.success(request, _("Saved. New: %(new)s. Known already: %(known)s.") % counts)
            if new and known:
                sentence = _(
                    "These were added: %(names)s. If one is only another spelling, remove it on "
                    "its district’s page, and correct the name there."
                )
                messages.warning(request, sentence % {"names": enumeration(new)})
            texts = [
                [each.name, each.details] for members in form.roster.values() for each in members
            ]
            for warning in form.warnings + lettering_warnings(texts):
                messages.warning(request, warning)
            return redirect(request.path)
    rows = [(district, rosters.rows_of(district, kind)) for district in districts]
    context |= {
        "form": form,
        "rows": rows,
        "total": sum(len(members) for _district, members in rows),
        "example": {"district": next(iter(districts), ""), "party": next(iter(parties), "")},
        "tie_rule": CANDIDATE_TIES[Rules.from_dict(contest.rules).candidate_ties],
    }
    return render(request, "elections/rosters/overview.html", context)


@guard(get=READERS, post=OFFICERS)
def of_district(
    request: SiteRequest, contest: Contest, district_id: int, kind: str
) -> HttpResponse:
    district = get_object_or_404(contest.districts, pk=district_id)
    context = _frame(request, contest, kind)
    form = DecisionForm(request.POST or None, initial={"revision": contest.revision})
    rows = posted_members(request.POST) or list(map(MemberRow.of, rosters.rows_of(district, kind)))
    if form.is_valid():
        revision, loss = form.cleaned_data["revision"], request.POST.get("confirm_loss", "")
        try:
            rosters.save_roster(
                request.user, contest, kind, {district.pk: members_of(rows)}, revision, loss
            )
        except rosters.WouldDelete as deletion:
            context["loss"] = deletion
        except Refused as refusal:
            form.refuse(refusal)
            if form.conflict:  # These rows would undo the other change.
                rows = list(map(MemberRow.of, rosters.rows_of(district, kind)))
        else:
            messages.success(request, _("The set-up is saved."))
            for warning in lettering_warnings([[row.name, row.details] for row in rows]):
                messages.warning(request, warning)
            return redirect(request.path)
    lists = (
        {str(party.pk): party for party in contest.parties.all()}
        if kind == "candidates"
        else {"": ""}
    )
    groups = [(party, [row for row in rows if row.party == pk]) for pk, party in lists.items()]
    context |= {"form": form, "district": district, "groups": [each for each in groups if each[1]]}
    return render(request, "elections/rosters/district.html", context)


urlpatterns = [
    pattern
    for kind in ("communes", "candidates")
    for start, extra in [(f"elections/<int:pk>/setup/{kind}/", {"kind": kind})]
    for pattern in (
        path(start, overview, extra, name=f"election_{kind}"),
        path(start + "<int:district_id>/", of_district, extra, name=f"district_{kind}"),
    )
]
