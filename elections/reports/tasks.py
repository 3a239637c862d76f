"""The renderings that the site asks for through jobs.py."""

from elections.records import Record
from elections.reports.html import Progress, render_body
from elections.reports.pdf import render_pdf


def pdf(record: Record, progress: Progress) -> bytes:
    return render_pdf(record, progress=progress)


def body(record: Record, progress: Progress) -> bytes:
    return render_body(record).encode()
