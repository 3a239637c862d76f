"""What people did, in the form that a record holds."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from django.utils import timezone, translation
from django.utils.translation import gettext as _

from elections import records
from elections.models import District, DistrictState, Lot, Party
from elections.workflow.changes.districts import first_entries
from elections.workflow.changes.figures import DOES_NOT_STAND
from elections.workflow.outcome.snapshot import Snapshot
from elections.workflow.preparation.setup import with_names


def proceedings_of(snapshot: Snapshot) -> records.Proceedings:
    """The proceedings of a result that is not certified."""
    names = {str(party.pk): party.name for party in snapshot.parties}
    return records.Proceedings(
        status="uncertified" if snapshot.is_complete else "provisional",
        four_eyes=snapshot.contest.four_eyes,
        missing=snapshot.missing,
        districts=[_district_entry(district, names) for district in snapshot.districts],
        lots=[_minutes(lot, snapshot) for lot in snapshot.lots],
        sources=[records.SourceFile(source.name, source.sha256) for source in snapshot.sources],
    )


def act_of(stored: Mapping[str, Any]) -> records.Act:
    return records.Act(stored["by"], timezone.localtime(datetime.fromisoformat(stored["at"])))


def _district_entry(district: District, names: Mapping[str, str]) -> records.DistrictEntry:
    entered = confirmed = second = None
    if authors := first_entries(district):
        entered = act_of({**authors[-1], "by": ", ".join(act["by"] for act in authors)})
    if district.confirmed and district.state == DistrictState.FINAL:
        second = act_of(district.confirmed)
        # Release 0.1.0 did not note it; there, a later settlement shows that the entries differed.
        later = any(act_of(each).at >= second.at for each in district.settlements)
        confirmed = second if district.confirmed.get("agreed", not later) else None
    settlements = [
        records.Settlement(
            names[each["party"]],
            _count(each["first"]),
            _count(each["second"]),
            _count(each["settled"]),
            each["reason"],
            act_of(each),
        )
        for each in district.settlements
    ]
    return records.DistrictEntry(district.name, entered, confirmed, settlements, second)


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
    return None if text == DOES_NOT_STAND.value else text
