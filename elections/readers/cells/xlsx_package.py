"""The zip file of a workbook, opened within the limits, and its XML, read as a stream."""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator

from django.utils.translation import gettext as _

from elections.readers.cells.markup import Attributes, DeclaresEntities, Malformed, parse_xml
from elections.readers.limits import MAX_TAGS, MAX_UNPACKED_BYTES, ShapeCheck, too_many_cells
from elections.readers.outcome import Refusal

_CHUNK = 2**20
_MAX_PARTS = 5000
# Spreadsheets save empty cells and rows by the million. One may go if the next names its place.
_EMPTY_CELL = re.compile(rb'<c r="[^<>]*?(?:/>|></c>)(?=<c r="|</row>)')
_EMPTY_ROW = re.compile(rb'<row r="[^<>]*?(?:/>|></row>)(?=<row r="|</sheetData>)')
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, OSError, ValueError)


def damaged() -> Refusal:
    return Refusal(
        _("The workbook is damaged. Open it in Excel or LibreOffice and save it again as .xlsx.")
    )


def protected() -> Refusal:
    return Refusal(
        _(
            "The workbook is protected by a password. In Excel, choose File, Info, Protect "
            "Workbook, Encrypt with Password, remove the password, and save it as .xlsx."
        )
    )


class Package:
    def __init__(self, data: bytes) -> None:
        if data.count(b"PK\x01\x02") > _MAX_PARTS:
            raise too_many_cells()
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except _ZIP_ERRORS:
            raise damaged() from None
        parts = self._zip.infolist()
        if sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
            raise Refusal(_("Unpacked, the workbook is larger than the limit of 200 MB."))
        if any(part.flag_bits & 1 for part in parts):
            raise protected()
        self._parts = {part.filename.replace("\\", "/").lower(): part for part in parts}
        # Only deflation is unpacked in bounded steps, and Excel uses nothing else.
        methods = {part.compress_type for part in parts}
        if len(self._parts) < len(parts) or methods - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
            raise damaged()
        self.names = [part.filename.replace("\\", "/") for part in parts]
        self._tags = 0

    def has(self, name: str) -> bool:
        return name.lower() in self._parts

    def size(self, name: str) -> int:
        return self._parts[name.lower()].file_size if self.has(name) else 0

    def relations(self, name: str) -> dict[str, tuple[str, str]]:
        """The kind and the name of each part that this part refers to, by its id."""
        folder, file = posixpath.split(name)
        found = {}
        for tag, attributes in self.elements(posixpath.join(folder, "_rels", f"{file}.rels")):
            if tag == "Relationship":
                target = posixpath.join("/", folder, attributes.get("Target", ""))
                kind = attributes.get("Type", "").rpartition("/")[2]
                found[attributes.get("Id", "")] = kind, posixpath.normpath(target).lstrip("/")
        return found

    def elements(self, name: str) -> list[tuple[str, Attributes]]:
        """The opening tags of a small part."""
        found: list[tuple[str, Attributes]] = []

        def start(tag: str, attributes: Attributes) -> None:
            found.append((tag, attributes))
            if len(found) > 300_000:
                raise too_many_cells()

        self.parse(name, start)
        return found

    def parse(
        self,
        name: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str, str], None] | None = None,
    ) -> None:
        try:
            parse_xml(self.chunks(name), start, end)
        except Malformed:
            raise damaged() from None
        except DeclaresEntities:
            cause = _(
                "The workbook declares XML entities, which no spreadsheet program does. It is not "
                "read."
            )
            raise Refusal(cause) from None

    def chunks(self, name: str) -> list[bytes]:
        """Counting tags is a hundred times quicker than parsing them."""
        shape, chunks = ShapeCheck(), []
        for chunk in self._unpacked(name):
            chunks.append(chunk)
            self._tags += chunk.count(b"<")
            if self._tags > MAX_TAGS:
                raise too_many_cells()
            for row in chunk.split(b"</row>")[:-1]:
                if len(row) > 500:
                    shape.add_row(row.count(b"</v>") - row.count(b"<v></v>"))
        return chunks

    def _unpacked(self, name: str) -> Iterator[bytes]:
        if not self.has(name):
            raise damaged()
        try:
            with self._zip.open(self._parts[name.lower()]) as part:
                while chunk := part.read(_CHUNK):
                    if len(chunk) == _CHUNK and chunk.count(b"<") < 60:
                        raise too_many_cells()
                    yield _EMPTY_ROW.sub(b"", _EMPTY_CELL.sub(b"", chunk))
        except _ZIP_ERRORS:
            raise damaged() from None
