"""The list of elections, the examples, and deleting an election."""

import json
import re
from dataclasses import replace

from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from allocation import Election
from elections.models import Contest, Role, User
from elections.views.common.guard import ADMINISTRATORS, READERS, SIGNED_IN, SiteRequest, guard
from elections.workflow.changes import access
from elections.workflow.changes.errors import Refused
from elections.workflow.counting import imports
from elections.workflow.preparation import contests

EXAMPLES = settings.RESOURCE_DIR / "fixtures"


@guard(get=SIGNED_IN)
def election_list(request: SiteRequest) -> HttpResponse:
    context = {"contests": access.visible_contests(request.user)}
    return render(request, "elections/list.html", context)


@guard(get=READERS)
def open_election(request: SiteRequest, contest: Contest) -> HttpResponse:
    return redirect(_first_page(request.user, contest), contest.pk)


def _first_page(user: User, contest: Contest) -> str:
    """The page on which this person's work most likely lies."""
    if not (contest.parties.exists() and contest.districts.exists()):
        return "election_setup"
    is_at_work = access.role_of(user, contest) == Role.CLERK and not contest.is_certified
    if is_at_work or access.limits_of(user, contest):
        return "election_board"
    return "election_result"


@guard(post=ADMINISTRATORS)
def example(request: SiteRequest) -> HttpResponse:
    if request.POST.get("example") == "invented":
        file, name = "invented-canton.json", _("Invented canton")
        credit = _("All figures are invented.")
    else:
        file, name = "zurich-2006.json", _("Zurich city parliament 2006")
        credit = _(
            "Figures: City of Zurich, election of 12 February 2006, the eight parties that passed "
            "the quorum."
        )
    words = {"Party": _("Party"), "Commune": _("Commune"), "Candidate": _("Candidate")}
    text = (EXAMPLES / file).read_text("utf-8")
    text = re.sub('(?<=")(Party|Commune|Candidate)(?= )', lambda label: words[label[0]], text)
    election = Election.from_dict(json.loads(text))
    election = replace(election, name=name, language=get_language())
    upload = imports.Upload(election, has_rules=True, credit=credit)
    contest = imports.import_new(request.user, upload)
    note = _("This is your own copy of the example: change or delete it as you like.")
    messages.info(request, f"{note} {credit}")
    return redirect("election_result", contest.pk)


@guard(get=ADMINISTRATORS, post=ADMINISTRATORS)
def delete(request: SiteRequest, contest: Contest) -> HttpResponse:
    if request.method == "POST":
        name = contest.name
        try:
            contests.delete_contest(request.user, contest)
        except Refused as refusal:
            messages.error(request, refusal.message)
        else:
            messages.success(request, _("“%(name)s” was deleted.") % {"name": name})
        return redirect("election_list")
    context = {"contest": contest, "was_certified": contest.versions.exists()}
    return render(request, "elections/delete.html", context)


urlpatterns = [
    path("", election_list, name="election_list"),
    path("elections/example/", example, name="election_example"),
    path("elections/<int:pk>/", open_election, name="election"),
    path("elections/<int:pk>/delete/", delete, name="election_delete"),
]
