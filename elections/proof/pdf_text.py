"""The text of a PDF's pages, in the order in which it is drawn.

pypdf's own extraction guesses at spaces and order; a comparison needs neither guess.
"""

import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from pypdf import PdfReader
from pypdf.generic import ContentStream

DEEPEST_NESTING = 8
MOST_DRAWN_BYTES = 100 * 2**20


Matrix = tuple[float, ...]
UNMOVED: Matrix = 1, 0, 0, 1, 0, 0


class Piece(NamedTuple):
    """A run of text, with where it begins on its page, in points from the bottom left."""

    text: str
    x: float
    y: float


@dataclass(frozen=True)
class Page:
    """`overlays` are the kinds of visible things that lie on top of it, such as "FreeText"."""

    pieces: list[Piece]
    overlays: list[str]

    @cached_property
    def text(self) -> str:
        return " ".join(piece.text for piece in self.pieces)


def read_pages(pdf: bytes) -> list[Page]:
    reader = PdfReader(io.BytesIO(pdf))
    drawing = _Drawing(reader)
    return [
        Page(list(drawing.pieces(page["/Contents"], page["/Resources"])), list(_overlays(page)))
        for page in reader.pages
    ]


def _overlays(page: Any) -> Iterator[str]:
    for note in (each.get_object() for each in page.get("/Annots", ())):
        left, bottom, right, top = note["/Rect"]
        if left != right and bottom != top:
            field = note.get("/FT") or note.get("/Parent", {}).get("/FT")
            yield str(field if note["/Subtype"] == "/Widget" else note["/Subtype"]).lstrip("/")


def _within(inner: Sequence[float], outer: Matrix) -> Matrix:
    (a, b, c, d, x, y), (p, q, r, s, u, v) = map(float, inner), outer
    return (
        a * p + b * r,
        a * q + b * s,
        c * p + d * r,
        c * q + d * s,
        x * p + y * r + u,
        x * q + y * s + v,
    )


class _Drawing:
    def __init__(self, reader: PdfReader) -> None:
        self.reader, self.budget = reader, MOST_DRAWN_BYTES
        self.alphabets: dict[int, dict[bytes, str]] = {}

    def pieces(
        self, stream: Any, resources: Any, frames: Sequence[Matrix] = (UNMOVED,)
    ) -> Iterator[Piece]:
        """`frames` has the coordinates of each drawing that this one lies in."""
        content = ContentStream(stream, self.reader)
        self.budget -= len(content.get_data()) + 1000
        if self.budget < 0 or len(frames) > DEEPEST_NESTING:
            raise ValueError("too much is drawn")
        alphabet, saved, line = dict[bytes, str](), [frames[-1]], UNMOVED
        for operands, operator in content.operations:
            match operator:
                case b"q":
                    saved.append(saved[-1])
                case b"Q":
                    saved.pop()
                case b"cm":
                    saved[-1] = _within(operands, saved[-1])
                case b"BT" | b"Tm":
                    line = _within(operands or UNMOVED, UNMOVED)
                case b"Td" | b"TD":
                    line = _within([1, 0, 0, 1, *operands], line)
                case b"Tf":
                    alphabet = self._alphabet(resources["/Font"][operands[0]])
                case b"Tj" | b"TJ" | b"'" | b'"':
                    shown = operands[0] if operator == b"TJ" else operands[-1:]
                    codes = b"".join(getattr(each, "original_bytes", b"") for each in shown)
                    # A sign that the font does not explain can never match the record's text.
                    signs = (alphabet.get(codes[i : i + 2], "§") for i in range(0, len(codes), 2))
                    yield Piece("".join(signs), *_within(line, saved[-1])[4:])
                case b"Do" if (drawn := resources["/XObject"][operands[0]])["/Subtype"] == "/Form":
                    own = drawn.get("/Resources", resources).get_object()
                    frame = _within(drawn.get("/Matrix", UNMOVED), saved[-1])
                    yield from self.pieces(drawn, own, [*frames, frame])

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
