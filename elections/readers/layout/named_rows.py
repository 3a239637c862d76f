"""The rows under named columns: whose figures each holds, and which rows are none."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from django.utils.translation import gettext as _

from elections.readers.cells.sheet import Position, is_figure
from elections.readers.labels import Label, label_of
from elections.readers.layout.named_columns import FIGURE_ROLES, NamedColumns
from elections.readers.layout.notes import Notes
from elections.readers.names import read_name
from elections.readers.outcome import Options, Refusal


@dataclass(frozen=True)
class Entry:
    """What one row says of one list. A `label` marks a total, blank votes or the seats."""

    row: int
    # By role: the name, and the cell that gives it.
    names: dict[str, tuple[str, Position]]
    cells: dict[str, list[Position]] = field(default_factory=dict)
    label: Label | None = None

    def name(self, role: str) -> str:
        return self.names[role][0] if role in self.names else ""


def entries_of(notes: Notes, named: NamedColumns, options: Options) -> list[Entry]:
    if not named["votes"] or not (named["district"] or named["party"]):
        raise Refusal(_("Say which columns hold the districts or the parties, and the votes."))
    if 1 < len(named["party"]) == len(named["votes"]) and named["district"]:
        return sorted(_of_pairs(notes, named, options), key=lambda entry: entry.row)
    sheet, rows, parts = named.sheet, named.body, _parts(notes, named)
    hidden = [row for row in rows if row in sheet.hidden_rows]
    if notes.skips_hidden([sheet.cell_name(row, named["votes"][0]) for row in hidden], options):
        rows = [row for row in rows if row not in sheet.hidden_rows]
    left_out, entries = list[Position](), []
    for row, names, label in _named_rows(notes, named, rows, left_out):
        for owner, columns in parts:
            cells = {role: [(row, column) for column in own] for role, own in columns.items()}
            entries.append(Entry(row, names | owner, cells, label))
    notes.left_out(left_out)
    return entries


def _of_pairs(notes: Notes, named: NamedColumns, options: Options) -> Iterator[Entry]:
    """Each row repeats a group of columns, with a party's name beside its figures."""
    count = len(named["party"])
    for index, column in enumerate(named["party"]):
        own = {r: c[index : index + 1] if len(c) == count else c for r, c in named.by_role.items()}
        entries = entries_of(notes, replace(named, by_role=own), options)
        yield from (entry for entry in entries if named.text(entry.row, column))
    del notes.warnings[1:]  # Each pair has named the rows that it leaves out.


def _parts(
    notes: Notes, named: NamedColumns
) -> list[tuple[dict[str, tuple[str, Position]], dict[str, list[int]]]]:
    """The lists of one row: for each, the name that it stands under, if any, and its columns."""
    columns = {role: named[role] for role in (*FIGURE_ROLES, "elected")}
    if named["district"] and named["party"]:
        return [({}, columns)]
    side, owners = "party" if named["district"] else "district", named.owners("votes")
    groups: dict[str, list[int]] = {}
    for column, (name, at) in owners.items():
        groups.setdefault(name, []).append(column)
        if not name:
            notes.fault(at, _("This name is missing."))
    if len(groups) == 1 and side == "party":
        raise Refusal(
            _("Say which column holds the parties, or name the votes of every one of them.")
        )
    won = {name: list[int]() for name in groups}
    above, firsts = named.owners("seats-won"), [own[0] for own in groups.values()]
    for index, column in enumerate(named["seats-won"]):
        if above[column][0] in won:
            won[above[column][0]].append(column)
        elif len(above) == len(groups):
            won[owners[firsts[index]][0]].append(column)
        else:
            notes.fault(above[column][1], _("These seats stand under no name that has votes."))
    return [
        ({side: owners[own[0]]}, columns | {"votes": own, "seats-won": won[name]})
        for name, own in groups.items()
    ]


def _named_rows(
    notes: Notes, named: NamedColumns, rows: list[int], left_out: list[Position]
) -> Iterator[tuple[int, dict[str, tuple[str, Position]], Label | None]]:
    roles = [role for role in ("district", "commune", "party", "candidate") if named[role]]
    figures = [column for role in FIGURE_ROLES for column in named[role]]
    needed = max(column for role in (*roles, "votes") for column in named[role])
    above: dict[str, tuple[str, Position]] = {}
    for row in rows:
        cells = named.sheet.rows[row]
        texts = {
            role: " ".join(filter(None, (named.text(row, column) for column in named[role])))
            for role in roles
        }
        has_figures = any(is_figure(cells.get(column)) for column in figures)
        if named["district"] == named["party"]:
            is_list = any(column in cells for column in named["votes"])
            texts["district" if is_list else "party"] = ""
        labels = {label_of(text) for role, text in texts.items() if role != "candidate"}
        if label_of(texts.get("party")) is Label.VOTES:
            labels.add(Label.TOTAL)
        # A district may well be called "Leer".
        label = next((x for x in (Label.TOTAL, Label.SEATS) if x in labels), None) or (
            found if (found := label_of(texts.get("party"))) in (Label.VOID, Label.OTHER) else None
        )
        is_note = not has_figures and (len(cells) == 1 or not texts[roles[-1]])
        is_note |= row in named.skipped_rows
        if is_note or label in (Label.VOID, Label.OTHER):
            left_out.append((row, min(cells)))
        own = {role: (read_name(t), (row, named[role][0])) for role, t in texts.items() if t}
        if label is None and own:
            # A name that stands only in its first row holds for the rows below.
            above = {
                role: above[role] for role in roles[: roles.index(next(iter(own)))] if role in above
            } | own
        if is_note or label is Label.OTHER:
            continue
        names = {role: above[role] for role in roles[:-1] if role in above} | own
        lacking = [role for role in roles if role not in names and role != "candidate"]
        if label is None and (lacking or not own):
            role = (lacking or roles)[0]
            notes.fault((row, named[role][0]), _("The row has votes, but this name is missing."))
            continue
        notes.check_width(row, needed)
        yield row, own if label else names, label
