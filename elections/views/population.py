"""Taking the districts' seats from their populations."""

import hashlib

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.utils.translation import gettext as _

from allocation import apportion
from allocation.presets import PRESETS
from elections.forms.population import PopulationForm
from elections.models import Contest
from elections.reports.population import calculation_sentences, calculation_table, obstacle
from elections.views.common.guard import OFFICERS, SiteRequest, guard
from elections.workflow.changes.errors import Refused
from elections.workflow.preparation.setup import save_district_seats


@guard(get=OFFICERS, post=OFFICERS)
def population(request: SiteRequest, contest: Contest) -> HttpResponse:
    form = PopulationForm(request.POST or None, initial=_initial(contest))
    context: dict[str, object] = {"contest": contest, "form": form}
    if form.is_valid():
        result = apportion(form.population)
        shown = hashlib.sha256(ascii(form.population).encode()).hexdigest()
        # Only what the page has shown is taken: the fields may have been changed since.
        if result.status == "unique" and request.POST.get("take") == shown:
            seats = dict(zip(form.population.districts, result.seats or (), strict=True))
            try:
                save_district_seats(request.user, contest, seats, form.cleaned_data["revision"])
            except Refused as refusal:
                form.refuse(refusal)
            else:
                messages.success(request, _("The districts have their seats."))
                return redirect("election_setup", contest.pk)
        context |= {
            "table": calculation_table(result),
            "sentences": calculation_sentences(result),
            "obstacle": obstacle(result),
            "shown": shown,
        }
    return render(request, "elections/population.html", context)


def _initial(contest: Contest) -> dict[str, object]:
    districts = list(contest.districts.all())
    preset = PRESETS.get(contest.preset)
    method, minimum = (preset and preset.population) or ("", 0)
    fixed = sum(each.seats for each in districts if isinstance(each.seats, int))
    return {
        "revision": contest.revision,
        "populations": "".join(f"{each.name}; \n" for each in districts),
        "total_seats": contest.total_seats or fixed or None,
        "method": method,
        "minimum": minimum,
    }


urlpatterns = [path("elections/<int:pk>/setup/population/", population, name="election_population")]
