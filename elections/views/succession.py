"""Copying an election, and naming the one before it."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.utils.translation import gettext as _

from elections.forms.succession import CopyForm, SuccessorsForm
from elections.models import Contest
from elections.views.common.guard import ADMINISTRATORS, OFFICERS, SiteRequest, guard
from elections.workflow.changes import access
from elections.workflow.changes.errors import Refused
from elections.workflow.outcome.predecessor import former_parties, save_predecessor
from elections.workflow.preparation.contests import copy_contest


@guard(get=ADMINISTRATORS, post=ADMINISTRATORS)
def copy(request: SiteRequest, contest: Contest) -> HttpResponse:
    form = CopyForm(request.POST or None, initial={"name": contest.name, "purpose": "rehearsal"})
    if not contest.candidates.exists():
        del form.fields["candidates"]
    if form.is_valid():
        values = form.cleaned_data
        try:
            made = copy_contest(
                request.user,
                contest,
                values["name"],
                values["date"],
                candidates=values.get("candidates", False),
                rehearsal=values["purpose"] == "rehearsal",
            )
        except Refused as refusal:
            form.add_error(None, refusal.message)
        else:
            messages.success(request, _("This is the copy. Check its set-up, and give the roles."))
            return redirect("election_setup", made.pk)
    return render(request, "elections/copy.html", {"contest": contest, "form": form})


@guard(get=OFFICERS, post=OFFICERS)
def predecessor(request: SiteRequest, contest: Contest) -> HttpResponse:
    others = [
        each
        for each in access.visible_contests(request.user).exclude(pk=contest.pk)
        if contest.is_rehearsal or not each.is_rehearsal
    ]
    stored = contest.predecessor or {}
    wanted = request.GET.get("previous", str(stored.get("id")))
    previous = next((each for each in others if str(each.pk) == wanted), None)
    context = {"contest": contest, "others": others, "previous": previous}
    try:
        previous = None if "remove" in request.POST else previous
        former = former_parties(request.user, contest, previous) if previous else []
    except Refused as refusal:
        return render(request, "elections/predecessor.html", context | {"refusal": refusal.message})
    chosen = stored["parties"] if previous and stored.get("id") == previous.pk else ()
    form = SuccessorsForm(
        [each["name"] for each in former],
        list(contest.parties.all()),
        {each["name"]: each["party"] for each in chosen},
        request.POST or None,
        initial={"revision": contest.revision},
    )
    if form.is_valid():
        revision = form.cleaned_data["revision"]
        try:
            save_predecessor(request.user, contest, previous, form.successors(), revision)
        except Refused as refusal:
            form.refuse(refusal)
        else:
            messages.success(request, _("The set-up is saved."))
            return redirect("election_setup", contest.pk)
    return render(request, "elections/predecessor.html", context | {"form": form})


urlpatterns = [
    path("elections/<int:pk>/setup/copy/", copy, name="election_copy"),
    path("elections/<int:pk>/setup/predecessor/", predecessor, name="election_predecessor"),
]
