"""A list of communes or of candidates, one on each row. Unknown columns are left out."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.utils.translation import gettext as _

from allocation.values.fields import MAX_CANDIDATES
from elections.readers.cells.sheet import Position, Sheet, text_of
from elections.readers.figures.table import Table
from elections.readers.labels import Label, label_of
from elections.readers.names import loose_key
from elections.readers.outcome import Refusal, some_of
from elections.wording.counts import shorten
from elections.wording.formatting import format_number

_NUMBERS = "number, no, nr, id, nummer, numéro, numero"
# Each role with its headings, in the order of the columns of a list without headings.
_HEADINGS = {
    "communes": {
        "district": "",
        "name": "commune, name, municipality, counting circle, gemeinde, gemeindename, zählkreis, "
        "comune",
        "code": f"{_NUMBERS}, bfs, bfs-nr, bfs-nummer, gemeindenummer, ofs",
    },
    "candidates": {
        "district": "",
        "party": "list, liste, lista, list number, listennummer, listen-nr, "
        "numéro de liste, numero di lista",
        "name": "name, candidate, family name, last name, surname, kandidat, kandidatin, "
        "kandidat/in, kandidierende, nachname, familienname, nom, cognome, candidat, candidato",
        "details": "details, occupation, year of birth, angaben, beruf, jahrgang, profession, "
        "détails, précisions, dettagli, professione",
        "first_name": "first name, given name, vorname, prénom, nome",
        "place": "position, pos, place, platz, listenplatz, posizione",
        "code": f"{_NUMBERS}, candidate number, kandidatennummer, kandidaten-nr",
        "votes": "votes, stimmen, kandidatenstimmen, suffrages, suffrages nominatifs, voti, "
        "voti personali",
    },
}
_NEEDED = {"communes": ("district", "name"), "candidates": ("district", "party", "name")}
_UNHEADED_COLUMNS = {"communes": 3, "candidates": 4}
_ROWS_SEARCHED = 10


@dataclass(frozen=True)
class Listed:
    """One row. `cells` says where each role stands; `place` is 0 if the list gives none."""

    cells: dict[str, Position]
    district: str
    party: str
    name: str
    code: str
    details: str
    place: int


def has_headings(sheet: Sheet, kind: str) -> bool:
    return _heading_row(sheet, kind) is not None


def read_roster(table: Table, kind: str) -> list[Listed]:
    """`kind` is "communes" or "candidates". Faults and warnings are noted in `table`."""
    sheet = table.sheet
    if len(sheet.rows) > MAX_CANDIDATES + _ROWS_SEARCHED:
        cause = _("The list has more rows than the limit of %(limit)s.")
        raise Refusal(cause % {"limit": format_number(MAX_CANDIDATES)})
    first = _heading_row(sheet, kind)
    if first is None:
        roles = dict(enumerate(list(_HEADINGS[kind])[: _UNHEADED_COLUMNS[kind]], 1))
    else:
        roles = _roles(sheet, first, kind)
        _check_headings(table, first, roles)
    listed = []
    for row in (row for row in sorted(sheet.rows) if row > (first or 0)):
        if first is None and (beyond := sheet.rows[row].keys() - roles.keys()):
            cause = _("This column has no meaning here. Put a row of headings above the list.")
            raise Refusal(sheet.fault(row, min(beyond), cause))
        if sheet.rows[row].keys() & roles.keys():
            listed.append(_listed(table, row, roles, kind))
    if sheet.hidden_rows & sheet.rows.keys():
        table.warnings.append(_("The list has hidden rows. They were read too."))
    return listed


def _heading_row(sheet: Sheet, kind: str) -> int | None:
    rows = sorted(sheet.rows)[:_ROWS_SEARCHED]
    return next((r for r in rows if set(_NEEDED[kind]) <= {*_roles(sheet, r, kind).values()}), None)


def _roles(sheet: Sheet, row: int, kind: str) -> dict[int, str]:
    known: dict[object, str] = {
        loose_key(word): role
        for role, words in _HEADINGS[kind].items()
        for word in words.split(", ")
    }
    known |= {Label.DISTRICT: "district", Label.PARTY: "party"}
    found = {
        column: known.get(loose_key(text_of(value))) or known.get(label_of(value))
        for column, value in sorted(sheet.rows[row].items())
    }
    if "name" not in found.values():  # "Nome" is a first name only beside a "Cognome".
        found |= {c: "name" for c in found if loose_key(text_of(sheet.get(row, c))) == "nome"}
    return {column: role for column, role in found.items() if role and role in _HEADINGS[kind]}


def _check_headings(table: Table, row: int, roles: dict[int, str]) -> None:
    """Of two columns with one role the first is taken, but details are joined."""
    headings, seen = table.sheet.rows[row], set()
    for column, role in list(roles.items()):
        if role in seen and role != "details":
            del roles[column]
        seen.add(role)
    if left := [text_of(value) for column, value in headings.items() if column not in roles]:
        message = _("These columns were left out, and are not stored: %(names)s.")
        table.warnings.append(message % {"names": some_of(left, 20)})


def _listed(table: Table, row: int, roles: dict[int, str], kind: str) -> Listed:
    cells = {role: (row, column) for column, role in reversed(roles.items())}

    def text(*wanted: str, separator: str = " ") -> str:
        columns: Iterable[int] = (c for role in wanted for c in roles if roles[c] == role)
        return separator.join(filter(None, (table.name_at((row, column)) for column in columns)))

    for role in _NEEDED[kind]:
        if not text(role):
            table.fault(cells[role], _("This name is missing."))
    if table.sheet.struck & {cells["name"]}:
        table.fault(cells["name"], _("The name is struck through. Delete its row, or the strike."))
    place = text("place")
    if place and not (place.isascii() and place.isdigit() and len(place) < 10 and int(place)):
        cause = _("“%(text)s” is not a position. Write a whole number from 1.")
        table.fault(cells["place"], cause % {"text": shorten(place)})
        place = ""
    return Listed(
        cells,
        text("district"),
        text("party"),
        text("first_name", "name"),
        text("code"),
        text("details", separator=", "),
        int(place or 0),
    )
