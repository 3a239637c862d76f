"""Whether a PDF's pages show its record.

The words that this release would print are held against those on the pages, letter by letter. Of
another release's layout only the figures and names can be looked for.
"""

import re
from collections.abc import Sequence
from itertools import accumulate, pairwise

from django.utils import translation

from elections.analysis.tasks import annex
from elections.checker import Finding, Rejected, _, require
from elections.proof.letters import CODE, Letters, Printed, has_other_scripts, sign_of
from elections.proof.other_layouts import check_figures
from elections.proof.pdf_text import Page
from elections.records import SOFTWARE, Record
from elections.reports.html import render_body
from elections.reports.lettering import font_warnings

QUOTED = 20
# In points; a third of the lowest row.
LEVEL = 2.5


def check_pages(record: Record, pages: Sequence[Page]) -> list[Finding]:
    """Raises Rejected at the first fault."""
    texts, findings = [Letters.of(page.text) for page in pages], []
    require(pages, _("The PDF has no pages."))
    for number, (page, letters) in enumerate(zip(pages, texts, strict=True), 1):
        fault = _("Page %(page)s does not carry this record’s digest.")
        require(record["digest"] in letters.text, fault, page=number)
        folio = rf"{record['digest']}\D*{number}\D+{len(pages)}$"
        fault = _("Pages are missing, added or out of order: page %(page)s is numbered otherwise.")
        require(re.search(folio, letters.text), fault, page=number)
        fault = _("A note, a field or a drawing has been laid over page %(page)s.")
        require(set(page.overlays) <= {"Sig"}, fault, page=number)
        if page.overlays:
            remark = _("The stamp of a signature on page %(page)s was not read.")
            findings.append(Finding(remark, page=number))
    whole = _("No page is missing, and each carries this record’s digest. Pages: %(count)s.")
    findings.insert(0, Finding(whole, count=len(pages)))
    if record["software"] == SOFTWARE:
        _compare(_printed(record, pages), pages, texts)
        findings.append(Finding(_("Every word and figure on them is the record’s.")))
    else:
        findings.append(check_figures(record, " ".join(page.text for page in pages)))
    if any(has_other_scripts(page.text) for page in pages):
        findings.append(Finding(_("Only Latin, Greek and Cyrillic letters were compared.")))
    return findings


def has_annex(record: Record, pages: Sequence[Page]) -> bool:
    with translation.override(record["language"]):
        heading = Letters.of(translation.gettext("Annex: closest calls and fair shares")).text
    return any(Letters.of(page.text[:300]).text.startswith(heading) for page in pages[1:])


def _printed(record: Record, pages: Sequence[Page]) -> Printed:
    absent = {sign_of(code) for page in pages for code in CODE.findall(page.text)}
    with translation.override(record["language"]):
        notices = font_warnings(record, absent)
    added = annex if has_annex(record, pages) else None
    return Printed(render_body(record, annex=added, notices=notices))


def _compare(printed: Printed, pages: Sequence[Page], texts: Sequence[Letters]) -> None:
    whole, place = Letters.of(" ".join(printed.words)), 0
    for number, page in enumerate(texts, 1):
        head, margins = whole.part(printed.head_at(place)), printed.margins(number, len(pages))
        if not page.text.startswith(head.text):
            head = Letters()
        length = max(len(page.text) - len(head.text) - len(margins), 0)
        due = head + whole.part(range(place, place + length)) + Letters(margins)
        if (at := due.first_missed_by(page)) is not None:
            around = range(max(at - QUOTED, 0), at + QUOTED)
            fault = _("Page %(page)s shows “%(found)s” where the record has “%(due)s”.")
            raise Rejected(fault, page=number, found=page.part(around), due=due.part(around))
        rows = (row for row in printed.rows if row and place <= row[0] <= row[-1] < place + length)
        cells = [[at - place + len(head.text) for at in row] for row in rows]
        fault = _("On page %(page)s, a figure or a name does not stand in its row and column.")
        require(_are_in_line(pages[number - 1], cells), fault, page=number)
        place += length
    require(place == len(whole.text), _("The pages end before the report does."))


def _are_in_line(page: Page, rows: list[list[int]]) -> bool:
    """Whether each row's cells are level and run from left to right, and the rows downwards."""
    # A character's code may be drawn in several pieces, and counts for nothing.
    text = CODE.sub(lambda code: re.sub(r"\S", " ", code[0]), page.text)
    starts = accumulate((len(piece.text) + 1 for piece in page.pieces), initial=0)
    pieces = [
        piece
        for piece, start in zip(page.pieces, starts, strict=False)
        for _letter in Letters.of(text[start : start + len(piece.text)]).text
    ]
    lines = [[pieces[at] for at in row] for row in rows]
    return all(upper[0].y > lower[0].y for upper, lower in pairwise(lines)) and all(
        left.x < right.x and abs(left.y - right.y) < LEVEL
        for line in lines
        for left, right in pairwise(line)
    )
