"""The rows of the set-up, as typed: parties, districts, and bounds on single lists.

A row's key is its stored id, or any other word if it is new. The browser sends the rows in the
order in which they stand on the page.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import zip_longest

from django.core.exceptions import ValidationError
from django.http import QueryDict
from django.utils.translation import gettext as _

from allocation.values.fields import MAX_SEATS
from elections.wording.counts import CountError, parse_typed_count, shorten
from elections.wording.formatting import format_number
from elections.wording.inert import visible
from elections.workflow.preparation.setup import Seats

_RANGE_SIGN = re.compile(r"\.\.+|[-–—…]")


@dataclass
class Line:
    """A party or a district. `figures` counts those stored for it."""

    key: str
    name: str = ""
    seats: str = ""
    colour: str = ""
    removed: bool = False
    number: str = ""
    short_name: str = ""
    figures: int = 0
    errors: dict[str, str] = field(default_factory=dict)

    @property
    def id(self) -> int | None:
        return int(self.key) if re.fullmatch("[0-9]{1,18}", self.key) else None


@dataclass
class Bound:
    """`party` and `district` are keys of lines."""

    party: str
    district: str
    low: str = ""
    high: str = ""
    party_name: str = ""
    district_name: str = ""
    error: str = ""


def posted_lines(data: QueryDict, kind: str) -> list[Line]:
    """The rows of one table, without new ones that were left blank."""
    rows = posted_rows(data, kind, ("key", "name", "seats", "colour", "removed", "number", "short"))
    lines = [
        Line(key, name, seats, colour, bool(gone), visible(number), visible(short))
        for key, name, seats, colour, gone, number, short in rows
    ]
    return [line for line in lines if line.id or line.name or line.seats]


def posted_bounds(data: QueryDict) -> list[Bound]:
    rows = posted_rows(data, "bound", ("party", "district", "low", "high"))
    return [Bound(*row) for row in rows if any(row)]


def posted_rows(data: QueryDict, kind: str, columns: tuple[str, ...]) -> list[list[str]]:
    values = (data.getlist(f"{kind}-{column}") for column in columns)
    return [[text.strip() for text in row] for row in zip_longest(*values, fillvalue="")]


def parse_seat_count(text: str) -> int:
    try:
        count = parse_typed_count(text)
    except CountError:
        count = None
    if not isinstance(count, int):
        message = _("“%(text)s” is not a whole number of seats.")
        raise ValidationError(message % {"text": shorten(text)})
    if count > MAX_SEATS:
        message = _("There may be at most %(most)s seats.")
        raise ValidationError(message % {"most": format_number(MAX_SEATS)})
    return count


def parse_seats(text: str) -> Seats:
    """Read "7", "3–7" or "3–". A range names its minimum, so "-7" is never taken for one."""
    if not text:
        raise ValidationError(_("Enter the number of seats."))
    low, *rest = (part.strip() for part in _RANGE_SIGN.split(text, maxsplit=1))
    return parse_ends(low, rest[0]) if low and rest else parse_seat_count(text)


def parse_ends(low: str, high: str) -> dict[str, int]:
    ends = {key: parse_seat_count(text) for key, text in (("min", low), ("max", high)) if text}
    if ends.get("min", 0) > ends.get("max", MAX_SEATS):
        message = _("The minimum, %(low)s, is above the maximum, %(high)s.")
        raise ValidationError(message % {"low": low, "high": high})
    return ends


def seats_text(seats: Seats | None) -> str:
    """The spelling that `parse_seats` reads back."""
    if isinstance(seats, Mapping):
        return f"{seats.get('min', 0)}–{seats.get('max', '')}"
    return "" if seats is None else str(seats)
