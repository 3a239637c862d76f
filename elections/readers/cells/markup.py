"""XML as a stream of elements. No entity is resolved, and no schema is fetched."""

from collections.abc import Callable, Iterable
from xml.parsers import expat

Attributes = dict[str, str]

_MAX_DEPTH = 100


class Malformed(Exception):
    def __init__(self, line: int) -> None:
        self.line = line


class DeclaresEntities(Exception):
    pass


def parse_xml(
    chunks: Iterable[bytes],
    start: Callable[[str, Attributes], None],
    end: Callable[[str, str], None] | None = None,
) -> None:
    """Call `start` for each element, and `end` with the text that it ends in."""
    text: list[str] = []
    depth = 0

    def opened(tag: str, attributes: Attributes) -> None:
        nonlocal depth
        depth += 1
        if depth > _MAX_DEPTH:
            raise ValueError
        text.clear()
        start(tag.rpartition(":")[2] if ":" in tag else tag, attributes)

    def closed(tag: str) -> None:
        nonlocal depth
        depth -= 1
        if end:
            end(tag.rpartition(":")[2] if ":" in tag else tag, "".join(text))
        text.clear()

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = opened, closed
    parser.CharacterDataHandler = text.append
    parser.StartDoctypeDeclHandler = _refuse_entities
    try:
        for chunk in chunks:
            parser.Parse(chunk, False)
        parser.Parse(b"", True)
    except (expat.ExpatError, ValueError, LookupError, ArithmeticError):
        raise Malformed(parser.CurrentLineNumber) from None


def _refuse_entities(*_declaration: object) -> None:
    raise DeclaresEntities
