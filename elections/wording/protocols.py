"""The lines of a counting protocol and its checks, in words."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from allocation.values.numerals import Number
from elections.wording.formatting import format_number

BALLOT_LABELS = {
    "eligible": gettext_lazy("Eligible voters"),
    "received": gettext_lazy("Ballots received"),
    "blank": gettext_lazy("Blank ballots"),
    "invalid": gettext_lazy("Invalid ballots"),
    "empty_votes": gettext_lazy("Empty votes"),
}
OUTCOMES = {
    "elected": gettext_lazy("Elected"),
    "substitute": gettext_lazy("Substitute"),
    "unelected": gettext_lazy("Not elected"),
    "tie": gettext_lazy("Tied: a lot decides"),
}


def figure_name(kind: str, party: str, candidate: str = "") -> str:
    """A line of a protocol, named so that it can stand alone."""
    if kind in BALLOT_LABELS:
        return str(BALLOT_LABELS[kind])
    if kind == "additional":
        return _("%(party)s, additional votes") % {"party": party}
    return f"{party}, {candidate}" if candidate else party


def gap_sentence(check: str, found: Number, expected: Number, party: str | None) -> str:
    numbers = {"found": found, "expected": expected, "gap": abs(found - expected)}
    values = {key: format_number(number) for key, number in numbers.items()} | {"party": party}
    values["size"] = (_("%(gap)s too many") if found > expected else _("%(gap)s too few")) % values
    return {
        "turnout": _(
            "%(found)s ballots were received from %(expected)s eligible voters: %(size)s."
        ),
        "ballots": _(
            "The valid ballots hold %(expected)s votes, but the lists’ and the empty votes add up "
            "to %(found)s: %(size)s."
        ),
        "candidates": _(
            "%(party)s has %(expected)s votes, but its candidates alone have %(found)s: %(size)s."
        ),
        "additional": _(
            "%(party)s has %(expected)s votes, but its candidates’ and additional votes add up to "
            "%(found)s: %(size)s."
        ),
    }[check] % values
