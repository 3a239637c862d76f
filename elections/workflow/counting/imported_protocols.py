"""The communes, candidates and figures of an imported election, laid over the stored ones."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace

from django.utils.translation import gettext as _

from allocation import Election
from allocation.values import parts
from allocation.values.numerals import Number
from allocation.values.parts import name_key
from elections.models import District, Party, Protocol
from elections.workflow.changes.change import Change
from elections.workflow.changes.errors import Refused
from elections.workflow.changes.figures import DOES_NOT_STAND, figure_of, total_of
from elections.workflow.changes.protocols import checked_text, restate, write_figures
from elections.workflow.preparation import renaming, rosters
from elections.workflow.preparation.rosters import Member
from elections.workflow.preparation.setup import fit_figures

# By the key of a line. None: the list does not stand.
Counts = dict[str, Number | None]


@dataclass
class ImportedProtocols:
    """`parties` and `districts` hold the stored row of each of the file's, in the file's order."""

    change: Change
    election: Election
    parties: Sequence[Party]
    districts: Sequence[District]
    not_final: Collection[str]
    not_entered: Collection[tuple[int, int]]
    remarks: list[str]
    # The stored id of each of the file's candidates, by its index.
    candidate_ids: dict[int, int] = field(default_factory=dict)
    _communes: dict[int, Protocol] = field(default_factory=dict)

    def arrange(self, remove_absent: bool) -> None:
        """Add and correct the communes and candidates."""
        election, names = self.election, renaming.names_of(self.change)
        communes, candidates, found = {}, {}, {}
        for j, district in enumerate(self.districts):
            if not self._is_own_commune(j) and (members := election.communes_in.get(j)):
                stored = {row.pk: Member.of(row) for row in district.own_communes}
                incoming = [_commune(election.communes[k]) for k in members]
                # Like a party, a commune that is known keeps its name.
                found[j] = [
                    replace(each, name=stored[each.id].name) if each.id else each
                    for each in rosters.matched(list(stored.values()), incoming)
                ]
                kept = [] if remove_absent else list(stored.values())
                communes[district.pk] = rosters.merged(kept, found[j]) if kept else found[j]
            if members := election.candidates_in.get(j):
                candidates[district.pk] = self._candidates(district, members, remove_absent)
        rosters.arrange(self.change, communes, candidates)
        renaming.note_passed_names(self.change, names)
        for j, district in enumerate(self.districts):
            ids = {(row.party_id, row.place): row.pk for row in district.own_candidates}
            for k in election.candidates_in.get(j, ()):
                each = election.candidates[k]
                self.candidate_ids[k] = ids[self.parties[each.party].pk, each.position]
            rows = {row.name: row for row in district.own_communes}
            protocols = [rows[each.name] for each in found[j]] if j in found else [district]
            self._communes |= zip(election.communes_in.get(j, ()), protocols, strict=False)
            self._decide_where_candidates_count(j)
        fit_figures(self.change)

    def _is_own_commune(self, j: int) -> bool:
        """This is how our own files carry the ballots of a district without communes."""
        communes = [self.election.communes[k] for k in self.election.communes_in.get(j, ())]
        own = [(self.election.districts[j].name, None, True, True)]
        stated = [(c.name, c.id, c.counted, bool(c.ballots)) for c in communes]
        return not self.districts[j].has_communes and stated == own

    def _candidates(self, district: District, members: list[int], alone: bool) -> list[Member]:
        stored = {row.pk: Member.of(row) for row in district.own_candidates}
        incoming = [
            Member(c.name, _text(c.number), self.parties[c.party].pk, c.position, c.details or "")
            for c in (self.election.candidates[k] for k in members)
        ]
        found = rosters.matched(list(stored.values()), incoming)
        renamed = _("In %(district)s, the candidate “%(old)s” becomes “%(new)s”.")
        self.remarks += [
            renamed % {"district": district, "old": stored[each.id].name, "new": each.name}
            for each in found
            if each.id and name_key(stored[each.id].name) != name_key(each.name)
        ]
        return found if alone else rosters.merged(list(stored.values()), found)

    def _decide_where_candidates_count(self, j: int) -> None:
        district = self.change.track(self.districts[j])
        communes = [self.election.communes[k] for k in self.election.communes_in.get(j, ())]
        lines = {each.line for each in district.own_candidates}
        if any(commune.candidate_votes for commune in communes):
            district.candidates_apart = False
        elif district.has_communes and self._candidates_of_district(j):
            district.candidates_apart = not any(
                c.figures.keys() & lines for c in district.own_communes
            )

    def write(self) -> list[District]:
        """Returns the districts whose figures or state changed."""
        counting, written = set(map(name_key, self.not_final)), []
        for j, district in enumerate(self.districts):
            state, changed, stated = district.state, 0, list(self._stated(j))
            for protocol, counts, is_interim in stated:
                changed += self._write(protocol, counts)
                if protocol is not district:
                    self.change.track(protocol).counting = is_interim
            if stated:
                # Uncounted communes keep their district unfinished, and only until they are in.
                is_explained = not all(commune.is_counted for commune in district.own_communes)
                is_interim = name_key(self.election.districts[j].name) in counting
                self.change.track(district).counting = is_interim and not is_explained
                restate(self.change, district, *district.own_communes)
            self._check_sums(j)
            if changed or district.state != state:
                written.append(district)
        return written

    def _write(self, protocol: Protocol, counts: Counts) -> int:
        standing = set(map(str, protocol.home.standing))
        names = {str(party.pk): party.name for party in self.parties}
        texts = {
            line: checked_text(
                (0 if line in standing else DOES_NOT_STAND) if count is None else count,
                names.get(line, line),
                protocol,
            )
            for line, count in counts.items()
        }
        if changed := write_figures(self.change, protocol, texts):
            write_figures(self.change, protocol, {f"a{party}": "" for party in names})
        return changed

    def _stated(self, j: int) -> Iterator[tuple[Protocol, Counts, bool]]:
        """Each protocol that the file has figures for, and whether they are interim ones."""
        district, own = self.districts[j], self._candidates_of_district(j)
        lines = [f"c{self.candidate_ids[k]}" for k in self.election.candidates_in.get(j, ())]
        if not district.has_communes:
            own |= self._lists_of_district(j)
        for k in self.election.communes_in.get(j, ()):
            commune, protocol = self.election.communes[k], self._communes[k]
            counts: Counts = dict(commune.ballots)
            if protocol is district:
                own |= counts
                continue
            if commune.counted or any(n is not None for n in commune.votes):
                counts |= zip((str(p.pk) for p in self.parties), commune.votes, strict=True)
                counts |= zip(lines, commune.candidate_votes or (), strict=False)
            if commune.counted or (counts and not protocol.is_counted) or any(commune.votes):
                yield protocol, counts, not commune.counted
        if own and not district.is_sum:
            yield district, own, False

    def _lists_of_district(self, j: int) -> Counts:
        return {
            str(party.pk): self.election.votes[i][j]
            for i, party in enumerate(self.parties)
            if (i, j) not in self.not_entered
        }

    def _candidates_of_district(self, j: int) -> Counts:
        """A document has no "not entered": candidates who are all at 0 while it counts are that."""
        members = {k: self.election.candidates[k] for k in self.election.candidates_in.get(j, ())}
        is_open = self.election.districts[j].name in self.not_final or any(
            (each.party, j) in self.not_entered for each in members.values()
        )
        if is_open and not any(each.votes for each in members.values()):
            return {}
        return {f"c{self.candidate_ids[k]}": each.votes for k, each in members.items()}

    def _check_sums(self, j: int) -> None:
        """Figures for a whole district that has communes here cannot be stored; they must agree."""
        district = self.districts[j]
        communes = [self.election.communes[k] for k in self.election.communes_in.get(j, ())]
        stated = {} if communes else self._lists_of_district(j)
        if district.is_sum and not any(c.candidate_votes for c in communes if c.counted):
            stated |= self._candidates_of_district(j)
        counted = [commune for commune in district.own_communes if commune.is_counted]
        if district.has_communes and any(
            (count or 0) != total_of(figure_of(commune, line) for commune in counted)
            for line, count in stated.items()
        ):
            raise Refused(
                _(
                    "%(district)s has communes, so its figures are their sums. The file gives "
                    "other figures, and not by commune."
                )
                % {"district": district}
            )


def _commune(commune: parts.Commune) -> Member:
    return Member(commune.name, _text(commune.id))


def _text(label: str | int | None) -> str:
    return "" if label is None else str(label)
