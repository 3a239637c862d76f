"""The board: each district's state, who has it, and what the viewer can do next."""

from collections import Counter
from dataclasses import dataclass

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import path, reverse
from django.utils.translation import gettext as _

from elections.models import Contest, District, DistrictState, User
from elections.views.common.guard import OFFICERS, READERS, SiteRequest, guard, is_from_script
from elections.workflow.changes import access
from elections.workflow.counting import entry
from elections.workflow.counting.turns import Team, Turn
from elections.workflow.outcome import certification

TONES = {
    DistrictState.EMPTY: "",
    DistrictState.PARTIAL: "warning",
    DistrictState.COUNTING: "warning",
    DistrictState.ENTERED: "info",
    DistrictState.DIFFERS: "error",
    DistrictState.FINAL: "success",
}


@dataclass(frozen=True)
class Line:
    """A district as one person finds it on the board."""

    row: entry.BoardRow
    task: str
    is_mine: bool
    may_settle: bool
    turn: Turn

    @property
    def district(self) -> District:
        return self.row.district

    @property
    def tone(self) -> str:
        return TONES[DistrictState(self.district.state)]

    @property
    def action(self) -> str:
        if self.may_settle:
            return _("Settle differences")
        if self.is_mine:
            return _("See your draft") if self.task == "none" else _("Continue")
        return {"first": _("Enter votes"), "second": _("Second entry"), "amend": _("Change")}.get(
            self.task, ""
        )

    @property
    def url(self) -> str:
        route = "district_differences" if self.may_settle else "district_entry"
        return reverse(route, args=[self.district.contest_id, self.district.pk])


def _lines(user: User, contest: Contest, team: Team) -> list[Line]:
    role = access.role_of(user, contest)
    mine = set(contest.drafts.filter(user=user).values_list("district", flat=True))
    return [
        Line(
            row,
            entry.task_of(user, role, contest, row.district).kind,
            row.district.pk in mine,
            role in OFFICERS and row.district.state == DistrictState.DIFFERS,
            team.turn_in(row.district),
        )
        for row in entry.board(contest)
    ]


@guard(get=READERS)
def board(request: SiteRequest, contest: Contest) -> HttpResponse:
    team = Team(contest)
    lines = _lines(request.user, contest, team)
    stuck = [line.district for line in lines if line.turn.is_stuck]
    states = Counter(line.district.state for line in lines)
    following = entry.next_district(request.user, contest)
    context = {
        "contest": contest,
        "lines": lines,
        "final": states[DistrictState.FINAL],
        "tally": [(state.label, TONES[state], states[state]) for state in TONES if states[state]],
        "is_set_up": bool(lines) and contest.parties.exists(),
        "is_officer": access.role_of(request.user, contest) in OFFICERS,
        "may_confirm": certification.may_confirm(request.user, contest),
        "to_settle": next((line for line in lines if line.may_settle), None),
        "to_enter": next((line for line in lines if line.district == following), None),
        "way_out": stuck and team.way_out(stuck),
        "turn_to_certify": team.turn_to_certify(),
        "awaits_second": bool(states[DistrictState.ENTERED]),
    }
    template = "board_update" if is_from_script(request) else "board"
    return render(request, f"districts/{template}.html", context)


urlpatterns = [path("elections/<int:pk>/board/", board, name="election_board")]
