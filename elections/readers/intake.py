"""The one way in: a file's bytes become an election, a refusal or a question."""

import hashlib
import re
from pathlib import PurePosixPath
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from allocation import Election, InvalidInput
from allocation.presets import PRESETS
from allocation.values.fields import read_number
from elections import records
from elections.readers.cells import delimited, xlsx_package
from elections.readers.cells.decoding import decode
from elections.readers.cells.sheet import Book, ReadSheets, Sheet
from elections.readers.formats.bazi import is_bazi, read_bazi
from elections.readers.formats.ech import read_delivery
from elections.readers.formats.onegov import is_onegov, read_onegov
from elections.readers.formats.own_results import published_by_record
from elections.readers.formats.rules_sheet import unknown_preset
from elections.readers.formats.spreadsheet import read_book
from elections.readers.formats.strict_json import is_json, parse_json
from elections.readers.limits import check_file_size
from elections.readers.outcome import (
    MAX_LISTED_FAULTS,
    Draft,
    Options,
    Published,
    Question,
    Reading,
    Refusal,
    located,
    some_of,
)
from elections.wording.counts import shorten
from elections.wording.formatting import say
from elections.wording.inert import printable

EMPTY_CELLS: dict[str, Any] = {
    "does-not-stand": gettext_lazy("The list does not stand"),
    "not-entered": gettext_lazy("Not entered yet"),
    "zero": gettext_lazy("0 votes"),
}

_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_MARKUP = re.compile(r"\s*<(\?xml|!doctype|!--|[\w:]+(\s[^<>]*)?>\s*<)", re.IGNORECASE)


# A file's name and its bytes.
File = tuple[str, bytes]

LONGEST_CREDIT = 300


def read_election(
    data: bytes, file_name: str, options: Options | None = None, other: File | None = None
) -> Reading:
    """The content decides the format, whatever the file is called. Raises `Refusal`."""
    options = options or Options()
    draft = _draft(data, file_name, options, other)
    if "name" not in draft.document and not draft.has_rules:
        draft.document["name"] = PurePosixPath(file_name).stem.encode(errors="replace").decode()
    names_rules = bool(draft.document.get("rules"))
    _choose_rules(draft, options)
    try:
        not_entered = _settle_empty_cells(draft, options)
        election = _checked(draft)
    except Refusal as refusal:
        refusal.survey, refusal.seatless = draft.survey, draft.seatless
        raise
    unfinished = {district for _party, district in not_entered} | election.unfinished_districts
    not_final = tuple(
        district.name
        for index, district in enumerate(election.districts)
        if district.name in draft.not_final or index in unfinished
    )
    if not_final:
        draft.warnings.append(
            _("These districts are not final: %(names)s.") % {"names": some_of(not_final, 20)}
        )
    source = draft.document.get("source")
    return Reading(
        election=election,
        file_name=file_name,
        sha256=hashlib.sha256(data).hexdigest(),
        has_rules=draft.has_rules,
        warnings=tuple(draft.warnings),
        not_final=not_final,
        not_entered=not_entered,
        open_options=frozenset(draft.open_options),
        names_rules=names_rules,
        published=_without_waiting(draft.published, not_final),
        survey=draft.survey,
        delivery=draft.delivery,
        seatless=draft.seatless,
        other=other and (other[0], hashlib.sha256(other[1]).hexdigest()),
        credit=shorten(printable(source), LONGEST_CREDIT) if isinstance(source, str) else "",
    )


def _without_waiting(published: Published, not_final: tuple[str, ...]) -> Published:
    """Until a district has a result, some systems give all its lists 0 seats."""
    waiting = set(not_final) - {district for (_party, district), n in published.seats.items() if n}
    seats = {key: n for key, n in published.seats.items() if key[1] not in waiting}
    return Published(seats, published.elected) if published else Published()


def _checked(draft: Draft) -> Election:
    try:
        return Election.from_dict(draft.document)
    except InvalidInput as error:
        raise Refusal(_worded(error), *_faulty_counts(draft.document, error)) from None


def no_rules_warning() -> str:
    return _(
        "The file holds no rules. Without a preset, Webster’s method applies with no quorum, "
        "and votes are summed as they are, not as voter numbers."
    )


