"""Applying an election that was read from a file: all of it, or none."""

import datetime
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from allocation import Election
from allocation.values.parts import CANDIDATE_STAGE, STAGES, name_key
from elections.analysis.second_opinion import Stated
from elections.audit import wording
from elections.audit.labels import line_name
from elections.models import Contest, District, EntryMode, Lot, Party, User
from elections.readers.outcome import Published
from elections.records import Issuer
from elections.wording.rehearsals import unmarked
from elections.workflow.changes import access, history
from elections.workflow.changes.change import (
    Change,
    Changes,
    changing,
    creating,
    is_decisive,
    reload,
)
from elections.workflow.changes.errors import ChecksFail, Refused
from elections.workflow.changes.figures import Figure, stored_figure
from elections.workflow.changes.protocols import add_source
from elections.workflow.counting import checks
from elections.workflow.counting.checks import Excuse
from elections.workflow.counting.imported_protocols import ImportedProtocols
from elections.workflow.counting.last_import import Memory, remember
from elections.workflow.counting.plausibility import Doubts
from elections.workflow.preparation import rosters
from elections.workflow.preparation.letterhead import apply_letterhead
from elections.workflow.preparation.setup import (
    DistrictSetup,
    PartySetup,
    Setup,
    allocated,
    apply_setup,
    assemble,
    check_size,
    with_ids,
    with_names,
)


@dataclass(frozen=True)
class Upload:
    """What a file holds.

    `not_final` names districts that are still being counted; `not_entered` holds the indices of
    lists that the file says nothing about. If the file `has_rules`, its rules, bounds and party
    seats replace those of the election it is imported into; but with `keeps_rules`, as for a
    document that names none, the rules stay.
    """

    election: Election
    file_name: str = ""
    sha256: str = ""
    not_final: Collection[str] = ()
    not_entered: Collection[tuple[int, int]] = ()
    has_rules: bool = False
    preset: str = ""
    keeps_rules: bool = False
    # The name and the SHA-256 of a delivery's other half.
    other: tuple[str, str] | None = None
    published: Published = field(default_factory=Published)
    memory: Memory = field(default_factory=Memory)
    credit: str = ""
    is_rehearsal: bool = False


@dataclass(frozen=True)
class Matching:
    """Names in the file -> stored ids. Other names match by spelling, or else are added."""

    parties: Mapping[str, int] = field(default_factory=dict)
    districts: Mapping[str, int] = field(default_factory=dict)
    remove_absent: bool = False


@dataclass(frozen=True)
class FigureChange:
    party: str
    district: str
    old: Figure
    new: Figure


@dataclass(frozen=True)
class Preview:
    revision: int
    absent_parties: list[Party]
    absent_districts: list[District]
    figures: list[FigureChange]
    other: list[str]
    voids_lots: bool
    questions: Mapping[str, str]
    rule_warning: str
    failed_checks: ChecksFail | None = None


def import_new(
    user: User,
    upload: Upload,
    entry_mode: str = EntryMode.SINGLE,
    accepted: Collection[str] | None = None,
    excuse: Excuse | None = None,
) -> Contest:
    """A new election with everything that the file holds. `accepted` is as in `Doubts.accepted`.

    Without an `excuse` nobody is asked about failed checks, and they block the certification.
    """
    access.require(user, None, access.ADMINISTRATORS)
    document = _checked_document(upload)
    with creating(user) as change:
        contest = change.contest
        contest.name = unmarked(document.get("name") or upload.file_name)
        contest.is_rehearsal = upload.is_rehearsal
        contest.language = document.get("language") or get_language() or contest.language
        contest.entry_mode = entry_mode
        if document.get("date"):
            contest.date = datetime.date.fromisoformat(document["date"])
        apply_letterhead(change, Issuer(credit=upload.credit))
        run = _Import(change, replace(upload, has_rules=True), document, Matching())
        run.apply("election.created", accepted, excuse)
    return contest


def preview_import(user: User, contest: Contest, upload: Upload, matching: Matching) -> Preview:
    """What `apply_import` would change. It is the import itself, rolled back, so it cannot err."""
    access.require(user, contest, access.OFFICERS)
    document = _checked_document(upload)
    with changing(user, reload(contest), access.OFFICERS) as change:
        revision = change.contest.revision
        had_lots = change.contest.has_standing_lots
        run = _Import(change, upload, document, matching)
        absent_parties, absent_districts = run.parties.absent(), run.districts.absent()
        names = _names(change)
        changes = run.apply("election.imported")
        names |= _names(change)
        transaction.set_rollback(True)
    return Preview(
        revision=revision,
        absent_parties=absent_parties,
        absent_districts=absent_districts,
        figures=_figure_changes(changes, names),
        other=[*wording.setup_details(changes, names), *run.remarks],
        voids_lots=had_lots and is_decisive(changes),
        questions=run.doubts.questions,
        rule_warning=run.doubts.rule_warning,
        failed_checks=checks.question_about(run.failures) if run.failures else None,
    )


