"""Where BAZI understands an election otherwise than we do: names, minima and maxima."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from django.utils.translation import gettext as _

from allocation import Election, InvalidInput
from allocation.steps.upper import share_seats
from allocation.steps.voter_numbers import voter_numbers
from allocation.values.numerals import write_count
from allocation.values.parts import name_key
from elections.readers.outcome import Draft, some_of
from elections.wording.counts import shorten

# A row's name, its district, and its "min" and "max".
RowBound = tuple[str, str, Mapping[str, int]]


def join_lists(draft: Draft, owners: Mapping[str, str], bounds: Sequence[RowBound]) -> None:
    """Add up the rows of each party. `owners` gives the party of each row's name."""
    document = draft.document
    names = _told_apart(owners.values(), draft.warnings)
    rows = defaultdict(list)
    for line, votes in zip(document["parties"], document["votes"], strict=True):
        rows[names[owners[line["name"]]]].append(votes)
    document["parties"] = [{"name": name} for name in rows]
    document["votes"] = [list(map(_sum, zip(*each, strict=True))) for each in rows.values()]
    if joined := [f"{row} → {owner}" for row, owner in owners.items() if row != owner]:
        message = _("As in BAZI, a list counts for the party named after its colon: %(names)s.")
        draft.warnings.append(message % {"names": some_of(joined)})
    ends = defaultdict(list)
    for row, district, bound in bounds:
        ends[names[owners[row]], district].append(bound)
    document["list_bounds"] = [
        {"party": party, "district": district, **bound}
        for (party, district), parts in ends.items()
        if (bound := _joined_bound(parts))
    ]
    if any("max" in bound for bound in document["list_bounds"]):
        draft.warnings.append(maxima_warning())


def maxima_warning() -> str:
    return _(
        "BAZI ignores a list’s maximum in a biproportional calculation. Seatproof keeps to it, "
        "so the seats may differ from BAZI’s."
    )


def _told_apart(owners: Iterable[str], warnings: list[str]) -> dict[str, str]:
    """Our names match regardless of case; BAZI's do not."""
    names: dict[str, str] = {}
    spellings = list(dict.fromkeys(owners))
    first, taken = dict[str, str](), set(map(name_key, spellings))
    for owner in spellings:
        names[owner] = owner
        if (other := first.setdefault(name_key(owner), owner)) == owner:
            continue
        numbered = (f"{owner} ({number})" for number in range(2, len(taken) + 3))
        names[owner] = next(name for name in numbered if name_key(name) not in taken)
        taken.add(name_key(names[owner]))
        values = {"name": shorten(owner), "other": shorten(other), "new": shorten(names[owner])}
        warnings.append(
            _(
                "As in BAZI, “%(name)s” and “%(other)s” are two parties; the first is called "
                "“%(new)s” here. If they are one, spell them alike in the file."
            )
            % values
        )
    return names


def _sum(counts: Sequence[int | str | None]) -> int | str | None:
    given = [count for count in counts if count is not None]
    return write_count(sum(map(Fraction, given))) if len(given) > 1 else next(iter(given), None)


def _joined_bound(parts: Sequence[Mapping[str, int]]) -> dict[str, int]:
    least = sum(part.get("min", 0) for part in parts)
    bound = {"min": least} if least else {}
    if all("max" in part for part in parts):
        bound["max"] = sum(part["max"] for part in parts)
    return bound


def bind_parties_to_minima(draft: Draft, rules: dict[str, Any]) -> None:
    """Fix the parties' seats as BAZI does, if the lists' minima make a difference to them."""
    if not any("min" in bound for bound in draft.document["list_bounds"]):
        return
    try:
        election = Election.from_dict(draft.document | {"rules": rules})
    except InvalidInput:
        return  # It is refused later, with all its faults.
    raised, seats = raised_by_minima(election)
    if not raised:
        return
    if seats is None:
        draft.warnings.append(minima_warning(raised))
        return
    for party, number in zip(draft.document["parties"], seats, strict=True):
        party["seats"] = number
    draft.warnings.append(
        _(
            "As in BAZI, the minima of their lists raise the seats of %(names)s. The parties’ "
            "seats were therefore fixed at BAZI’s, and will not follow a later change of votes."
        )
        % {"names": some_of(raised)}
    )


def minima_warning(raised: Sequence[str]) -> str:
    return _(
        "BAZI raises the seats of %(names)s to the sum of their lists’ minima. Seatproof does "
        "not, so the results may differ."
    ) % {"names": some_of(raised)}


def raised_by_minima(election: Election) -> tuple[list[str], list[int] | None]:
    """The parties that BAZI raises, and all parties' seats then; None if tied or impossible."""
    least = [0] * len(election.parties)
    for bound in election.list_bounds:
        least[bound.party] += bound.seats.low
    weights, method = voter_numbers(election), election.rules.method_for_parties
    raised: list[int] = []
    # Raising one party takes seats from the others, which may then fall short in turn.
    while (left := election.total_seats - sum(least[party] for party in raised)) >= 0:
        others = [0 if party in raised else weight for party, weight in enumerate(weights)]
        shares = share_seats(others, left, method)
        seats = list(shares.seats) if shares else [0] * len(least)
        short = [p for p, number in enumerate(seats) if number < least[p] and p not in raised]
        if not short:
            if sum(seats) < left:
                break
            seats = [least[p] if p in raised else number for p, number in enumerate(seats)]
            return [election.parties[party].name for party in raised], seats
        raised += short
    return [election.parties[party].name for party in raised], None