def _draft(data: bytes, name: str, options: Options, other: File | None) -> Draft:
    suffix, files = PurePosixPath(name).suffix.lower(), [(name, data), *filter(None, [other])]
    for _name, content in files:
        check_file_size(len(content))
        if not content.strip():
            raise Refusal(_("The file is empty."))
    xml = [_xml_files(*file) for file in files]
    if all(xml) and not (suffix in (".xls", ".xlsx") and b"eCH-0252" not in data[:5000]):
        _refuse_columns(options)
        return read_delivery([half for halves in xml for half in halves], options)
    if other:
        raise Refusal(_("Only the two halves of an eCH-0252 delivery can be read together."))
    if book := _workbook(data, suffix):
        draft = read_book(book, options)
        if isinstance(book, ReadSheets):
            draft.warnings.insert(0, _blindness_warning())
            draft.asks_about_empty = True
        return draft
    if data.startswith(b"%PDF"):
        raise Refusal(_("A PDF cannot be imported. Use the workbook or the record made with it."))
    if is_bazi(data):
        _refuse_columns(options)
        return read_bazi(data, options)
    try:
        return _text_draft(decode(data, options.encoding), suffix, options)
    except Refusal as refusal:
        # Some programs give a text file the ending of a workbook.
        if suffix in (".xls", ".xlsx") and not (
            refusal.survey and len(refusal.survey.headings) > 1
        ):
            raise xlsx_package.damaged() from None
        raise