def apply_import(
    user: User,
    contest: Contest,
    upload: Upload,
    matching: Matching,
    revision: int,
    accepted: Collection[str] | None = None,
    excuse: Excuse | None = None,
) -> None:
    """Import into an election that is as its preview showed it. It counts as one entry."""
    access.require(user, contest, access.OFFICERS)
    document = _checked_document(upload)
    with changing(user, contest, access.OFFICERS) as change:
        history.require_unchanged(change.contest, revision)
        _Import(change, upload, document, matching).apply("election.imported", accepted, excuse)


def _checked_document(upload: Upload) -> dict[str, Any]:
    election = upload.election
    check_size_of(election)
    if election.lots or election.candidate_lots:
        allocated(election)
    return election.lists_only().to_dict()


def check_size_of(election: Election) -> None:
    check_size(len(election.parties), len(election.districts))
    sides = election.communes_in, election.candidates_in
    sizes = [
        (len(sides[0].get(j, ())), len(sides[1].get(j, ()))) for j in range(len(election.districts))
    ]
    rosters.check_size(len(election.parties), sizes)


def _names(change: Change) -> dict[str, str]:
    return {row.audit_key: str(row) for row in change.setup_rows()}


def _figure_changes(changes: Changes, names: Mapping[str, str]) -> list[FigureChange]:
    order = {key.partition(":")[2]: n for n, key in enumerate(names) if key.startswith("party:")}
    return [
        FigureChange(
            line_name(line, names), names[key], *map(stored_figure, fields[f"figure:{line}"])
        )
        for key, fields in changes.items()
        for line in sorted(
            (field.removeprefix("figure:") for field in fields if field.startswith("figure:")),
            key=lambda line: (order.get(line, len(order)), len(line), line),
        )
    ]


class _Lines:
    """The file's parties, or its districts, each paired with a stored one or with None."""

    def __init__(
        self, lines: Sequence[dict[str, Any]], stored: Sequence[Any], chosen: Mapping[str, int]
    ) -> None:
        self.lines = lines
        self.stored = [type(row)(pk=row.pk, name=row.name, seats=row.seats) for row in stored]
        by_id = {row.pk: row for row in stored}
        by_name = {name_key(row.name): row for row in stored}
        self.names: dict[str, str] = {}
        self.by_id: dict[int, dict[str, Any]] = {}
        for line in lines:
            name = line["name"]
            row = by_id.get(chosen[name]) if name in chosen else by_name.get(name_key(name))
            if row is None and name in chosen:
                raise Refused(_("What you matched “%(name)s” to is gone.") % {"name": name})
            if row and row.pk in self.by_id:
                raise Refused(
                    _("Both “%(first)s” and “%(second)s” are matched to “%(name)s”.")
                    % {"first": self.by_id[row.pk]["name"], "second": name, "name": row.name}
                )
            self.names[name] = row.name if row else name
            if row:
                self.by_id[row.pk] = line

    def absent(self) -> list[Any]:
        return [row for row in self.stored if row.pk not in self.by_id]

    def merged(self, remove_absent: bool) -> list[tuple[int | None, dict[str, Any]]]:
        """Each line of the election to be: its stored id, and what the file says of it."""
        kept = [row for row in self.stored if row.pk in self.by_id or not remove_absent]
        matched = {line["name"] for line in self.by_id.values()}
        new = [(None, line) for line in self.lines if line["name"] not in matched]
        return [*((row.pk, {**self.by_id.get(row.pk, {}), "name": row.name}) for row in kept), *new]

    def rows(self, stored: Sequence[Any]) -> list[Any]:
        """Once the set-up is stored: the row of each line, in the file's order."""
        by_name = {name_key(row.name): row for row in stored}
        return [by_name[name_key(self.names[line["name"]])] for line in self.lines]


