"""An election's set-up: everything but its figures. Seats and rules are as in a document."""

import datetime
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from django.utils.translation import gettext as _

from allocation import Election, InvalidInput, Result, allocate
from allocation.values.parts import LANGUAGES, name_key
from elections.models import Contest, District, EntryMode, Party, User
from elections.wording.formatting import enumeration, format_number, say
from elections.workflow.changes import access, drafts, history, texts
from elections.workflow.changes.change import Change, changing
from elections.workflow.changes.errors import Refused
from elections.workflow.changes.lines import Lines
from elections.workflow.changes.protocols import restate
from elections.workflow.preparation import renaming

MAX_CELLS = 20_000

Seats = int | Mapping[str, int]


@dataclass(frozen=True)
class PartySetup:
    name: str
    colour: str = ""
    seats: Seats | None = None
    id: int | None = None
    number: str = ""
    short_name: str = ""


@dataclass(frozen=True)
class DistrictSetup:
    name: str
    seats: Seats
    id: int | None = None


@dataclass(frozen=True)
class Setup:
    """Parties and districts stand in their order; one without an id is new."""

    name: str
    date: datetime.date | None = None
    language: str = LANGUAGES[0]
    preset: str = ""
    rules: Mapping[str, Any] = field(default_factory=dict)
    entry_mode: str = EntryMode.SINGLE
    parties: Sequence[PartySetup] = ()
    districts: Sequence[DistrictSetup] = ()
    total_seats: int | None = None
    # [{"party": name, "district": name, "min", "max"}], by the names in this set-up.
    list_bounds: Sequence[Mapping[str, Any]] = ()

    def document(self) -> dict[str, Any]:
        """An election document in which no list has votes."""
        return _without_none(
            format="seatproof-election/1",
            name=self.name,
            date=self.date and self.date.isoformat(),
            language=self.language,
            parties=[
                _without_none(
                    name=party.name,
                    colour=party.colour or None,
                    seats=party.seats,
                    number=party.number or None,
                    short_name=party.short_name or None,
                )
                for party in self.parties
            ],
            districts=[{"name": each.name, "seats": each.seats} for each in self.districts],
            votes=[[None] * len(self.districts) for _party in self.parties],
            rules=dict(self.rules),
            total_seats=self.total_seats,
            list_bounds=[_without_none(**bound) for bound in self.list_bounds] or None,
        )


def assemble(contest: Contest, parties: Sequence[Party], districts: Sequence[District]) -> Setup:
    return Setup(
        name=contest.name,
        date=contest.date,
        language=contest.language,
        preset=contest.preset,
        rules=contest.rules,
        entry_mode=contest.entry_mode,
        parties=[
            PartySetup(
                each.name, each.colour, each.seats, each.pk, each.list_number, each.short_name
            )
            for each in parties
        ],
        districts=[DistrictSetup(each.name, each.seats, each.pk) for each in districts],
        total_seats=contest.total_seats,
        list_bounds=with_names(contest.list_bounds, parties, districts),
    )


def save_setup(user: User, contest: Contest, setup: Setup, revision: int) -> None:
    """Store a set-up. Figures hang on ids, so only a removal takes any away.

    Raises `Conflict` if someone else changed the set-up since `revision`, or entered figures
    for a party or district that this set-up removes.
    """
    with changing(user, contest, access.OFFICERS) as change:
        refuse_if_overtaken(change.contest, revision, partial(_is_removed, setup))
        apply_setup(change, setup)
        change.log("setup.changed")
        drafts.forget(change, "setup")


def save_district_seats(
    user: User, contest: Contest, seats: Mapping[str, int], revision: int
) -> None:
    """By name. Districts that are new are added, and none may be left out."""
    setup = assemble(contest, list(contest.parties.all()), list(contest.districts.all()))
    left = {name_key(name): DistrictSetup(name, number) for name, number in seats.items()}
    if lacking := [each.name for each in setup.districts if name_key(each.name) not in left]:
        sentence = _("These districts of the election are not in the list: %(names)s.")
        raise Refused(sentence % {"names": enumeration(lacking)}, "populations")
    known = [replace(each, seats=left.pop(name_key(each.name)).seats) for each in setup.districts]
    districts = [*known, *left.values()]
    save_setup(user, contest, replace(setup, districts=districts, total_seats=None), revision)


