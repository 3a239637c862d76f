"""The renderings that the site asks for through jobs.py."""

import json

from allocation import Election, allocate
from elections.hosting.folders import RESOURCE_DIR
from elections.records import Record, build_record
from elections.reports.html import Progress, render_body
from elections.reports.pdf import render_pdf


def pdf(record: Record, progress: Progress) -> bytes:
    return render_pdf(record, progress=progress)


def warm_up() -> None:
    """Load what the first report would wait for: libraries, templates and fonts."""
    example = json.loads((RESOURCE_DIR / "fixtures" / "zurich-2006.json").read_bytes())
    one_list = {key: example[key][:1] for key in ("parties", "districts")}
    election = Election.from_dict(example | one_list | {"votes": [[1]]})
    render_pdf(build_record(election, allocate(election)))


def body(record: Record, progress: Progress) -> bytes:
    return render_body(record).encode()
