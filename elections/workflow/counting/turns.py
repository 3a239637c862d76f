"""Who can take the next step in a district or the certification, or what to do if nobody can."""

from dataclasses import dataclass

from django.db.models import Q
from django.utils.translation import gettext as _

from elections.models import Contest, District, DistrictState, Role, User
from elections.wording.formatting import enumeration
from elections.workflow.changes import access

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
        held = dict(contest.grants.values_list("user_id", "role"))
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

    def turn_in(self, district: District) -> Turn:
        if self.contest.is_certified or district.state == DistrictState.FINAL:
            return Turn()
        if district.state == DistrictState.DIFFERS:
            return Turn(_("Settle differences"), self._names(access.OFFICERS))
        if district.state == DistrictState.ENTERED:
            authors = tuple(act["user"] for act in district.entered)
            return Turn(_("Second entry"), self._names(frozenset({Role.CLERK}), authors))
        return Turn(_("Enter votes"), (_("any clerk or returning officer"),))

    def turn_to_certify(self) -> Turn:
        """Once all districts are final."""
        if proposal := self.contest.proposal:
            people = self._names(access.STAFF, (proposal["user"],))
            return Turn(_("Confirm the certification"), people)
        return Turn(_("Certify the result"), self._names(access.OFFICERS))

    def way_out(self, stuck: list[District]) -> str:
        """For districts whose second entry nobody may make."""
        if Role.CLERK in self.roles.values():
            advice = _(
                "Nobody can make the second entry of %(districts)s, because every clerk had a hand "
                "in the first. A returning officer must make another person a clerk, or reopen the "
                "district so that both entries are made afresh."
            )
        else:
            advice = _(
                "Nobody can make the second entry of %(districts)s, because only clerks do and "
                "this election has none. A returning officer must make someone a clerk."
            )
        return advice % {"districts": enumeration([district.name for district in stuck])}


def dead_end(contest: Contest, district: District) -> str:
    """What to do if nobody can go on with this district; otherwise empty."""
    team = Team(contest)
    return team.way_out([district]) if team.turn_in(district).is_stuck else ""
