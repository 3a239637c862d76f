"""The text of a PDF's pages, in the order in which it is drawn.

pypdf's own extraction guesses at spaces and order; a comparison needs neither guess.
"""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from pypdf import PdfReader
from pypdf.generic import ContentStream

DEEPEST_NESTING = 8
MOST_DRAWN_BYTES = 100 * 2**20


@dataclass(frozen=True)
class Page:
    """`overlays` are the kinds of visible things that lie on top of it, such as "FreeText"."""

    text: str
    overlays: list[str]


def read_pages(pdf: bytes) -> list[Page]:
    reader = PdfReader(io.BytesIO(pdf))
    drawing = _Drawing(reader)
    return [
        Page(" ".join(drawing.texts(page["/Contents"], page["/Resources"])), list(_overlays(page)))
        for page in reader.pages
    ]


def _overlays(page: Any) -> Iterator[str]:
    for note in (each.get_object() for each in page.get("/Annots", ())):
        left, bottom, right, top = note["/Rect"]
        if left != right and bottom != top:
            field = note.get("/FT") or note.get("/Parent", {}).get("/FT")
            yield str(field or note["/Subtype"]).lstrip("/")


class _Drawing:
    def __init__(self, reader: PdfReader) -> None:
        self.reader, self.budget = reader, MOST_DRAWN_BYTES
        self.alphabets: dict[int, dict[bytes, str]] = {}

    def texts(self, stream: Any, resources: Any, depth: int = 0) -> Iterator[str]:
        content = ContentStream(stream, self.reader)
        self.budget -= len(content.get_data()) + 1000
        if self.budget < 0 or depth > DEEPEST_NESTING:
            raise ValueError("too much is drawn")
        alphabet: dict[bytes, str] = {}
        for operands, operator in content.operations:
            if operator == b"Tf":
                alphabet = self._alphabet(resources["/Font"][operands[0]])
            elif operator in (b"Tj", b"TJ", b"'", b'"'):
                shown = operands[0] if operator == b"TJ" else operands[-1:]
                codes = b"".join(getattr(each, "original_bytes", b"") for each in shown)
                # A sign that the font does not explain can never match the record's text.
                yield "".join(alphabet.get(codes[i : i + 2], "§") for i in range(0, len(codes), 2))
            elif operator == b"Do":
                drawn = resources["/XObject"][operands[0]]
                if drawn["/Subtype"] == "/Form":
                    own = drawn.get("/Resources", resources).get_object()
                    yield from self.texts(drawn, own, depth + 1)

    def _alphabet(self, font: Any) -> dict[bytes, str]:
        if id(font) not in self.alphabets:
            table = font["/ToUnicode"].get_data() if "/ToUnicode" in font else b""
            pairs = re.findall(
                r"<([0-9a-fA-F]{4})>\s*<((?:[0-9a-fA-F]{4})*)>",
                table.decode("latin-1").partition("endcodespacerange")[2],
            )
            self.alphabets[id(font)] = {
                bytes.fromhex(code): bytes.fromhex(text).decode("utf-16-be", "replace")
                for code, text in pairs
            }
        return self.alphabets[id(font)]
