"""The lines of a protocol, in the order of the paper. Each has a key among the figures."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from django.utils.translation import gettext as _

from allocation.values.parts import BALLOTS
from elections.models import Candidate, Commune, Party, Protocol
from elections.wording.counts import Blank
from elections.wording.protocols import BALLOT_LABELS, figure_name
from elections.workflow.changes.figures import (
    DOES_NOT_STAND,
    NOT_ENTERED,
    Figure,
    figure_text,
    stored_figure,
)


class Line(NamedTuple):
    """`kind` is "votes" for a list's total, "candidate", "additional", or one of BALLOTS."""

    key: str
    kind: str
    party: Party | None = None
    candidate: Candidate | None = None
    shows_details: bool = False

    @property
    def field(self) -> str:
        return f"party-{self.key}" if self.kind == "votes" else self.key

    @property
    def is_optional(self) -> bool:
        return self.kind not in ("votes", "candidate")

    @property
    def label(self) -> str:
        """As it stands under the name of its list."""
        if self.candidate:
            details = f", {self.candidate.details}" * self.shows_details
            return f"{self.candidate.place}. {self.candidate.name}{details}"
        if self.party:
            return _("Additional votes") if self.is_optional else _("Total of the list")
        return str(BALLOT_LABELS[self.kind])

    def __str__(self) -> str:
        return figure_name(self.kind, str(self.party or ""), self.label if self.candidate else "")


class Lines:
    """A list's additional votes follow from the rest, so they are stored only if they disagree."""

    def __init__(self, protocol: Protocol, parties: Sequence[Party]) -> None:
        self.protocol, self.parties = protocol, parties
        home, is_commune = protocol.home, isinstance(protocol, Commune)
        self.has_lists = is_commune or not home.has_communes
        has_candidates = not home.candidates_apart if is_commune else not home.is_sum
        self.candidates: dict[int, list[Candidate]] = {}
        for candidate in home.own_candidates if has_candidates else ():
            self.candidates.setdefault(candidate.party_id, []).append(candidate)
        self.has_ballots = self.has_lists and bool(
            is_commune or self.candidates or not protocol.figures.keys().isdisjoint(BALLOTS)
        )

    @cached_property
    def all(self) -> list[Line]:
        *ballots, empty = (Line(key, key) for key in BALLOTS)
        lists = [line for party in self.parties for line in self._of_list(party)]
        return [*ballots, *lists, empty] if self.has_ballots else lists

    @cached_property
    def by_key(self) -> dict[str, Line]:
        return {line.key: line for line in self.all}

    def _of_list(self, party: Party) -> list[Line]:
        members = self.candidates.get(party.pk, ())
        bearers = Counter(each.name for each in members)
        lines = [
            Line(c.line, "candidate", party, c, bearers[c.name] > 1 and bool(c.details))
            for c in members
        ]
        if self.has_lists:
            lines += [Line(f"a{party.pk}", "additional", party)] * bool(lines)
            lines.append(Line(str(party.pk), "votes", party))
        return lines

    def fault(self, line: Line, figure: Figure) -> str:
        """Why this is no figure for the line; empty if it is one."""
        may_be_absent = line.kind == "votes" and int(line.key) not in self._with_candidates
        if figure is NOT_ENTERED and may_be_absent:
            return _("Enter the votes, or a dash if the list does not stand.")
        if figure is DOES_NOT_STAND and line.is_optional:
            return _("Enter a number, or leave this empty if the protocol has none.")
        if isinstance(figure, Blank) and not (may_be_absent or line.is_optional):
            return _("Enter the votes; 0 if there are none.")
        return ""

    @cached_property
    def _with_candidates(self) -> set[int]:
        return self.protocol.home.standing

    def presumed(self) -> dict[str, str]:
        """Where other lists have candidates, one without any hardly stands."""
        standing = self._with_candidates
        absent = (party for party in self.parties if standing and party.pk not in standing)
        return {str(party.pk): DOES_NOT_STAND.value for party in absent}

    def are_filled(self, figures: Mapping[str, str]) -> bool:
        lists = self.parties if self.has_lists else ()
        return all(
            (text := figures.get(str(party.pk)))
            and (text != DOES_NOT_STAND.value or party.pk not in self.candidates)
            for party in lists
        ) and all(c.line in figures for members in self.candidates.values() for c in members)

    def additional(self, figures: Mapping[str, str]) -> dict[str, str]:
        """What each list's total leaves after its candidates, where that can be said."""
        found = {}
        for party, members in self.candidates.items() if self.has_lists else ():
            texts = [figures.get(key, "") for key in (str(party), *(c.line for c in members))]
            total, *votes = map(stored_figure, texts)
            counts = [n for n in votes if not isinstance(n, Blank)]
            if not isinstance(total, Blank) and len(counts) == len(votes) and sum(counts) <= total:
                found[f"a{party}"] = figure_text(total - sum(counts))
        return found

    def shown(self, figures: Mapping[str, str]) -> dict[str, str]:
        """The figures as the paper has them."""
        return self.additional(figures) | {key: text for key, text in figures.items() if text}

    def stored(self, figures: Mapping[str, str]) -> dict[str, str]:
        agreed = {key: "" for key, n in self.additional(figures).items() if figures.get(key) == n}
        return {**figures, **agreed}
