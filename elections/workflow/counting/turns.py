"""Who can take the next step in a district or the certification, or what to do if nobody can."""

from dataclasses import dataclass
from itertools import islice

from django.db.models import Q
from django.utils.translation import gettext as _

from elections.models import Contest, DistrictState, Protocol, Role, User
from elections.wording.formatting import enumeration
from elections.workflow.changes import access
from elections.workflow.counting.entry import awaits_communes, task_of

MOST_NAMED = 3


@dataclass(frozen=True)
class Turn:
    """`step` is empty if nothing is owed."""

    step: str = ""
    people: tuple[str, ...] = ()

    @property
    def is_stuck(self) -> bool:
        return bool(self.step) and not self.people

    def __str__(self) -> str:
        names = [*self.people[:MOST_NAMED], *["…"] * (len(self.people) > MOST_NAMED)]
        people = ", ".join(names) or _("nobody can")
        return self.step and f"{self.step}: {people}"


class Team:
    """The people who may sign in and work on an election."""

    def __init__(self, contest: Contest) -> None:
        self.contest = contest
        grants = list(contest.grants.values_list("user_id", "role", "limits"))
        held = {user: role for user, role, _limits in grants}
        self.limits = {user: set(limits) for user, _role, limits in grants}
        people = User.objects.filter(Q(pk__in=held) | Q(is_administrator=True), is_active=True)
        # Administrators last: they can do most things, but are seldom the ones to ask.
        self.roles = {
            person: Role.ADMINISTRATOR if person.is_administrator else Role(held[person.pk])
            for person in people.order_by("is_administrator", "username")
        }

    def _names(self, roles: frozenset[Role], without: tuple[int, ...] = ()) -> tuple[str, ...]:
        return tuple(
            person.name
            for person, role in self.roles.items()
            if role in roles and person.pk not in without
        )

    def turn_in(self, protocol: Protocol) -> Turn:
        is_done = self.contest.is_certified or protocol.state == DistrictState.FINAL
        if is_done or awaits_communes(protocol):
            return Turn()
        if protocol.state == DistrictState.DIFFERS:
            return Turn(_("Settle differences"), self._names(access.OFFICERS))
        if protocol.state == DistrictState.ENTERED:
            seconds = (
                person.name
                for person, role in self.roles.items()
                if access.is_within(self.limits.get(person.pk, ()), protocol)
                and task_of(person, role, self.contest, protocol).kind == "second"
            )
            return Turn(_("Second entry"), tuple(islice(seconds, MOST_NAMED + 1)))
        own = (p.name for p in self.roles if protocol.audit_key in self.limits.get(p.pk, ()))
        return Turn(_("Enter votes"), tuple(own) or (_("any clerk or returning officer"),))

    def turn_to_certify(self) -> Turn:
        """Once all districts are final."""
        if proposal := self.contest.proposal:
            limited = (user for user, limits in self.limits.items() if limits)
            people = self._names(access.STAFF, (proposal["user"], *limited))
            return Turn(_("Confirm the certification"), people)
        return Turn(_("Certify the result"), self._names(access.OFFICERS))

    def way_out(self, stuck: list[Protocol]) -> str:
        """For districts whose second entry nobody may make."""
        if Role.CLERK in self.roles.values():
            advice = _(
                "Nobody can make the second entry of %(districts)s, because every clerk had a hand "
                "in the first or is limited to other communes. A returning officer must make "
                "another person a clerk, or reopen it so that both entries are made afresh."
            )
        else:
            advice = _(
                "Nobody can make the second entry of %(districts)s, because only clerks do and "
                "this election has none. A returning officer must make someone a clerk."
            )
        return advice % {"districts": enumeration([district.name for district in stuck])}


def dead_end(contest: Contest, protocol: Protocol) -> str:
    """What to do if nobody can go on with this protocol; otherwise empty."""
    team = Team(contest)
    return team.way_out([protocol]) if team.turn_in(protocol).is_stuck else ""