def check_size(parties: int, districts: int) -> None:
    if parties * districts > MAX_CELLS:
        raise Refused(
            _(
                "This table has %(cells)s cells, and the site takes at most %(limit)s. "
                "For larger tables use the command line: seatproof allocate FILE"
            )
            % {"cells": format_number(parties * districts), "limit": format_number(MAX_CELLS)}
        )


def apply_setup(change: Change, setup: Setup) -> None:
    contest = change.contest
    document = _validated(setup)
    _set_entry_mode(change, setup.entry_mode)
    contest.name = setup.name.strip()
    contest.date = setup.date
    contest.language = setup.language
    contest.preset = setup.preset
    contest.rules = document.get("rules", {})
    contest.total_seats = document.get("total_seats")
    names = renaming.names_of(change)
    ids = [party.id for party in setup.parties]
    change.parties = _arrange(change, Party, change.parties, ids, document["parties"])
    ids = [district.id for district in setup.districts]
    change.districts = _arrange(change, District, change.districts, ids, document["districts"])
    kept = {party.pk for party in change.parties}
    for district in change.districts:
        for candidate in district.own_candidates:
            if candidate.party_id not in kept:
                change.remove(candidate)
        district.own_candidates = [c for c in district.own_candidates if c.party_id in kept]
    renaming.note_passed_names(change, names)
    bounds = with_ids(document.get("list_bounds", []), change.parties, change.districts)
    contest.list_bounds = sorted(bounds, key=lambda bound: (bound["party"], bound["district"]))
    fit_figures(change)


def fit_figures(change: Change) -> None:
    """After a change of the set-up, drop the figures whose line is gone, and restate the rest."""
    protocols = []
    for district in change.districts:
        change.track(district).has_candidates = bool(district.own_candidates)
        protocols += [district, *district.own_communes]
    for protocol in protocols:
        kept = Lines(change.track(protocol), change.parties).by_key if protocol.figures else {}
        protocol.figures = {k: text for k, text in protocol.figures.items() if k in kept}
        protocol.second_figures = {k: t for k, t in protocol.second_figures.items() if k in kept}
        protocol.settlements = [each for each in protocol.settlements if each["party"] in kept]
    restate(change, *protocols)


def with_names(
    lists: Sequence[Mapping[str, Any]], parties: Sequence[Party], districts: Sequence[District]
) -> list[dict[str, Any]]:
    """Bounds or a lot's outcome, with names in place of ids. A candidate also gets the place."""
    names = {
        "party": {party.pk: party.name for party in parties},
        "district": {district.pk: district.name for district in districts},
    }
    if any("candidate" in each for each in lists):
        places = {
            c.pk: {"party": c.party_id, "district": d.pk, "position": c.place, "name": c.name}
            for d in districts
            for c in d.own_candidates
        }
        lists = [places[each["candidate"]] for each in lists]
    return [{k: names[k][v] if k in names else v for k, v in each.items()} for each in lists]


def with_ids(
    lists: Sequence[Mapping[str, Any]], parties: Sequence[Party], districts: Sequence[District]
) -> list[dict[str, Any]]:
    if any("position" in each for each in lists):
        cells = with_ids(
            [{k: each[k] for k in ("party", "district")} for each in lists], parties, districts
        )
        places = {(c.party_id, d.pk, c.place): c.pk for d in districts for c in d.own_candidates}
        return [
            {"candidate": places[cell["party"], cell["district"], each["position"]]}
            for cell, each in zip(cells, lists, strict=True)
        ]
    ids = {
        "party": {name_key(party.name): party.pk for party in parties},
        "district": {name_key(district.name): district.pk for district in districts},
    }
    return [{k: ids[k][name_key(v)] if k in ids else v for k, v in each.items()} for each in lists]


