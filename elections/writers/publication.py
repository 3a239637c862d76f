"""What an office puts on its web site: a folder of static files, as a zip archive."""

import csv
import io
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from pathlib import Path

from django.template.loader import render_to_string
from django.utils import translation

from allocation import Result
from allocation.values.numerals import write_count
from allocation.values.parts import BALLOTS
from elections import checker
from elections.hosting.folders import RESOURCE_DIR
from elections.records import Record, canonical_json
from elections.reports.context import body_context, result_of
from elections.reports.html import STYLESHEET, Progress, render_body, render_page

Rows = Iterable[Sequence[object]]


def publication_task(record: Record, progress: Progress) -> bytes:
    """All but the PDF and the certificate, which the database holds."""
    mark = "rehearsal-" * bool(record["proceedings"].get("rehearsal"))
    tables = {f"{mark}{name}.csv": _csv(rows) for name, rows in _tables(result_of(record))}
    with translation.override(record["language"]):
        context = body_context(record) | {"tables": list(tables)}
        start = render_to_string("report/publication.html", context)
    pages = {"index.html": start, "report.html": render_body(record)}
    files = {
        name: render_page(record, body, stylesheet_url="css/report.css").encode()
        for name, body in pages.items()
    }
    for path in STYLESHEET, *sorted(RESOURCE_DIR.glob("static/fonts/*")):
        files[f"{path.parent.name}/{path.name}"] = path.read_bytes()
    files["record.json"] = canonical_json(record)
    files["checker.py"] = Path(checker.__file__).read_bytes()
    return with_files(b"", files | tables)


def with_files(archive: bytes, files: Mapping[str, bytes]) -> bytes:
    output = io.BytesIO(archive)
    with zipfile.ZipFile(output, "a", zipfile.ZIP_DEFLATED) as zipped:
        for name, content in files.items():
            # A web server must be able to read what is unpacked.
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            zipped.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return output.getvalue()


def _tables(result: Result) -> Iterator[tuple[str, Rows]]:
    """One observation in each row, under headings that are the same in every language."""
    election, seats = result.election, result.seats or ()
    parties = [party.name for party in election.parties]
    districts = [district.name for district in election.districts]
    sums = zip(parties, map(sum, election.counts), map(sum, seats), strict=True)
    yield "parties", [("party", "votes", "seats"), *sums]
    lists = (
        (districts[j], parties[i], row[j], seats[i][j])
        for j in range(len(districts))
        for i, row in enumerate(election.votes)
        if row[j] is not None
    )
    yield "lists", [("district", "party", "votes", "seats"), *lists]
    if result.candidates:
        head = "district", "party", "position", "name", "details", "votes", "rank", "outcome"
        persons = (
            (
                districts[c.district],
                parties[c.party],
                c.position,
                c.name,
                c.details,
                c.votes,
                p.rank,
                p.outcome,
            )
            for c, p in zip(election.candidates, result.candidates, strict=True)
        )
        yield "candidates", [head, *persons]
    if not (communes := election.communes):
        return
    ballots = (
        (districts[c.district], c.name, c.id, *map(c.ballots.get, BALLOTS)) for c in communes
    )
    yield "communes", [("district", "commune", "id", *BALLOTS), *ballots]
    votes = (
        (districts[c.district], c.name, party, count)
        for c in communes
        for party, count in zip(parties, c.votes, strict=True)
        if count is not None
    )
    yield "commune-lists", [("district", "commune", "party", "votes"), *votes]
    own = [
        (districts[c.district], c.name, parties[each.party], each.position, each.name, count)
        for c in communes
        for k, count in zip(
            election.candidates_in.get(c.district, ()), c.candidate_votes or (), strict=False
        )
        for each in [election.candidates[k]]
    ]
    if own:
        yield (
            "commune-candidates",
            [("district", "commune", "party", "position", "name", "votes"), *own],
        )


def _csv(rows: Rows) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([_field(value) for value in row] for row in rows)
    return text.getvalue().encode("utf-8-sig")


def _field(value: object) -> object:
    if isinstance(value, str):  # A spreadsheet program would run it as a formula.
        return "'" * value.lstrip().startswith(("=", "+", "-", "@")) + value
    return write_count(value) if isinstance(value, Fraction) else value
