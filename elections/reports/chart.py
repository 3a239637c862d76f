"""The parliament as a half circle of seats, in SVG, for the result page and the report.

Only presentation attributes are used, so the chart needs no style sheet. Floats place the
seats on the drawing; they never count them.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from allocation import Election
from elections.reports.colours import party_colours
from elections.wording.formatting import format_number

MOST_DOTS = 750  # Beyond this, single seats are too small to see and parties become sectors.

INK = "#1b2430"
WIDTH, HEIGHT = 660, 274
CENTRE_X, CENTRE_Y = WIDTH / 2, 264
INNER, OUTER = 84, 218
BAND = OUTER + 9
FONT_SIZE = 16
LETTER_WIDTH = 0.53 * FONT_SIZE


@dataclass(frozen=True)
class Wedge:
    """A party's seats, or (without a colour) the open ones. Its ends are shares of the arc."""

    name: str
    seats: int
    colour: str | None
    start: float
    end: float
    short_name: str | None = None

    @property
    def labels(self) -> list[str]:
        """From the fullest to the barest. A name is never cut."""
        seats = format_number(self.seats)
        return [*(f"{name}: {seats}" for name in (self.name, self.short_name) if name), seats]


def swatch(colour: str, *, described: bool = False) -> SafeString:
    """A dot to put before a party's name. A PDF cannot hide it from a screen reader."""
    return format_html(
        '<svg class="swatch" xmlns="http://www.w3.org/2000/svg" width="12" height="12" '
        'viewBox="0 0 12 12" aria-hidden="true">{}'
        '<circle cx="6" cy="6" r="5.5" fill="{}" '
        'stroke="{}" stroke-opacity="0.45" stroke-width="0.7"/></svg>',
        format_html("<title>{}</title>", _("Colour")) if described else "",
        colour,
        INK,
    )


def seat_chart(election: Election, seats: Sequence[int], open_seats: int = 0) -> SafeString:
    """Each party's seats from left to right, then those that a lot has yet to award."""
    total = sum(seats) + open_seats
    if not total:
        return SafeString("")
    wedges = list(_wedges(election, seats, open_seats, total))
    description = _("Seats in the parliament. %(seats)s") % {
        "seats": ", ".join(f"{wedge.name}: {format_number(wedge.seats)}" for wedge in wedges)
    }
    shapes = _dots(wedges, total) if total <= MOST_DOTS else map(_sector, wedges)
    parts = [*shapes, *map(_band, wedges), *_labels(wedges).values(), _total(total)]
    return format_html(
        '<svg class="seat-chart" xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {} {}" '
        'role="img" aria-label="{}"><title>{}</title>{}</svg>',
        WIDTH,
        HEIGHT,
        description,
        description,
        format_html_join("", "{}", ((part,) for part in parts)),
    )


def legend(election: Election, seats: Sequence[int], open_seats: int = 0) -> list[tuple[str, str]]:
    """A swatch and a text for each party that the chart has no room to name."""
    wedges = list(_wedges(election, seats, open_seats, sum(seats) + open_seats))
    named = {wedge for wedge, text in _labels(wedges) if text != wedge.labels[-1]}
    return [
        (swatch(w.colour or "#fff", described=True), w.labels[0]) for w in wedges if w not in named
    ]


def _wedges(
    election: Election, seats: Sequence[int], open_seats: int, total: int
) -> Iterator[Wedge]:
    names = [*(party.name for party in election.parties), _("Open")]
    colours = [*party_colours(election), None]
    short_names = [*(party.short_name for party in election.parties), None]
    before = 0
    for name, count, colour, short in zip(
        names, [*seats, open_seats], colours, short_names, strict=True
    ):
        if count:
            yield Wedge(name, count, colour, before / total, (before + count) / total, short)
            before += count


def _point(share: float, radius: float) -> tuple[float, float]:
    angle = math.pi * share
    return (
        round(CENTRE_X - radius * math.cos(angle), 1),
        round(CENTRE_Y - radius * math.sin(angle), 1),
    )


def _places(total: int) -> tuple[list[tuple[float, float]], float]:
    """Where the seats stand, from left to right, and the radius of one."""
    rows = max(1, round(math.sqrt(total / 4.6)))
    depth = (OUTER - INNER) / rows
    radii = [INNER + depth * (row + 0.5) for row in range(rows)]
    places, room, placed = [], depth, 0
    for row, radius in enumerate(radii):
        count = round(total * sum(radii[: row + 1]) / sum(radii)) - placed
        placed += count
        room = min(room, math.pi * radius / count)
        places += [((seat + 0.5) / count, radius) for seat in range(count)]
    return [_point(*place) for place in sorted(places)], round(min(0.43 * room, 24), 1)