def read_election(document: dict[str, Any]) -> Election:
    try:
        return Election.from_dict(document)
    except InvalidInput as error:
        raise Refused(say(error.message), error.field) from None


def allocated(election: Election | None) -> tuple[Election, Result]:
    if election is None:
        raise Refused(_("There is no result until the election has parties and districts."))
    try:
        return election, allocate(election)
    except InvalidInput as error:
        raise Refused(say(error.message), error.field) from None


def _validated(setup: Setup) -> dict[str, Any]:
    """The set-up as the engine writes it, so that equal rules are stored equal."""
    check_size(len(setup.parties), len(setup.districts))
    texts.required(setup.name, "name", _("Give the election a name."))
    texts.storable(setup.preset, "preset")
    document = setup.document()
    for kind in ("parties", "districts"):
        for index, line in enumerate(document[kind]):
            for key in line.keys() & {"name", "number", "short_name"}:
                texts.storable(line[key], f"{kind}[{index}].name")
    if setup.language not in LANGUAGES:
        raise Refused(_("Choose a language for the report."), "language")
    if setup.parties and setup.districts:
        return read_election(document).to_dict()
    # A set-up may be saved half done. Stand-ins let the engine check the half that is there.
    stand_ins = {
        "parties": [{**party, "seats": None} for party in document["parties"]] or [{"name": "-"}],
        "districts": document["districts"] or [{"name": "-", "seats": setup.total_seats or 1}],
    }
    stand_ins["parties"] = [_without_none(**party) for party in stand_ins["parties"]]
    votes = [[None] * len(stand_ins["districts"]) for _party in stand_ins["parties"]]
    checked = read_election({**document, **stand_ins, "votes": votes}).to_dict()
    return {**document, "rules": checked.get("rules", {})}


def _arrange(
    change: Change,
    model: type[Party] | type[District],
    stored: Sequence[Any],
    ids: Sequence[int | None],
    lines: Sequence[Mapping[str, Any]],
) -> list[Any]:
    left = {row.pk: row for row in stored}
    rows = []
    for position, (row_id, line) in enumerate(zip(ids, lines, strict=True)):
        # An id that is unknown by now belongs to a line that someone else removed: it is new.
        row = change.track(left.pop(row_id)) if row_id in left else model(contest=change.contest)
        row.position = position
        row.name = line["name"]
        row.seats = line.get("seats")
        if isinstance(row, Party):
            row.colour = line.get("colour") or ""
            row.list_number, row.short_name = line.get("number", ""), line.get("short_name", "")
        rows.append(row if row.pk else change.add(row))
    for row in left.values():
        change.remove(row)
        for part in (*row.own_communes, *row.own_candidates) if isinstance(row, District) else ():
            change.remove(part)
    return rows


def _set_entry_mode(change: Change, mode: str) -> None:
    contest = change.contest
    if mode not in EntryMode.values:
        raise Refused(_("Choose single entry or four eyes."), "entry_mode")
    if mode == EntryMode.SINGLE and contest.four_eyes_begun:
        raise Refused(
            _("Figures have been entered under four eyes, so that rule can no longer be lifted."),
            "entry_mode",
        )
    contest.entry_mode = mode


def _is_removed(setup: Setup, figure: history.FigureId) -> bool:
    """A commune's figures change its district's sums, so lists and districts tell enough."""
    line, protocol = figure
    return (line.isdigit() and all(line != str(party.id) for party in setup.parties)) or (
        protocol.startswith("district:")
        and all(protocol != f"district:{district.id}" for district in setup.districts)
    )


def refuse_if_overtaken(
    contest: Contest, revision: int, is_removed: Callable[[history.FigureId], bool]
) -> None:
    overtaking = [
        entry
        for entry in history.entries_since(contest, revision)
        if entry.kind in ("setup.changed", "election.imported")
        or any(is_removed(figure) for figure, _old in history.changed_figures(entry))
    ]
    if overtaking:
        raise history.conflict(contest, overtaking)


def _without_none(**fields: Any) -> dict[str, Any]:
    return {key: value for key, value in fields.items() if value is not None}
