"""Why a list with more votes has fewer seats, in a sentence."""

from typing import Any

from django.utils.translation import gettext as _

from allocation import Result
from allocation.analysis.comparisons import outcome_of
from allocation.analysis.inversions import Inversion, inversions
from allocation.values.divisors import Divisor
from elections.analysis.differences import seats_text
from elections.wording.formatting import format_number

SHOWN_AT_ONCE = 8


def inversions_context(result: Result) -> dict[str, Any]:
    election, lists = result.election, outcome_of(result).lists or []
    divisors = result.divisors.parties if result.divisors else ()
    entries = []
    for inversion in inversions(result):
        district = inversion.district
        values = {"district": election.districts[district].name}
        for role, party, quotient in (
            ("stronger", inversion.stronger, inversion.stronger_quotient),
            ("weaker", inversion.weaker, inversion.weaker_quotient),
        ):
            values |= {
                role: election.parties[party].name,
                f"{role}_votes": format_number(election.counts[party][district]),
                f"{role}_seats": seats_text(lists[party][district]),
                f"{role}_divisor": _written(divisors[party]),
                f"{role}_quotient": format_number(quotient and quotient.decimal()),
            }
        headline = _(
            "In %(district)s, %(stronger)s has more votes than %(weaker)s (%(stronger_votes)s "
            "against %(weaker_votes)s) but fewer seats (%(stronger_seats)s against "
            "%(weaker_seats)s)."
        )
        entries.append({"headline": headline % values, "reason": _reason(inversion) % values})
    return {"inversions": entries[:SHOWN_AT_ONCE], "further_inversions": entries[SHOWN_AT_ONCE:]}


def _written(divisor: Divisor | None) -> str:
    """A tie can make a divisor a fraction of many digits, which would swamp the sentence."""
    if divisor is None or len(str(divisor)) <= 12:
        return format_number(divisor)
    return "≈" + format_number(float(divisor.value) ** (0.5 if divisor.is_root else 1), 6)


def _reason(inversion: Inversion) -> str:
    return {
        "quorum": _("%(stronger)s did not reach the quorum, so its lists get no seats."),
        "no_seats": _("%(stronger)s has no seats as a party, so its lists get none."),
        "maximum": _(
            "The quotient of %(stronger)s, %(stronger_quotient)s, would give it more, but this "
            "list is at the maximum set for it."
        ),
        "minimum": _(
            "The quotient of %(weaker)s, %(weaker_quotient)s, would give it fewer, but this list "
            "is raised to the minimum set for it."
        ),
        "waiver": _(
            "The guarantee of %(stronger)s had to be waived to keep the totals, and its quotient "
            "is only %(stronger_quotient)s."
        ),
        "lot": _(
            "After the party divisors (%(stronger_divisor)s against %(weaker_divisor)s), both "
            "quotients lie exactly on the same rounding point, and only one could be rounded up."
        ),
        "divisors": _(
            "The party divisor of %(stronger)s is larger (%(stronger_divisor)s against "
            "%(weaker_divisor)s), which leaves it the smaller quotient (%(stronger_quotient)s "
            "against %(weaker_quotient)s)."
        ),
    }[inversion.reason]
