"""Bytes to text: UTF-8, UTF-16 or Windows-1252, unless an option names another encoding."""

import codecs
import re

from django.utils.translation import gettext as _

from elections.readers.outcome import Question, Refusal, at_line
from elections.wording.counts import shorten

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UTF8_LETTER = re.compile(rb"[\xc3-\xc5][\x80-\xbf]|\xe2\x80[\x80-\xbf]")
# Read as Windows-1252, other code pages put signs inside words, or string accents together.
_NOT_WESTERN = re.compile(
    r"[A-Za-z][‚ƒ†‡ˆ‰¤¦¨¬¯¸ŠŸŽ„”][a-z]|[\xa1-\xff]{4}|[\x81\x8d\x8f\x90\x9d\ufffd]"
)


def decode(data: bytes, encoding: str | None = None) -> str:
    encoding = _marked_encoding(data) or encoding
    if encoding is None:
        try:
            return data.decode("utf-8")
        except UnicodeDecodeError:
            if not _UTF8_LETTER.search(data):
                return _western(data)
            encoding = "utf-8"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        cause = _(
            "The text is not valid %(encoding)s; the file is damaged or mixes two encodings. "
            "Save it again as UTF-8."
        ) % {"encoding": error.encoding.upper()}
        raise Refusal(at_line(data.count(b"\n", 0, error.start) + 1, cause)) from None
    except (LookupError, ValueError):
        raise Refusal(
            _("“%(encoding)s” is not a known text encoding.") % {"encoding": shorten(encoding)}
        ) from None


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 without its mark: digits and separators leave every other byte 0.
    even, odd = data[0:2000:2], data[1:2000:2]
    if odd.count(0) > len(odd) / 2 > 4 * even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > 4 * odd.count(0):
        return "utf-16-be"
    return None


def _western(data: bytes) -> str:
    if len(re.findall(rb"[\x00-\x08\x0e-\x19]", data[:4000])) > len(data[:4000]) / 50:
        raise Refusal(
            _("The file is not a vote table. Use an .xlsx workbook, or a CSV, JSON or BAZI file.")
        )
    text = data.decode("cp1252", errors="replace")
    odd = _NOT_WESTERN.search(text)
    if odd is None:
        return text
    sample = re.split(rb"[\r\n]", data[odd.start() : odd.end() + 12])[0]
    sample = re.split(rb"[\r\n]", data[max(0, odd.start() - 12) : odd.start()])[-1] + sample
    cause = _("The file is not UTF-8, and its letters look wrong in Windows-1252. Which is right?")
    raise Question(
        "encoding",
        at_line(text.count("\n", 0, odd.start()) + 1, cause),
        [
            (name, f"{shorten(sample.decode(name, errors='replace'))} ({name})")
            for name in ("windows-1252", "macintosh", "cp850", "windows-1250", "windows-1251")
        ],
    )
