"""What the vote grid sends: the cells that were edited, as they were typed, or a pasted block."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import BadRequest

from elections.forms.entry import MOST_CHARACTERS_KEPT
from elections.wording.counts import (
    Blank,
    CountError,
    count_text,
    meanings_of,
    parse_typed_count,
    tidy,
)
from elections.workflow.changes.figures import Figure
from elections.workflow.preparation.setup import MAX_CELLS

_EDIT_TYPES = {"party": int, "district": int, "text": str, "was": str}


@dataclass(frozen=True)
class GridEdits:
    """Each edit has the ids `party` and `district`, its `text`, and the stored text it `was`."""

    revision: int
    edits: list[dict[str, Any]]
    # The tokens of the questions about unusual figures that the person has answered.
    accepted: tuple[str, ...] = ()

    @classmethod
    def from_json(cls, body: bytes) -> "GridEdits":
        try:
            sent = json.loads(body)
            revision, edits = sent["revision"], sent["edits"]
            accepted = tuple(map(str, sent.get("accepted", ())))
        except (ValueError, TypeError, KeyError, RecursionError):
            raise BadRequest from None
        is_list = isinstance(edits, list) and len(edits) <= MAX_CELLS
        if not (type(revision) is int and 0 <= revision < 2**62 and is_list):
            raise BadRequest
        if not all(map(_is_edit, edits)):
            raise BadRequest
        return cls(revision, edits, accepted)

    def readings(self) -> dict[str, dict[str, str]]:
        return readings_of(edit["text"] for edit in self.edits)

    def figures(self) -> dict[tuple[int, int], Figure]:
        """Only once no reading is an error."""
        return {(e["party"], e["district"]): parse_typed_count(e["text"]) for e in self.edits}


@dataclass(frozen=True)
class PastedBlock:
    """The clipboard's rows of cells, the ids of the page's lines, and the active cell."""

    rows: list[list[str]]
    parties: list[int]
    districts: list[int]
    row: int
    column: int

    @classmethod
    def from_json(cls, body: bytes) -> "PastedBlock":
        try:
            sent = json.loads(body)
            block = cls(sent["rows"], sent["parties"], sent["districts"], *map(int, sent["start"]))
            is_table = all(type(row) is list and row for row in block.rows)
            if block.rows and is_table and {type(c) for row in block.rows for c in row} == {str}:
                return block
        except (ValueError, TypeError, KeyError, RecursionError, OverflowError):
            pass
        raise BadRequest


def _is_edit(edit: object) -> bool:
    return (
        isinstance(edit, dict)
        and {key: type(value) for key, value in edit.items()} == _EDIT_TYPES
        and max(len(edit["text"]), len(edit["was"])) <= MOST_CHARACTERS_KEPT
    )


def readings_of(texts: Iterable[str]) -> dict[str, dict[str, str]]:
    """What each text means. The page reads plain whole numbers itself, and nothing else."""
    return {text: _reading(text) for text in set(texts) if not _is_plain(text)}


def _is_plain(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) <= 40


def _reading(text: str) -> dict[str, str]:
    try:
        figure = parse_typed_count(text)
    except CountError as error:
        meanings = meanings_of(tidy(text)).values()
        whole = {"whole": str(max(meanings))} if meanings else {}
        return {"error": str(error), **whole}
    return {"text": count_text(figure), "value": "0" if isinstance(figure, Blank) else str(figure)}
