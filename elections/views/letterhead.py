"""The letterhead of an election's report."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.utils.translation import gettext as _

from elections.forms.letterhead import LetterheadForm
from elections.models import Contest
from elections.records import Issuer
from elections.reports.statute import citation
from elections.views.common.guard import OFFICERS, SiteRequest, guard
from elections.workflow.changes.errors import Refused
from elections.workflow.preparation.letterhead import issuer_of, save_letterhead


@guard(get=OFFICERS, post=OFFICERS)
def letterhead(request: SiteRequest, contest: Contest) -> HttpResponse:
    sent = (request.POST, request.FILES) if request.method == "POST" else ()
    form = LetterheadForm(issuer_of(contest) or Issuer(), *sent, revision=contest.revision)
    form.fields["legal_basis"].widget.attrs["placeholder"] = citation(contest.preset)
    if form.is_valid():
        try:
            save_letterhead(request.user, contest, form.issuer(), form.cleaned_data["revision"])
        except Refused as refusal:
            form.refuse(refusal)
        else:
            messages.success(request, _("The letterhead is saved."))
            return redirect("election_letterhead", contest.pk)
    return render(request, "elections/letterhead.html", {"contest": contest, "form": form})


urlpatterns = [path("elections/<int:pk>/setup/letterhead/", letterhead, name="election_letterhead")]