def _paint(wedge: Wedge) -> SafeString:
    if wedge.colour is None:
        return format_html('fill="#fff" stroke="{}" stroke-dasharray="3 2"', INK)
    return format_html(
        'fill="{}" stroke="{}" stroke-opacity="0.45" stroke-width="0.7"', wedge.colour, INK
    )


def _dots(wedges: Sequence[Wedge], total: int) -> Iterator[SafeString]:
    places, radius = _places(total)
    remaining = iter(places)
    for position, wedge in enumerate(wedges):
        own = list(islice(remaining, wedge.seats))
        yield format_html('<g class="seats" {}>{}</g>', _paint(wedge), _circles(own, radius))
        if position % 2 and wedge.colour:
            # Every other party's seats are rings, which tells neighbours apart without colour.
            yield format_html('<g fill="#fff">{}</g>', _circles(own, round(radius * 0.3, 1)))


def _circles(places: Sequence[tuple[float, float]], radius: float) -> SafeString:
    return format_html_join("", '<circle cx="{}" cy="{}" r="{}"/>', ((*p, radius) for p in places))


def _arc(start: float, end: float, radius: float) -> str:
    (x1, y1), (x2, y2) = _point(start, radius), _point(end, radius)
    return f"{x1} {y1}A{radius} {radius} 0 0 {int(end > start)} {x2} {y2}"


def _ends(wedge: Wedge) -> tuple[float, float]:
    gap = min(0.003, (wedge.end - wedge.start) / 4)
    return wedge.start + gap, wedge.end - gap


def _sector(wedge: Wedge) -> SafeString:
    start, end = _ends(wedge)
    outline = f"M{_arc(start, end, OUTER)}L{_arc(end, start, INNER + 20)}Z"
    return format_html('<path class="seats" d="{}" {}/>', outline, _paint(wedge))


def _band(wedge: Wedge) -> SafeString:
    """The line outside the seats that ties a label to its party."""
    return format_html(
        '<path d="M{}" fill="none" stroke="{}" stroke-width="3"/>',
        _arc(*_ends(wedge), BAND),
        wedge.colour or INK,
    )


def _labels(wedges: Sequence[Wedge]) -> dict[tuple[Wedge, str], SafeString]:
    """Name and seats beside each party, largest first; only the seats where room is short."""
    taken: list[tuple[float, float, float]] = []
    labels = {}
    for wedge in sorted(wedges, key=lambda wedge: (wedge.colour is not None, -wedge.seats)):
        middle = (wedge.start + wedge.end) / 2
        edge, y = _point(middle, BAND + 8 + 7 * math.sin(math.pi * middle))
        # Labels lean away from the arc: wholly at its sides, not at all at its top.
        lean = max(-1.0, min(1.0, (middle - 0.5) * 8))
        # A drawing sets its letters one by one, which spoils accents and joined scripts.
        for text in (label for label in wedge.labels if all(map(_is_simple, label))):
            width = LETTER_WIDTH * len(text)
            left = edge + (lean - 1) * width / 2
            right = left + width
            clear = all(abs(y - v) >= FONT_SIZE or left > r or right < s for s, r, v in taken)
            if clear and left >= 0 and right <= WIDTH:
                taken.append((left, right, y))
                anchor, x = {-1.0: ("end", right), 1.0: ("start", left)}.get(
                    lean, ("middle", left + width / 2)
                )
                labels[wedge, text] = _text(text, x, y + FONT_SIZE / 3, FONT_SIZE, anchor)
                break
    return labels


def _is_simple(sign: str) -> bool:
    return sign < "\u0300" or "\u0370" <= sign < "\u0483" or sign in "–’\u202f"


def _total(total: int) -> SafeString:
    text = format_number(total)
    return _text(text, CENTRE_X, CENTRE_Y - 4, min(44, 270 // len(text)), "middle", "bold")


def _text(
    text: str, x: float, y: float, size: int, anchor: str, weight: str = "normal"
) -> SafeString:
    return format_html(
        '<text x="{}" y="{}" font-family="\'Source Sans 3\', sans-serif" font-size="{}" '
        'font-weight="{}" text-anchor="{}" fill="{}">{}</text>',
        round(x, 1),
        round(y, 1),
        size,
        weight,
        anchor,
        INK,
        text,
    )
