"""A reading as a table of texts with its totals, for someone to compare with the paper."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.utils.translation import gettext as _

from elections.readers.outcome import Reading
from elections.wording.counts import DASH, Blank, Count
from elections.wording.formatting import format_number
from elections.wording.rule_texts import span_text


@dataclass(frozen=True)
class PreviewRow:
    name: str
    # None where the count is not entered.
    cells: list[str | None]
    total: str
    party_seats: str = ""


@dataclass(frozen=True)
class PreviewTable:
    seats: PreviewRow
    parties: list[PreviewRow]
    totals: PreviewRow


def preview_table(reading: Reading) -> PreviewTable:
    election = reading.election
    parties = [
        PreviewRow(
            party.name,
            [
                None if (p, d) in reading.not_entered else format_number(count) or DASH
                for d, count in enumerate(election.votes[p])
            ],
            _total(election.counts[p]),
            span_text(party.seats) if party.seats else "",
        )
        for p, party in enumerate(election.parties)
    ]
    seats: list[str | None] = [span_text(district.seats) for district in election.districts]
    sums: list[str | None] = [_total(column) for column in zip(*election.counts, strict=True)]
    return PreviewTable(
        PreviewRow(_("Seats"), seats, format_number(election.total_seats)),
        parties,
        PreviewRow(_("Total"), sums, _total(count for row in election.counts for count in row)),
    )


def figure_label(figure: Count | Blank) -> str:
    if figure is Blank.NOT_ENTERED:
        return _("not entered")
    return _("does not stand") if figure is Blank.DOES_NOT_STAND else format_number(figure)


def _total(counts: Iterable[Count]) -> str:
    total = sum(counts)
    return format_number(total) if total.denominator <= 10**6 else f"≈ {format_number(total, 2)}"
