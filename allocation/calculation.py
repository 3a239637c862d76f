"""The steps of the statute, in order."""

from collections.abc import Sequence
from dataclasses import replace

from allocation.election import Election
from allocation.flow.leeway import Leeway
from allocation.flow.network import Floats
from allocation.result import Conflict, Result, Upper
from allocation.steps.candidates import elect
from allocation.steps.conflicts import Side, find_conflict
from allocation.steps.explanations import explain_conflict
from allocation.steps.lower import Lower, apportion
from allocation.steps.problem import Problem
from allocation.steps.protocols import check_protocols
from allocation.steps.quorum import excluded_parties
from allocation.steps.ties import AnyOf, describe_tie, lot_without_tie
from allocation.steps.upper import share_seats
from allocation.steps.voter_numbers import voter_numbers
from allocation.steps.winners import district_winners, fewest_waivers
from allocation.values.parts import Cell, Rival


def allocate(election: Election) -> Result:
    """The seats and the elected, or the tie or the contradiction that stands in their way.

    Raises InvalidInput for a lot that has no tie or is not one of its outcomes.
    """
    return check_protocols(elect(Calculation(election).result))


class Calculation:
    """One run through the steps that give seats. `leeways` keeps each tie's outcomes, by stage.

    `start`, the log potentials of a similar election, only saves time.
    """

    def __init__(self, election: Election, start: Floats | None = None) -> None:
        self.election, self._start = election, start
        self.result = Result(election)
        self.leeways: dict[str, Sequence[Leeway]] = {}
        self.lower: Lower | None = None
        problem = self._upper_apportionment()
        problem = problem and self._guarantees(problem)
        if problem:
            self._lower_apportionment(problem)
        for lot in election.lots:
            if lot.stage not in self.leeways:
                raise lot_without_tie(election, lot.stage)

    def _upper_apportionment(self) -> Problem | None:
        election = self.election
        if election.party_seats_given:
            return Problem.of(election)
        weights = voter_numbers(election)
        excluded = excluded_parties(election, weights)
        for party in excluded:
            weights[party] = 0
        shares = share_seats(weights, election.total_seats, election.rules.method_for_parties)
        if shares is None:
            self.result = Result(election, excluded)
            self._contradiction((tuple(i for i, weight in enumerate(weights) if weight), ()))
            return None
        seats, left = list(shares.seats), election.total_seats - sum(shares.seats)
        drawn = self._lot(
            "parties", [AnyOf([(i, None) for i in shares.tied], left)] if left else []
        )
        for party, _district in drawn or ():
            seats[party] += 1
        upper = Upper(tuple(seats), shares.divisor)
        self.result = Result(election, excluded, upper, ties=self.result.ties)
        return None if drawn is None else Problem.of(election, seats)

    def _guarantees(self, problem: Problem) -> Problem | None:
        strongest = district_winners(self.election, self.result.excluded)
        winners, districts = strongest.guaranteed, self.election.districts
        # No lot can mend a contradiction, so that comes first.
        if strongest.by_lot and find_conflict(problem) is None:
            groups: Sequence[Leeway] = [
                AnyOf([(i, j) for i in leaders], districts[j].seats.low)
                for j, leaders in strongest.by_lot.items()
            ]
            if self._lot("winners", groups) is None:
                return None
        if winners and find_conflict(guaranteed := problem.guaranteeing(winners)) is None:
            return guaranteed
        if (side := find_conflict(problem)) is not None:
            self._contradiction(side)
            return None
        if not winners:
            return problem
        waived, groups = fewest_waivers(problem, winners)
        drawn = self._lot("waiver", groups)
        waived += _cells(drawn or ())
        self.result = replace(self.result, waived=tuple(sorted(waived)))
        return None if drawn is None else problem.guaranteeing(sorted(set(winners) - set(waived)))

    def _lower_apportionment(self, problem: Problem) -> None:
        lower = self.lower = apportion(problem, self._start)
        seats = lower.certain.tolist()
        for party, district in _cells(self._lot("lists", lower.groups) or ()):
            seats[party][district] += 1
        self.result = replace(self.result, seats=tuple(map(tuple, seats)), divisors=lower.divisors)

    def _lot(self, stage: str, groups: Sequence[Leeway]) -> tuple[Rival, ...] | None:
        """Record the tie, if there is one. Returns what was drawn, or None while a lot is owed."""
        if not groups:
            return ()
        tie = describe_tie(self.election, stage, groups)
        self.leeways[stage] = groups
        self.result = replace(self.result, ties=(*self.result.ties, tie))
        return tie.drawn

    def _contradiction(self, side: Side) -> None:
        unexplained = replace(self.result, conflict=Conflict(*side, message=""))
        message = " ".join(map(str, explain_conflict(self.election, unexplained)))
        self.result = replace(self.result, conflict=Conflict(*side, message))


def _cells(rivals: Sequence[Rival]) -> list[Cell]:
    return [(party, district) for party, district in rivals if district is not None]
