"""Ties. The program never breaks one: it names who is tied, and checks the lot that people drew."""

from collections.abc import Sequence
from math import comb, prod

from allocation.election import Election
from allocation.flow.leeway import Edge, Leeway
from allocation.result import MOST_OUTCOMES_COUNTED, Group, Tie
from allocation.values.fields import refusal
from allocation.values.messages import InvalidInput, Message, _
from allocation.values.parts import Rival


class AnyOf(Leeway):
    """Any `seats` of these rivals are drawn."""

    def __init__(self, rivals: Sequence[Rival], seats: int) -> None:
        source, sink = -1, -2
        edges = []
        for rank, rival in enumerate(rivals):
            flow = int(rank < seats)
            edges += [Edge(source, rank, flow, 1, rival), Edge(rank, sink, flow, 1)]
        super().__init__(edges)

    def count(self, most: int) -> int | None:
        outcomes = comb(len(self.rivals), self.draws)
        return outcomes if outcomes <= most else None


def describe_tie(election: Election, stage: str, leeways: Sequence[Leeway]) -> Tie:
    """The tie with its lot, if the election has one. An invalid lot raises InvalidInput."""
    groups = tuple(
        Group(tuple(sorted(leeway.rivals)), leeway.count(MOST_OUTCOMES_COUNTED))
        for leeway in leeways
    )
    outcomes = prod(group.outcomes or MOST_OUTCOMES_COUNTED + 1 for group in groups)
    between = tuple(sorted(rival for group in groups for rival in group.between))
    if (drawn := election.drawn(stage)) is not None:
        field = f"{lot_field(election, stage)}.drawn"
        check_drawn(election, leeways, drawn, field)
        if len(drawn) != (needed := sum(leeway.draws for leeway in leeways)):
            template = _("The lot is not complete: it has %(found)s of %(needed)s draws.")
            raise refusal(field, template, found=len(drawn), needed=needed)
    counted = outcomes if outcomes <= MOST_OUTCOMES_COUNTED else None
    return Tie(stage, between, counted, groups, drawn)


def check_drawn(
    election: Election, leeways: Sequence[Leeway], drawn: Sequence[Rival], field: str
) -> None:
    """Raise InvalidInput unless these draws are part of some outcome."""
    tied = {rival for leeway in leeways for rival in leeway.rivals}
    for rival in drawn:
        if rival not in tied:
            name = rival_name(election, rival)
            raise refusal(field, _("%(name)s is not part of the tie."), name=name)
    if len(set(drawn)) < len(drawn):
        raise refusal(field, _("This entry is drawn twice."))
    for leeway in leeways:
        if not leeway.allows(drawn):
            members = set(leeway.rivals)
            names = [rival_name(election, c) for c in drawn if c in members]
            template = _("No valid outcome has all of these together: %(names)s.")
            raise refusal(field, template, names=names)


def lot_without_tie(election: Election, stage: str) -> InvalidInput:
    template = _("There is a lot for the stage %(value)s, but no tie at that stage.")
    return refusal(lot_field(election, stage), template, stage)


def lot_field(election: Election, stage: str) -> str:
    return f"lots[{[lot.stage for lot in election.lots].index(stage)}]"


def rival_name(election: Election, rival: Rival) -> Message:
    template = "%(party)s" if rival[1] is None else _("%(party)s in %(district)s")
    return Message(template, **election.names(rival))
