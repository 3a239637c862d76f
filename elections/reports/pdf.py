"""The report as a tagged PDF/A-3 that carries its record."""

import io
import mimetypes
from pathlib import Path
from typing import Any

from django.utils import translation
from django.utils.translation import gettext as _

from elections.checker import RECORD_NAME
from elections.hosting.folders import RESOURCE_DIR
from elections.records import Record, canonical_json
from elections.reports.errors import RenderingFailed
from elections.reports.html import STYLESHEET, Annex, Progress, render_body, render_page
from elections.reports.lettering import font_warnings, with_codes
from elections.reports.typesetter import listening, load_weasyprint, no_garbage_collection
from elections.wording.formatting import format_number
from elections.wording.inert import printable

# WeasyPrint holds every page in memory. This is the largest table that the site accepts.
MOST_CELLS = 20_000
CELLS_PER_PAGE = 100
CANDIDATES_PER_PAGE = 28


def render_pdf(
    record: Record, *, annex: Annex | None = None, progress: Progress | None = None
) -> bytes:
    """Raises RenderingFailed. `progress` is told the percentage done, which is an estimate."""
    election = record["election"]
    cells = len(election["parties"]) * len(election["districts"])
    persons = len(election.get("candidates", ()))
    if persons > MOST_CELLS:
        raise RenderingFailed(
            _(
                "A PDF holds at most %(limit)s candidates, and this election has %(count)s. "
                "The HTML report, the workbook and the record have no such limit."
            )
            % {"limit": format_number(MOST_CELLS), "count": format_number(persons)}
        )
    if cells > MOST_CELLS:
        raise RenderingFailed(
            _(
                "A PDF holds at most %(limit)s lists, and this election has %(count)s. "
                "The HTML report, the workbook and the record have no such limit."
            )
            % {"limit": format_number(MOST_CELLS), "count": format_number(cells)}
        )
    weasyprint = load_weasyprint()
    tell = progress or (lambda percent: None)
    start = 50 if annex else 5
    with translation.override(record["language"]):
        description = _("The record from which this report was made")
        notices = font_warnings(record)
    body = render_body(
        record, annex=annex, progress=lambda done: tell(done * start // 100), notices=notices
    )
    # The system's table of file types differs between machines; PDF/A-3 needs this one.
    mimetypes.add_type("application/json", ".json")
    attachment = weasyprint.Attachment(
        file_obj=io.BytesIO(canonical_json(record)),
        name=RECORD_NAME,
        description=description,
        relationship="Source",
    )
    expected_pages = 5 + cells // CELLS_PER_PAGE + persons // CANDIDATES_PER_PAGE

    def laid_out(number: str) -> None:
        tell(start + (95 - start) * int(number) // max(expected_pages, int(number) + 1))

    with listening("weasyprint.progress", "Page %d$", laid_out):
        return typeset("", body, record, attachment)


def typeset(title: str, body: str, source: Record, *attachments: Any) -> bytes:
    """`source` holds the language, and every text of users that the body has."""
    weasyprint = load_weasyprint()
    page = render_page(source, body, stylesheet_url=STYLESHEET.as_uri(), title=printable(title))
    page = with_codes(page, source)
    with no_garbage_collection():
        document = weasyprint.HTML(string=page, url_fetcher=_own_files(weasyprint))
        pdf: bytes = document.write_pdf(
            font_config=weasyprint.text.fonts.FontConfiguration(),
            attachments=list(attachments),
            pdf_variant="pdf/a-3a",
            pdf_tags=True,
            presentational_hints=True,
        )
    return pdf


def _own_files(weasyprint: Any) -> Any:
    """It knows our style sheet and fonts by name, takes a crest, and opens nothing else."""
    types = {".css": "text/css; charset=utf-8", ".woff": "font/woff"}
    files: dict[str, Path] = {
        path.as_uri(): path for path in [STYLESHEET, *RESOURCE_DIR.glob("static/fonts/*.woff")]
    }

    class OwnFiles(weasyprint.URLFetcher):  # type: ignore[misc]
        def fetch(self, url: str, headers: object = None) -> Any:
            if url.startswith("data:image/png;base64,"):
                return super().fetch(url, headers)
            path = files[url]
            content_type = {"Content-Type": types[path.suffix]}
            return weasyprint.urls.URLFetcherResponse(url, path.read_bytes(), content_type)

    return OwnFiles(fail_on_errors=True)
