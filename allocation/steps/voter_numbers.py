"""Voter numbers: votes made comparable between districts of different size."""

from fractions import Fraction
from math import lcm
from operator import mul

from allocation.election import Election
from allocation.values.numerals import Number


def list_voter_number(election: Election, votes: Number, district: int) -> Number:
    """What these votes in this district add to their party's voter number."""
    if election.rules.votes_per_voter == "one":
        return votes
    if not (seats := election.districts[district].seats.low):
        return 0
    if election.rules.voter_numbers == "rounded":
        return (2 * votes + seats) // (2 * seats)
    return Fraction(votes, seats)


def voter_numbers(election: Election) -> list[Number]:
    """Each party's voter numbers, summed over the districts."""
    rules = election.rules
    if rules.votes_per_voter == "one":
        return [sum(row) for row in election.counts]
    if rules.voter_numbers == "rounded":
        return [
            sum(list_voter_number(election, votes, j) for j, votes in enumerate(row))
            for row in election.counts
        ]
    seats = [district.seats.low for district in election.districts]
    common = lcm(*filter(None, seats))
    factors = [n and common // n for n in seats]
    return [Fraction(sum(map(mul, row, factors)), common) for row in election.counts]
