"""The board: each protocol's state, who has it, and what the viewer can do next."""

from collections import Counter
from dataclasses import dataclass

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import path
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from elections.models import Commune, Contest, District, DistrictState, Protocol, User
from elections.views.common.guard import OFFICERS, READERS, SiteRequest, guard, is_from_script
from elections.views.common.protocols import address
from elections.workflow.changes import access
from elections.workflow.counting import entry
from elections.workflow.counting.turns import Team, Turn
from elections.workflow.outcome import certification

ACTIONS = {
    "first": gettext_lazy("Enter votes"),
    "second": gettext_lazy("Second entry"),
    "amend": gettext_lazy("Change"),
}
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
    """A district or commune as one person finds it on the board."""

    row: entry.BoardRow
    task: str
    is_mine: bool
    is_officer: bool
    turn: Turn

    @property
    def protocol(self) -> Protocol:
        return self.row.protocol

    @property
    def state(self) -> DistrictState:
        return DistrictState(self.protocol.state)

    @property
    def tone(self) -> str:
        return TONES[self.state]

    @property
    def may_settle(self) -> bool:
        return self.is_officer and self.state == DistrictState.DIFFERS

    @property
    def action(self) -> str:
        if self.may_settle:
            return _("Settle differences")
        if self.is_mine:
            return _("See your draft") if self.task == "none" else _("Continue")
        return str(ACTIONS.get(self.task, ""))

    @property
    def url(self) -> str:
        return address(self.protocol, "differences" if self.may_settle else "entry")

    @property
    def reopen_url(self) -> str:
        may_reopen = self.is_officer and self.state != DistrictState.EMPTY
        return address(self.protocol, "reopen") if may_reopen else ""

    @property
    def id(self) -> str:
        return f"{'c' * isinstance(self.protocol, Commune)}{self.protocol.pk}"


@dataclass(frozen=True)
class Group:
    """A district with the protocols that make it up."""

    district: District
    lines: list[Line]

    @property
    def final(self) -> int:
        return sum(line.state == DistrictState.FINAL for line in self.lines)

    @property
    def has_heading(self) -> bool:
        names = [line.protocol.name for line in self.lines]
        return self.district.has_communes and (
            names != [self.district.name] or self.district.counting
        )


def _groups(user: User, contest: Contest, team: Team) -> list[Group]:
    role, limits = access.role_of(user, contest), access.limits_of(user, contest)
    mine = set(contest.drafts.filter(user=user).values_list("form", flat=True))
    is_officer = role in OFFICERS and not contest.is_certified
    groups: dict[int, Group] = {}
    for row in entry.board(contest):
        protocol = row.protocol
        if access.is_within(limits, protocol):
            task = entry.task_of(user, role, contest, protocol).kind
            line = Line(row, task, protocol.audit_key in mine, is_officer, team.turn_in(protocol))
            groups.setdefault(protocol.home.pk, Group(protocol.home, [])).lines.append(line)
    return list(groups.values())


@guard(get=READERS)
def board(request: SiteRequest, contest: Contest) -> HttpResponse:
    team = Team(contest)
    groups = _groups(request.user, contest, team)
    lines = [line for group in groups for line in group.lines]
    stuck = [line.protocol for line in lines if line.turn.is_stuck]
    states = Counter(line.state for line in lines)
    following = entry.next_protocol(request.user, contest)
    is_limited = bool(access.limits_of(request.user, contest))
    context = {
        "contest": contest,
        "groups": groups,
        "lines": lines,
        "has_communes": any(group.district.has_communes for group in groups),
        "is_limited": is_limited,
        "final": states[DistrictState.FINAL],
        "is_complete": not is_limited
        and all(group.district.state == DistrictState.FINAL for group in groups),
        "tally": [(state.label, TONES[state], states[state]) for state in TONES if states[state]],
        "is_set_up": (is_limited or bool(lines)) and contest.parties.exists(),
        "is_officer": access.role_of(request.user, contest) in OFFICERS,
        "may_confirm": certification.may_confirm(request.user, contest),
        "to_settle": next((line for line in lines if line.may_settle), None),
        "to_enter": next((line for line in lines if line.protocol == following), None),
        "way_out": stuck and team.way_out(stuck),
        "turn_to_certify": team.turn_to_certify(),
        "awaits_second": bool(states[DistrictState.ENTERED]),
    }
    template = "board_update" if is_from_script(request) else "board"
    return render(request, f"districts/{template}.html", context)


urlpatterns = [path("elections/<int:pk>/board/", board, name="election_board")]
