"""Creating an election and changing its set-up."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.utils.translation import get_language_from_request
from django.utils.translation import gettext as _

from allocation.presets import PRESETS
from allocation.rules import Rules
from allocation.values.fields import MAX_PARTIES
from elections.forms.rules import rule_values
from elections.forms.setup import SetupForm
from elections.forms.setup_rows import Bound, Line
from elections.models import Contest
from elections.reports import chart, colours
from elections.reports.lettering import lettering_warnings
from elections.reports.statute import district_notes
from elections.views.common.guard import ADMINISTRATORS, OFFICERS, READERS, SiteRequest, guard
from elections.wording import rule_texts
from elections.workflow.changes import access
from elections.workflow.changes.errors import Conflict, Refused
from elections.workflow.changes.lines import Lines
from elections.workflow.counting.plausibility import rule_warning
from elections.workflow.outcome import snapshot
from elections.workflow.preparation import contests
from elections.workflow.preparation.setup import Setup, assemble, save_setup


@dataclass(frozen=True)
class Loss:
    """The figures that would go with the removed parties and districts."""

    names: list[str]
    figures: int
    # Sent back to confirm this loss, and no other.
    token: str


@guard(get=ADMINISTRATORS, post=ADMINISTRATORS)
def new(request: SiteRequest) -> HttpResponse:
    blank = Setup("", language=get_language_from_request(request))
    form = SetupForm(blank, 0, request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            contest = contests.create_contest(request.user, form.setup)
        except Refused as refusal:
            form.add_refusal(refusal)
        else:
            _warn(request, contest, form.setup)
            if form.setup.parties and form.setup.districts:
                messages.success(request, _("The election is set up. Next, enter the votes."))
                return redirect("election_grid", contest.pk)
            messages.success(request, _("Saved. The election still needs parties and districts."))
            return redirect("election_setup", contest.pk)
    return render(request, "elections/new.html", _form_context(form))


@guard(get=READERS, post=OFFICERS)
def setup(request: SiteRequest, contest: Contest) -> HttpResponse:
    now = snapshot.take(contest)
    is_post = request.method == "POST"
    is_officer = access.role_of(request.user, contest) in OFFICERS
    if not is_post and (contest.is_certified or not is_officer):
        return render(request, "elections/setup_summary.html", _summary(now))
    stored = assemble(now.contest, now.parties, now.districts)
    form = SetupForm(stored, now.contest.revision, request.POST.copy() if is_post else None)
    context: dict[str, Any] = {
        "contest": contest,
        "has_lots": any(not lot.is_void for lot in now.lots),
    }
    if form.is_valid():
        obstacle = _save(request, now, form)
        if obstacle is None:
            messages.success(request, _("The set-up is saved."))
            _warn(request, contest, form.setup)
            if context["has_lots"] and not contest.has_standing_lots:
                text = _("This change made the lots void. If a tie remains, it is drawn again.")
                messages.warning(request, text)
            return redirect("election_setup", contest.pk)
        context |= obstacle
    _count_figures(form, now)
    context |= _roster_sizes(now)
    context["preset_warning"] = rule_texts.preset_warning(stored.preset, stored.rules)
    return render(request, "elections/setup.html", context | _form_context(form))


def _warn(request: SiteRequest, contest: Contest, saved: Setup) -> None:
    names = [saved.name, *(line.name for line in saved.parties), *(x.name for x in saved.districts)]
    election = snapshot.take(contest).election
    notes = district_notes(election, saved.preset, set()) if election else []
    for warning in filter(None, [rule_warning(contest), *notes, *lettering_warnings(names)]):
        messages.warning(request, warning)


def _save(request: SiteRequest, now: snapshot.Snapshot, form: SetupForm) -> dict[str, Any] | None:
    """None once it is saved; otherwise what the page must show."""
    loss = _loss(now, form.setup)
    if loss.figures and request.POST.get("confirm_loss") != loss.token:
        return {"loss": loss}
    try:
        save_setup(request.user, now.contest, form.setup, form.cleaned_data["revision"])
    except Conflict as conflict:
        # Once the person has seen the other changes, saving again overrules them.
        form.data["revision"] = conflict.revision  # type: ignore[index]
        return {"conflict": conflict}
    except Refused as refusal:
        form.add_refusal(refusal)
        return {}
    return None


def _loss(now: snapshot.Snapshot, setup: Setup) -> Loss:
    kept_parties = {party.id for party in setup.parties}
    kept_districts = {district.id for district in setup.districts}
    parties = [party for party in now.parties if party.pk not in kept_parties]
    districts = [district for district in now.districts if district.pk not in kept_districts]
    figures = sum(
        district not in kept_districts or (party is not None and party not in kept_parties)
        for party, district in _figures(now)
    )
    names = [party.name for party in parties] + [district.name for district in districts]
    keys = [party.audit_key for party in parties] + [district.audit_key for district in districts]
    return Loss(names, figures, " ".join([*keys, str(figures)]))


def _figures(now: snapshot.Snapshot) -> list[tuple[int | None, int]]:
    """The ids of the party, if there is one, and the district of every entered figure."""
    return [
        (line.party.pk if line.party else None, protocol.home.pk)
        for protocol in now.protocols
        for line in Lines(protocol, now.parties).all
        if line.key in protocol.figures
    ]


def _roster_sizes(now: snapshot.Snapshot) -> dict[str, int]:
    return {
        "has_communes": sum(len(district.own_communes) for district in now.districts),
        "has_candidates": sum(len(district.own_candidates) for district in now.districts),
    }


def _count_figures(form: SetupForm, now: snapshot.Snapshot) -> None:
    figures = _figures(now)
    by_party, by_district = (Counter(str(each[side]) for each in figures) for side in (0, 1))
    for lines, counts in ((form.parties, by_party), (form.districts, by_district)):
        for line in lines:
            line.figures = counts.get(line.key, 0)


def rules_context() -> dict[str, Any]:
    """What the choice of rules shows besides its form."""
    return {
        "presets": [
            {
                "name": name,
                "preset": preset,
                "sentences": rule_texts.preset_sentences(name),
                "of_candidates": rule_texts.CANDIDATE_TIES[
                    Rules.from_dict(preset.rules).candidate_ties
                ],
            }
            for name, preset in PRESETS.items()
        ],
        "preset_values": {name: rule_values(preset.rules) for name, preset in PRESETS.items()},
        "method_sentences": rule_texts.METHOD_SENTENCES,
    }


def _form_context(form: SetupForm) -> dict[str, Any]:
    palette = [colours.default_colour(position) for position in range(MAX_PARTIES)]
    return {
        "form": form,
        "blank_line": Line("new", colour=palette[0]),
        "blank_bound": Bound("", ""),
        "script_data": {"colours": palette, "usual": colours.USUAL_COLOURS},
        **rules_context(),
    }


def _summary(now: snapshot.Snapshot) -> dict[str, Any]:
    contest, election = now.contest, now.election
    if election is None:
        return {"contest": contest}
    swatches = map(chart.swatch, colours.party_colours(election))
    return {
        "contest": contest,
        "election": election,
        **_roster_sizes(now),
        "preset": PRESETS.get(rule_texts.preset_in_force(contest.preset, contest.rules)),
        "sentences": rule_texts.rule_sentences(election),
        "parties": [
            (swatch, party.name, party.seats and rule_texts.span_text(party.seats))
            for swatch, party in zip(swatches, election.parties, strict=True)
        ],
        "districts": [(each.name, rule_texts.span_text(each.seats)) for each in election.districts],
        "bounds": [
            (election.names((bound.party, bound.district)), rule_texts.span_text(bound.seats))
            for bound in election.list_bounds
        ],
    }


urlpatterns = [
    path("elections/new/", new, name="election_new"),
    path("elections/<int:pk>/setup/", setup, name="election_setup"),
]
