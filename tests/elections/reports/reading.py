"""Reading a report as its reader would: the text on its pages."""

import io
import re
from html import unescape

from pypdf import PdfReader

from elections.reports.html import render_body


def pages_of(pdf):
    return [page.extract_text() for page in PdfReader(io.BytesIO(pdf)).pages]


def text_of(record):
    """The words of the HTML report, with one space between any two."""
    words = unescape(re.sub(r"<[^>]+>", " ", render_body(record)))
    return re.sub(r"[ \n]+", " ", words).replace("\u202f", "")


def lower_apportionment(pages, names):
    """For each of these row headings: its votes and seats, joined over the table's parts."""
    section = re.split(r"^[34]\. \w.*$", "\n".join(pages), flags=re.MULTILINE)[1]
    rows = {name: [] for name in names}
    longest_first = "|".join(map(re.escape, sorted(names, key=len, reverse=True)))
    margins = 2  # The total and the divisor. Only a table's last part has the total.
    for line in re.sub(r"(?<=\d)['\u202f](?=\d)|†", "", section).splitlines():
        if part := re.search(r"part (\d+) of (\d+)", line):
            margins = 1 + (part[1] == part[2])
        if match := re.fullmatch(rf"({longest_first})((?: [0-9.–]+){{3,}}) ?", line):
            rows[match[1]] += match[2].split()[:-margins]
    return rows