def _xml_files(name: str, data: bytes) -> list[tuple[str, list[bytes]]]:
    """The file itself if it is XML; of a zip that is no workbook, the XML files inside."""
    if not data.startswith(_ZIP):
        start = data[:2000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff").decode("latin-1")
        return [(name, [data])] if _MARKUP.match(start) else []
    package = xlsx_package.Package(data)
    if (
        package.has("_rels/.rels")
        or package.has("content.xml")
        or package.has("[Content_Types].xml")
    ):
        return []
    inside = (part for part in package.names if not PurePosixPath(part).name.startswith("."))
    return [(part, package.chunks(part)) for part in inside if part.lower().endswith(".xml")]


def _workbook(data: bytes, suffix: str) -> Book | None:
    if not data.startswith((_OLD_OFFICE, *_ZIP)):
        return None
    # These need openpyxl, which is slow to load.
    from elections.readers.cells.calamine import read_calamine
    from elections.readers.cells.xlsx import Workbook

    if data.startswith(_ZIP):
        package = xlsx_package.Package(data)
        return read_calamine(data) if package.has("content.xml") else Workbook(package)
    encrypted = "EncryptedPackage".encode("utf-16-le") in data or suffix in (".xlsx", ".xlsm")
    if encrypted and "Workbook".encode("utf-16-le") not in data:
        raise xlsx_package.protected()
    return read_calamine(data)


def _blindness_warning() -> str:
    return _(
        "In an .ods or .xls file, hidden rows, struck figures and formulas that were never "
        "calculated cannot be seen. Everything was read as it was saved. To have these checked, "
        "save the file as .xlsx."
    )


def _refuse_columns(options: Options) -> None:
    if options.columns or options.repeated or options.skip_rows:
        raise Refusal(_("Columns can be named only in a table, and this file is none."))


def _text_draft(text: str, suffix: str, options: Options) -> Draft:
    if is_json(text) or suffix == ".json":
        _refuse_columns(options)
        return _json_draft(parse_json(text))
    is_named = options.columns or options.skip_rows
    if not is_named and any(map(is_onegov, text[:100_000].splitlines()[:10])):
        return read_onegov(delimited.records(*delimited.split_off_separator(text)))
    return read_book(ReadSheets(delimited.read_delimited(text)), options)


def _json_draft(document: object) -> Draft:
    if not isinstance(document, dict):
        raise Refusal(_("The JSON is not an election: it must be one object, in braces."))
    if not document.keys() & {"format", "parties", "districts", "votes"}:
        raise Refusal(
            _(
                "This JSON is neither a Seatproof election nor a record: it has no “format”, but "
                "%(keys)s. From another program, use its export as a table or in eCH-0252."
            )
            % {"keys": some_of(list(document)) or "{}"}
        )
    if document.get("format") != records.FORMAT:
        return Draft(document, has_rules=True)
    try:
        draft = Draft(dict(document["election"]), has_rules=True, empty_means_not_entered=True)
        election = Election.from_dict(draft.document)
        for entry in document.get("proceedings", {}).get("missing", ()):
            draft.not_final.append(entry["district"])
            for party in entry["parties"]:
                p, d = election.rival({"party": party, "district": entry["district"]})
                draft.empty.add((p, d or 0))
    except InvalidInput as error:
        raise Refusal(_worded(error)) from None
    except (KeyError, TypeError, ValueError, AttributeError):
        raise Refusal(_("The record is damaged: its election cannot be read.")) from None
    draft.published = published_by_record(document)
    if "digest" in document and records.sealed(document) != document:
        draft.warnings.append(_("The record has been altered: its digest does not match."))
    return draft


def _choose_rules(draft: Draft, options: Options) -> None:
    document = draft.document
    if options.preset:
        if options.preset not in PRESETS:
            raise Refusal(unknown_preset(options.preset))
        document["rules"] = PRESETS[options.preset].rules
    elif not draft.has_rules:
        draft.warnings.append(no_rules_warning())
    if options.method and isinstance(rules := document.get("rules", {}), dict):
        document["rules"] = rules | {"method": options.method}


def _settle_empty_cells(draft: Draft, options: Options) -> frozenset[tuple[int, int]]:
    """Beside counts, an empty cell is a list that does not stand; an empty district is not in."""
    if not draft.empty:
        return frozenset()
    draft.open_options.add("empty_cells")
    document, votes = draft.document, draft.document["votes"]
    meaning = options.empty_cells or ("not-entered" if draft.empty_means_not_entered else None)
    counted = {d for d in range(len(votes[0])) if any(row[d] is not None for row in votes)}
    waiting = {
        (p, d) for p, d in draft.empty if meaning == "not-entered" or not (meaning or d in counted)
    }
    others = draft.empty - waiting

    def listed(cells: set[tuple[int, int]]) -> dict[str, object]:
        names = [
            f"{document['parties'][p]['name']} / {document['districts'][d]['name']}"
            for p, d in sorted(cells)[:6]
        ]
        return {"n": len(cells), "lists": some_of(names, 5)}

    if draft.asks_about_empty and not options.empty_cells:
        raise Question(
            "empty_cells",
            _(
                "These cells are empty, or hold a formula without a value: %(lists)s. What does "
                "an empty cell mean?"
            )
            % listed(draft.empty),
            list(EMPTY_CELLS.items()),
        )
    if waiting:
        message = ngettext(
            "%(n)d empty cell was read as “not entered yet”: %(lists)s.",
            "%(n)d empty cells were read as “not entered yet”: %(lists)s.",
            len(waiting),
        )
        draft.warnings.append(message % listed(waiting))
    if others and meaning == "zero":
        for party, district in others:
            votes[party][district] = 0
        message = ngettext(
            "%(n)d empty cell was read as 0 votes: %(lists)s.",
            "%(n)d empty cells were read as 0 votes: %(lists)s.",
            len(others),
        )
        draft.warnings.append(message % listed(others))
    elif others:
        message = ngettext(
            "%(n)d empty cell was read as “does not stand”: %(lists)s.",
            "%(n)d empty cells were read as “does not stand”: %(lists)s.",
            len(others),
        )
        draft.warnings.append(message % listed(others))
    return frozenset(waiting)


def _worded(error: InvalidInput) -> str:
    return located(error.field, say(error.message))


def _faulty_counts(document: dict[str, Any], first: InvalidInput) -> list[str]:
    """The engine stops at a document's first fault; a refusal lists the other counts too."""
    faults: list[str] = []
    votes = document.get("votes")
    for p, row in enumerate(votes[:200] if isinstance(votes, list) else ()):
        for d, count in enumerate(row[:1000] if isinstance(row, list) else ()):
            try:
                read_number(0 if count is None else count, f"votes[{p}][{d}]")
            except InvalidInput as error:
                faults += [_worded(error)] if error.field != first.field else []
        if len(faults) > MAX_LISTED_FAULTS:
            break
    return faults


def read_sheets(data: bytes, encoding: str | None = None) -> list[Sheet]:
    """The visible sheets of a workbook, or a text as one sheet, with no meaning yet."""
    check_file_size(len(data))
    book = _workbook(data, "") or ReadSheets(delimited.read_delimited(decode(data, encoding)))
    return [sheet for sheet in map(book.sheet, book.titles) if not sheet.hidden]