class _Import:
    def __init__(
        self, change: Change, upload: Upload, document: dict[str, Any], matching: Matching
    ) -> None:
        if upload.is_rehearsal and not change.contest.is_rehearsal:
            raise Refused(_("This file comes from a rehearsal, and this election is a real one."))
        self.change = change
        self.upload = upload
        self.document = document
        self.remove_absent = matching.remove_absent
        self.parties = _Lines(document["parties"], change.parties, matching.parties)
        self.districts = _Lines(document["districts"], change.districts, matching.districts)
        self.remarks: list[str] = []

    def apply(
        self, kind: str, accepted: Collection[str] | None = None, excuse: Excuse | None = None
    ) -> Changes:
        change = self.change
        apply_setup(change, self._setup())
        upload = self.upload
        self.protocols = ImportedProtocols(
            change,
            upload.election,
            self.parties.rows(change.parties),
            self.districts.rows(change.districts),
            upload.not_final,
            set(upload.not_entered),
            self.remarks,
        )
        self.protocols.arrange(self.remove_absent)
        self.doubts = Doubts(change, self.protocols.write())
        protocols = [each for home in self.protocols.districts for each in home.protocols]
        self.failures = checks.unexcused(change, protocols)
        if excuse:
            checks.excuse(change, self.failures, excuse)
        self.file_name = upload.file_name and add_source(change, upload.file_name, upload.sha256)
        if upload.other:
            add_source(change, *upload.other)
        self._remember()
        changes = change.log(kind, file=self.file_name, **self.doubts.accepted(accepted))
        if upload.election.lots or upload.election.candidate_lots:
            self._add_lots()
        return changes

    def _remember(self) -> None:
        upload, change = self.upload, self.change
        stated = Stated.of(upload.election, upload.published)
        parties, districts = (
            self.parties.rows(change.parties),
            self.districts.rows(change.districts),
        )
        seats = [
            (parties[i].pk, None if j is None else districts[j].pk, number)
            for (i, j), number in stated.seats.items()
        ]
        elected = [self.protocols.candidate_ids[k] for k in sorted(stated.elected)]
        if upload.file_name:
            remember(change.contest, replace(upload.memory, seats=seats, elected=elected))

    def _setup(self) -> Setup:
        change, document, has_rules = self.change, self.document, self.upload.has_rules
        stored = assemble(change.contest, change.parties, change.districts)
        old_parties = {party.id: party for party in stored.parties}
        parties = []
        for pk, line in self.parties.merged(self.remove_absent):
            old = old_parties.get(pk, PartySetup(""))
            seats = line.get("seats", None if has_rules else old.seats)
            parties.append(
                PartySetup(
                    line["name"],
                    old.colour or line.get("colour", ""),
                    seats,
                    pk,
                    old.number or str(line.get("number", "")),
                    old.short_name or line.get("short_name", ""),
                )
            )
        old_seats = {district.id: district.seats for district in stored.districts}
        districts = [
            DistrictSetup(line["name"], line["seats"] if "seats" in line else old_seats[pk], pk)
            for pk, line in self.districts.merged(self.remove_absent)
        ]
        setup = replace(stored, parties=parties, districts=districts)
        if has_rules:
            rules = stored.rules if self.upload.keeps_rules else document.get("rules", {})
            return replace(
                setup,
                preset=self.upload.preset or (stored.preset if rules == stored.rules else ""),
                rules=rules,
                total_seats=document.get("total_seats"),
                list_bounds=self._renamed(document.get("list_bounds", ())),
            )
        kept = {("party", each.name) for each in parties}
        kept |= {("district", each.name) for each in districts}
        bounds = [
            bound
            for bound in stored.list_bounds
            if {("party", bound["party"]), ("district", bound["district"])} <= kept
        ]
        has_ranges = any(not isinstance(district.seats, int) for district in districts)
        total = document.get("total_seats", stored.total_seats) if has_ranges else None
        return replace(setup, list_bounds=bounds, total_seats=total)

    def _add_lots(self) -> None:
        """A file's lots hold only for the file's own table, and never undo or revive a lot."""
        change = self.change
        is_whole = self.remove_absent or not (self.parties.absent() or self.districts.absent())
        stored = [(len(d.own_candidates), len(d.own_communes)) for d in self.protocols.districts]
        election = self.upload.election
        is_whole &= sum(n for n, _communes in stored) == len(election.candidates) or not (
            election.candidate_lots
        )
        is_whole &= all(
            n <= len(election.communes_in.get(j, ())) for j, (_n, n) in enumerate(stored)
        )
        if not is_whole or self.upload.not_entered or not self.upload.has_rules:
            self.remarks.append(_("The file's lots are left out: they belong to another table."))
            return
        if change.contest.lots.exists():
            self.remarks.append(
                _("The file's lots are left out: this election has its own record of lots.")
            )
            return
        for stage, ids in self._lots():
            change.add(
                Lot(
                    contest=change.contest,
                    stage=stage,
                    drawn=ids,
                    drawn_names=with_names(ids, change.parties, change.districts),
                    drawn_at=timezone.now(),
                    recorded_by=change.actor.name,
                    source_name=self.file_name or "?",
                )
            )
        change.log("lot.imported", file=self.file_name)
        self.remarks.append(_("The file's lots are kept, and marked as having come with it."))

    def _lots(self) -> Iterator[tuple[str, list[dict[str, Any]]]]:
        change, election = self.change, self.upload.election
        for lot in sorted(election.lots, key=lambda lot: STAGES.index(lot.stage)):
            names = self._renamed(list(map(election.names, lot.drawn)))
            yield lot.stage, with_ids(names, change.parties, change.districts)
        for order in election.candidate_lots:
            yield CANDIDATE_STAGE, [{"candidate": self.protocols.candidate_ids[k]} for k in order]

    def _renamed(self, lists: Sequence[Mapping[str, Any]]) -> list[dict[str, Any]]:
        names = {"party": self.parties.names, "district": self.districts.names}
        return [{k: names[k][v] if k in names else v for k, v in each.items()} for each in lists]
