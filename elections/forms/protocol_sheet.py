"""A commune's own sheet, read as if its figures had been typed into the entry form."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from allocation.values.parts import name_key
from elections.readers.figures.table import Table
from elections.readers.formats.protocol_sheet import NAME_COLUMN, LineId, line_id, read_columns
from elections.readers.intake import read_sheets
from elections.readers.outcome import Options, Refusal, some_of
from elections.wording.counts import Blank, count_text, shorten
from elections.workflow.changes.lines import Line, Lines


@dataclass(frozen=True)
class FilledSheet:
    """`typed` is by field. With `warnings`, a person must look before it counts."""

    typed: dict[str, str]
    warnings: list[str]


def read_filled_sheet(data: bytes, lines: Lines) -> FilledSheet:
    """Raises `Refusal`."""
    protocol, tables = lines.protocol, list(map(Table, read_sheets(data)))
    found = [
        (t, c, counts) for t in tables for cs, counts in [read_columns(t, Options())] for c in cs
    ]
    wanted = name_key(protocol.home.name), name_key(protocol.name)
    own = [
        each for each in found if (name_key(each[1].district), name_key(each[1].commune)) == wanted
    ]
    if not found:
        raise Refusal(
            _("This is not a sheet from this page. Download the sheet, and fill that in.")
        )
    if len(own) != 1:
        names = some_of([f"{column.commune} ({column.district})" for _t, column, _n in found])
        cause = _("The file must hold one protocol of %(wanted)s, but it holds: %(names)s.")
        raise Refusal(cause % {"wanted": f"{protocol} ({protocol.home})", "names": names})
    table, column, counts = own[0]
    known, typed = {_id_of(line): line for line in lines.all}, {}
    for key, at in column.cells.items():
        if at not in counts:
            continue
        text, name = count_text(counts[at]), table.name_at((at[0], NAME_COLUMN))
        if (line := known.get(key)) is None:
            if text:
                table.fault(at, _("The set-up has no such line. Download the sheet again."))
            continue
        typed[line.field] = text
        if line.candidate and name_key(name) != name_key(line.candidate.name):
            cause = _("The sheet has “%(name)s” where the set-up now has “%(line)s”.")
            table.warnings.append(cause % {"name": shorten(name), "line": line})
    if table.faults:
        raise Refusal(*table.faults)
    if all(isinstance(counts.get(at, Blank.NOT_ENTERED), Blank) for at in column.cells.values()):
        raise Refusal(_("The sheet holds no figures. Fill it in, save it, and upload it again."))
    return FilledSheet(typed, table.warnings)


def _id_of(line: Line) -> LineId:
    return line_id(line.kind, str(line.party or ""), line.candidate and line.candidate.place)
