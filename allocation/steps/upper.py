"""The upper apportionment: one body's seats, shared by a single divisor."""

import heapq
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import lcm

from allocation.values.divisors import Divisor, shortest_decimal
from allocation.values.methods import Method
from allocation.values.numerals import Number


@dataclass(frozen=True)
class Shares:
    """The certain `seats`. The rest go, one each, to some of those in `tied`."""

    seats: tuple[int, ...]
    tied: tuple[int, ...]
    divisor: Divisor


def share_seats(weights: Sequence[Number], total: int, method: Method) -> Shares | None:
    """None if nobody has any weight, or if the method owes more first seats than there are."""
    unit = lcm(*(weight.denominator for weight in weights))
    whole = {i: w.numerator * (unit // w.denominator) for i, w in enumerate(weights) if w}
    if not whole or (method.seats_every_list and len(whole) > total):
        return None
    power, everyone = method.power, sum(whole.values())
    raised = {i: weight**power for i, weight in whole.items()}

    def price(i: int, seats: int) -> Fraction:
        """The reciprocal of the divisor at which party i gets one more than `seats`."""
        numerator, denominator = method.signpost_ratio(seats)
        return Fraction(numerator, denominator * raised[i])

    # Rounding the exact quotas misses the total by less than one seat per party.
    seats = [0] * len(weights)
    for i in whole:
        seats[i] = method.roundings(raised[i] * max(total, 1) ** power, everyone**power)[0]
    surplus = sum(seats) - total
    if surplus > 0:
        dearest = [(-price(i, seats[i] - 1), i) for i in whole if seats[i]]
        heapq.heapify(dearest)
        for _seat in range(surplus):
            _price, i = heapq.heappop(dearest)
            seats[i] -= 1
            if seats[i]:
                heapq.heappush(dearest, (-price(i, seats[i] - 1), i))
    cheapest = [(price(i, seats[i]), i) for i in whole]
    heapq.heapify(cheapest)
    for _seat in range(-surplus):
        i = cheapest[0][1]
        seats[i] += 1
        heapq.heapreplace(cheapest, (price(i, seats[i]), i))

    refused = cheapest[0][0]
    paid = {i: price(i, seats[i] - 1) for i in whole if seats[i]}
    highest = max(paid.values(), default=Fraction())
    lowest_divisor = 1 / (refused * unit**power)
    if highest == refused:
        holding = [i for i in paid if paid[i] == refused]
        for i in holding:
            seats[i] -= 1
        tied = sorted(holding + [i for claim, i in cheapest if claim == refused])
        return Shares(tuple(seats), tuple(tied), Divisor.from_power(lowest_divisor, power))
    highest_divisor = 1 / (highest * unit**power) if highest else 4 * lowest_divisor
    ends = lowest_divisor.as_integer_ratio(), highest_divisor.as_integer_ratio()
    return Shares(tuple(seats), (), Divisor(shortest_decimal(*ends, power)))
