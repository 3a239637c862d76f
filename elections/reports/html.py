"""The report as HTML. The same body goes into the site's view, the download and the PDF."""

import base64
import re
from collections.abc import Callable, Mapping, Sequence

from django.template.loader import render_to_string
from django.utils import translation
from django.utils.safestring import mark_safe

from elections.hosting.folders import RESOURCE_DIR
from elections.records import Record
from elections.reports.context import body_context, title_of

STYLESHEET = RESOURCE_DIR / "static" / "css" / "report.css"

Progress = Callable[[int], None]
# Renders what follows the official figures.
Annex = Callable[[Record, Progress], str]


def render_html(record: Record, *, annex: Annex | None = None) -> bytes:
    """One file that needs no other."""
    return render_page(record, render_body(record, annex=annex)).encode()


def render_body(
    record: Record,
    *,
    annex: Annex | None = None,
    progress: Progress | None = None,
    notices: Sequence[str] = (),
) -> str:
    with translation.override(record["language"]):
        context = body_context(record, with_annex=bool(annex)) | {"notices": notices}
        if annex:
            context["annex"] = annex(record, progress or (lambda percent: None))
        return render_to_string("report/body.html", context)


def render_page(
    record: Record,
    body: str,
    *,
    stylesheet_url: str | None = None,
    site: Mapping[str, object] | None = None,
    title: str = "",
) -> str:
    """Without a `stylesheet_url` the styles and fonts are inside. `site` is shown above it all."""
    with translation.override(record["language"]):
        title = title or title_of(record)
    context = {
        "title": title,
        "record": record,
        "body": mark_safe(body),
        "stylesheet_url": stylesheet_url,
        "styles": "" if stylesheet_url else mark_safe(_styles_with_fonts()),
        "site": site,
        "in_browser": stylesheet_url != STYLESHEET.as_uri(),
    }
    return render_to_string("report/page.html", context)


def _styles_with_fonts() -> str:
    def embedded(match: re.Match[str]) -> str:
        font = base64.b64encode((STYLESHEET.parent / match[1]).read_bytes()).decode()
        return f'url("data:font/woff;base64,{font}")'

    return re.sub(r'url\("([^"]+\.woff)"\)', embedded, STYLESHEET.read_text("utf-8"))
