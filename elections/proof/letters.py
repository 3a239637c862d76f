"""Text reduced to what must be the same in a report's HTML and on its pages."""

import re
import unicodedata
from dataclasses import dataclass, field
from functools import cache
from html.parser import HTMLParser
from itertools import zip_longest

from elections.reports.lettering import bundled_signs

CODE = re.compile(r"\[\s*U\s*\+\s*((?:[0-9A-F]\s*){4,6})\]")


@dataclass
class Letters:
    """`text` has no spaces, since lines break anywhere. `gaps` are where one parted two digits."""

    text: str = ""
    gaps: set[int] = field(default_factory=set)

    @classmethod
    def of(cls, words: str) -> "Letters":
        words = CODE.sub("", words).replace("\u202f", "")
        words = re.sub(r"\s+(?=[\u0300-\u036f])", "", words)  # A chart draws each accent apart.
        parts, length, letters = list[str](), 0, cls()
        for word in unicodedata.normalize("NFKC", words).split():
            if kept := "".join(filter(_is_compared, word)):
                if parts and parts[-1][-1].isdigit() and kept[0].isdigit():
                    letters.gaps.add(length)
                parts.append(kept)
                length += len(kept)
        letters.text = "".join(parts)
        return letters

    def part(self, places: range) -> "Letters":
        gaps = {at - places.start for at in places[1:] if at in self.gaps}
        return Letters(self.text[places.start : places.stop], gaps)

    def __add__(self, other: "Letters") -> "Letters":
        return Letters(
            self.text + other.text, self.gaps | {len(self.text) + at for at in other.gaps}
        )

    def first_missed_by(self, other: "Letters") -> int | None:
        """Gaps count too: a digit that has moved into the next cell leaves the letters alone."""
        pairs = enumerate(zip_longest(self.text, other.text))
        wrong = next((at for at, (own, found) in pairs if own != found), None)
        return min(self.gaps - other.gaps, default=None) if wrong is None else wrong

    def __str__(self) -> str:
        return "".join(" " * (at in self.gaps) + sign for at, sign in enumerate(self.text))


def sign_of(code: str) -> str:
    return chr(min(int("".join(code.split()), 16), 0x10FFFF))


@cache
def _is_compared(sign: str) -> bool:
    # Bullets are drawn apart; the others change places in text that runs from right to left.
    is_ink = unicodedata.category(sign)[0] in "LNPS" and sign not in "•'’\"‐-"
    return is_ink and ord(sign) in bundled_signs()


def has_other_scripts(words: str) -> bool:
    return any(sign.isalnum() and not _is_compared(sign) for sign in set(words))


class Printed(HTMLParser):
    """What a report's body puts on paper: its words, and what repeats on each page."""

    def __init__(self, body: str) -> None:
        super().__init__()
        self.words: list[str] = []
        self.running: list[str] = []
        self._into, self._length = self.words, 0
        # For each table, in letters: where its head begins and ends, and where the table ends.
        self.tables: list[list[int]] = []
        # For each row of a table's body: where those of its cells begin that can be traced.
        self.rows: list[list[int]] = []
        self._in_body = self._cell_begins = False
        self.feed(body)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        classes = (dict(attrs).get("class") or "").split()
        if "running" in classes:
            self._into = self.running
        elif "page-number" in classes or "page-count" in classes:
            self._into.append(f"\0{classes[0]}\0")
        elif tag == "title":
            self._into = []
        elif tag == "thead":
            self.tables.append([self._length])
        elif tag == "tbody":
            self._in_body = True
        elif self._in_body and tag == "tr":
            self.rows.append([])
        elif self._in_body and tag in ("th", "td"):
            self._cell_begins = True

    def handle_endtag(self, tag: str) -> None:
        if tag in ("thead", "table"):
            self.tables[-1].append(self._length)
            self._in_body = self._cell_begins = False
        elif tag in ("div", "title"):
            self._into = self.words

    def handle_data(self, data: str) -> None:
        self._into.append(data)
        if self._into is self.words:
            if self._cell_begins and _is_compared(data[0]) and not has_other_scripts(data):
                self.rows[-1].append(self._length)
            self._cell_begins = False
            self._length += len(Letters.of(data).text)

    def margins(self, number: int, count: int) -> str:
        words = " ".join(self.running).replace("\0page-number\0", str(number))
        return Letters.of(words.replace("\0page-count\0", str(count))).text

    def head_at(self, place: int) -> range:
        """The head that a page repeats if it begins here."""
        inside = (range(a, b) for a, b, end in self.tables if b < place < end)
        return next(inside, range(0))
