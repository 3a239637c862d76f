"""The renderings that the site asks for through jobs.py."""

from elections.records import Record
from elections.reports.html import Progress, render_body
from elections.reports.pdf import render_pdf


def pdf(record: Record, progress: Progress) -> bytes:
    return render_pdf(record, progress=progress)


def pdf_with_annex(record: Record, progress: Progress) -> bytes:
    return render_pdf(record, annex=True, progress=progress)


def body(record: Record, progress: Progress) -> bytes:
    return render_body(record).encode()


def body_with_annex(record: Record, progress: Progress) -> bytes:
    return render_body(record, annex=True, progress=progress).encode()
