"""Entering one district from its paper protocol, with a draft that is saved while one types."""

from contextlib import suppress
from typing import Any

from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils import timezone
from django.utils.translation import gettext as _

from elections.forms.entry import EntryForm, figure_in_words
from elections.models import Contest, District, DistrictState, User
from elections.views.common.guard import OFFICERS, STAFF, SiteRequest, guard
from elections.wording.formatting import format_number, thousands_separator
from elections.workflow.changes import access, drafts
from elections.workflow.changes.errors import Conflict, Implausible, Refused
from elections.workflow.counting import entry
from elections.workflow.counting.turns import dead_end


@guard(get=STAFF, post=STAFF)
def enter(request: SiteRequest, contest: Contest, district_id: int) -> HttpResponse:
    district = get_object_or_404(contest.districts, pk=district_id)
    parties = list(contest.parties.all())
    if request.method == "POST":
        return _submit(request, contest, district, EntryForm(parties, request.POST))
    task = entry.task_for(request.user, contest, district)
    draft = drafts.draft_of(request.user, contest, district)
    if draft and "typed" in draft.content:
        initial = {**draft.content["typed"], "revision": draft.revision}
    else:
        draft, initial = None, {**EntryForm.prefilled(task), "revision": contest.revision}
    form = EntryForm(parties, initial=initial)
    is_stale = draft is not None and drafts.predates_reopening(contest, draft)
    return _page(request, contest, district, task, form, draft=draft, draft_is_stale=is_stale)


def _submit(
    request: SiteRequest, contest: Contest, district: District, form: EntryForm
) -> HttpResponse:
    questions: dict[str, Any] = {}
    form.demand_every_figure()
    if form.is_valid():
        values = form.cleaned_data
        try:
            state = entry.submit_entry(
                request.user,
                contest,
                district,
                form.figures(),
                values["overrule"] or values["revision"],
                values["check_total"],
                request.POST.getlist("accepted"),
            )
        except Implausible as refusal:
            questions = {"warnings": refusal.warnings, "overruled": values["overrule"]}
        except Conflict as conflict:
            questions = {
                "conflict": conflict,
                "clashes": [
                    (clash, figure_in_words(clash.theirs), figure_in_words(clash.yours))
                    for clash in conflict.clashes
                ],
            }
        except Refused as refusal:
            form.refuse(refusal)
        else:
            return _go_on(request, contest, district, state)
    if "revision" in form.cleaned_data:
        with suppress(Refused):
            content = {"typed": form.typed()}
            drafts.save_draft(
                request.user, contest, district, content, form.cleaned_data["revision"], is_new=True
            )
    task = entry.task_for(request.user, contest, district)
    return _page(request, contest, district, task, form, **questions)


def _page(
    request: SiteRequest,
    contest: Contest,
    district: District,
    task: entry.Task,
    form: EntryForm,
    **more: Any,
) -> HttpResponse:
    others = User.objects.filter(is_active=True, drafts__district=district).exclude(
        pk=request.user.pk
    )
    context = {
        "contest": contest,
        "district": district,
        "task": task,
        "form": form,
        "has_typed": form.is_bound or bool(more.get("draft")),
        "others": ", ".join(user.name for user in others.order_by("pk")),
        "is_officer": access.role_of(request.user, contest) in OFFICERS,
        "separator": thousands_separator(),
        "total": _total(form),
        **more,
    }
    return render(request, "districts/entry.html", context)


def _total(form: EntryForm) -> str:
    read = form if form.is_bound else EntryForm(form.parties, form.initial)
    read.is_valid()
    return format_number(read.total())


def _go_on(
    request: SiteRequest, contest: Contest, district: District, state: DistrictState
) -> HttpResponse:
    level = messages.SUCCESS
    if state == DistrictState.DIFFERS:
        level = messages.WARNING
        text = _(
            "%(district)s is saved, but the two entries differ. "
            "Give its protocol to the returning officer, who will settle them."
        )
    elif state == DistrictState.FINAL:
        text = _("%(district)s is saved and final.")
    else:
        text = _("%(district)s is saved. Pass its protocol to another clerk for the second entry.")
    way_out = ""
    if state == DistrictState.ENTERED:
        district.refresh_from_db()
        if way_out := dead_end(contest, district):
            level, text = messages.WARNING, _("%(district)s is saved.")
    messages.add_message(request, level, f"{text % {'district': district}} {way_out}".strip())
    if following := entry.next_district(request.user, contest, after=district):
        return redirect("district_entry", contest.pk, following.pk)
    return redirect("election_board", contest.pk)


@guard(post=STAFF)
def save_draft(request: SiteRequest, contest: Contest, district_id: int) -> HttpResponse:
    """Keep what is typed, and answer with its sum and its faults.

    `page` names one loading of the form and `sequence` counts its requests, so that one which the
    network delayed cannot replace a later one. With `claim`, the district is only marked as taken.
    """
    district = get_object_or_404(contest.districts, pk=district_id)
    form = EntryForm(list(contest.parties.all()), request.POST)
    page, number = request.POST.get("page", "")[:64], request.POST.get("sequence", "0")
    if form.has_error("revision") or not (number.isdecimal() and len(number) < 16):
        return JsonResponse({"error": _("This page is out of date. Load it again.")}, status=400)
    stored = drafts.draft_of(request.user, contest, district)
    before = stored.content if stored else {}
    content: dict[str, Any] = {"page": page, "sequence": int(number)}
    if "claim" in request.POST:
        is_news = "typed" not in before
    else:
        content["typed"] = form.typed()
        is_news = not page or before.get("page") != page or before["sequence"] < int(number)
    revision = form.cleaned_data["revision"]
    if is_news and not drafts.save_draft(request.user, contest, district, content, revision):
        # A page that is still open tries again; one that was just sent no longer listens.
        return JsonResponse(
            {"error": _("The draft is not saved yet. Keep this page open.")}, status=409
        )
    return JsonResponse(
        {
            "time": f"{timezone.localtime():%H:%M:%S}",
            "total": format_number(form.total()),
            "errors": {name: errors[0] for name, errors in form.errors.items()},
        }
    )


@guard(post=STAFF)
def discard_draft(request: SiteRequest, contest: Contest, district_id: int) -> HttpResponse:
    """Drop the draft; with `release`, only the claim of that page, on which nothing was typed."""
    district = get_object_or_404(contest.districts, pk=district_id)
    if (page := request.POST.get("release")) is not None:
        draft = drafts.draft_of(request.user, contest, district)
        if draft and draft.content.get("page") == page and "typed" not in draft.content:
            drafts.discard_draft(request.user, contest, district)
        return HttpResponse(status=204)
    drafts.discard_draft(request.user, contest, district)
    messages.info(request, _("Your draft of %(district)s is discarded.") % {"district": district})
    return redirect("election_board", contest.pk)


DISTRICT = "elections/<int:pk>/districts/<int:district_id>/"
urlpatterns = [
    path(DISTRICT, enter, name="district_entry"),
    path(DISTRICT + "draft/", save_draft, name="district_draft"),
    path(DISTRICT + "discard/", discard_draft, name="district_discard"),
]
