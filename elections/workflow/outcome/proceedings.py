"""What people did, in the form that a record holds."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any

from django.utils import timezone, translation
from django.utils.translation import gettext as _

from elections import records
from elections.models import Commune, District, DistrictState, Lot, Party, Protocol
from elections.workflow.changes.figures import DOES_NOT_STAND
from elections.workflow.changes.lines import Lines
from elections.workflow.changes.protocols import first_entries
from elections.workflow.counting.checks import standing_failures
from elections.workflow.outcome.snapshot import Snapshot
from elections.workflow.preparation.setup import with_names


def proceedings_of(snapshot: Snapshot) -> records.Proceedings:
    """The proceedings of a result that is not certified."""
    return records.Proceedings(
        status="uncertified" if snapshot.is_complete else "provisional",
        four_eyes=snapshot.contest.four_eyes,
        missing=snapshot.missing,
        districts=[_entry(district, snapshot) for district in snapshot.districts],
        communes=[_entry(each, snapshot) for d in snapshot.districts for each in d.own_communes],
        accepted_checks=list(_accepted_checks(snapshot)),
        preset=snapshot.contest.preset or None,
        issuer=snapshot.issuer,
        rehearsal=snapshot.contest.is_rehearsal,
        predecessor=_predecessor(snapshot),
        lots=[_minutes(lot, snapshot) for lot in snapshot.lots],
        sources=[records.SourceFile(source.name, source.sha256) for source in snapshot.sources],
    )


def _predecessor(snapshot: Snapshot) -> records.Predecessor | None:
    if not (stored := snapshot.contest.predecessor):
        return None
    names = {party.pk: party.name for party in snapshot.parties}
    parties = [
        records.FormerParty(**each | {"party": names.get(each["party"])})
        for each in stored["parties"]
    ]
    return records.Predecessor(stored["name"], parties)


def act_of(stored: Mapping[str, Any]) -> records.Act:
    return records.Act(stored["by"], timezone.localtime(datetime.fromisoformat(stored["at"])))


def _entry(protocol: Protocol, snapshot: Snapshot) -> records.DistrictEntry:
    entered = confirmed = second = None
    if authors := first_entries(protocol):
        entered = act_of({**authors[-1], "by": ", ".join(act["by"] for act in authors)})
    if protocol.confirmed and protocol.state == DistrictState.FINAL:
        second = act_of(protocol.confirmed)
        # Release 0.1.0 did not note it; there, a later settlement shows that the entries differed.
        later = any(act_of(each).at >= second.at for each in protocol.settlements)
        confirmed = second if protocol.confirmed.get("agreed", not later) else None
    lines = Lines(protocol, snapshot.parties).by_key if protocol.settlements else {}
    settlements = [
        records.Settlement(
            str(line.party or ""),
            _count(each["first"]),
            _count(each["second"]),
            _count(each["settled"]),
            each["reason"],
            act_of(each),
            line.kind,
            line.candidate.place if line.candidate else None,
        )
        for each in protocol.settlements
        for line in [lines[each["party"]]]
    ]
    commune = protocol.name if isinstance(protocol, Commune) else None
    return records.DistrictEntry(
        protocol.home.name, entered, confirmed, settlements, second, commune
    )


def _accepted_checks(snapshot: Snapshot) -> Iterator[records.AcceptedCheck]:
    excused = [protocol for protocol in snapshot.protocols if protocol.accepted_checks]
    for failure in standing_failures(snapshot.contest, snapshot.parties, excused):
        protocol = failure.protocol
        for each in failure.acceptances:
            yield records.AcceptedCheck(
                protocol.home.name,
                protocol.name if protocol in snapshot.communes else None,
                each["check"],
                failure.party,
                each["found"],
                each["expected"],
                each["reason"],
                act_of(each),
            )


def drawn_of(
    lot: Lot, parties: Sequence[Party], districts: Sequence[District]
) -> list[dict[str, Any]]:
    """A void lot may name a party that is gone, so it keeps the names of its day."""
    return list(lot.drawn_names) if lot.is_void else with_names(lot.drawn, parties, districts)


def _minutes(lot: Lot, snapshot: Snapshot) -> records.LotMinutes:
    manner = lot.manner
    if lot.source_name:
        with translation.override(snapshot.contest.language):
            manner = _("Not drawn here: the outcome came with the imported file %(file)s.") % {
                "file": lot.source_name
            }
    return records.LotMinutes(
        stage=lot.stage,
        drawn=drawn_of(lot, snapshot.parties, snapshot.districts),
        at=timezone.localtime(lot.drawn_at),
        manner=manner,
        drawn_by=lot.drawn_by,
        witnesses=lot.witnesses,
        recorded_by=lot.recorded_by,
        void=lot.is_void,
    )


def _count(text: str) -> str | None:
    return None if text in (DOES_NOT_STAND.value, "") else text
