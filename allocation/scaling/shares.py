"""The fair shares of an election: the seats each list would have if seats could be divided."""

from fractions import Fraction

from allocation.result import Result
from allocation.scaling.fitting import Fit, fit
from allocation.scaling.table import Table
from allocation.values.fields import Span


def fair_shares(result: Result, *, epsilon: Fraction | float | str | None = None) -> Fit:
    """Scale the votes to the seats of the parties and of the districts.

    Whatever takes no part in the lower apportionment has no share. Guarantees and other bounds on
    lists are rules for whole seats, so they are left out. A party in an open tie may have anything
    between its two possible totals.
    """
    election, parties = result.election, party_totals(result)
    if parties is None:
        return Fit("none")
    districts = [district.seats for district in election.districts]
    barred = {(b.party, b.district) for b in election.list_bounds if b.seats.high == 0}
    weights = [
        [
            0 if parties[i].high == 0 or districts[j].high == 0 or (i, j) in barred else count
            for j, count in enumerate(row)
        ]
        for i, row in enumerate(election.counts)
    ]
    rows, columns = ([span.to_value() for span in side] for side in (parties, districts))
    table = Table(weights, rows, columns, election.total_seats, name=election.name)
    return fit(table, epsilon=epsilon)


def party_totals(result: Result) -> list[Span] | None:
    """The parties' seats before the lower apportionment; None if the upper one has no result."""
    if result.election.party_seats_given:
        return [party.seats or Span() for party in result.election.parties]
    if result.upper is None:
        return None
    tie = result.open_tie
    tied = {party for party, _district in tie.between} if tie and tie.stage == "parties" else set()
    return [Span(seats, seats + (i in tied)) for i, seats in enumerate(result.upper.seats)]
