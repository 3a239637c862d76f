"""What holds for a file: for its record, its pages and its signature, each said apart."""

import logging
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

from cryptography import x509

from elections import checker
from elections.checker import Finding, Rejected, _, require
from elections.proof.keys import fingerprint, holder
from elections.proof.pages import check_pages, has_annex
from elections.proof.pdf_text import Page, read_pages
from elections.proof.signature import signers_of
from elections.records import SOFTWARE, Record, in_groups

State = Literal["confirmed", "partly", "rejected", "absent", "unchecked"]
STATES = {
    "confirmed": _("confirmed"),
    "partly": _("confirmed in part"),
    "rejected": _("REJECTED"),
    "absent": _("not present"),
    "unchecked": _("not checked"),
}


@dataclass(frozen=True)
class Part:
    title: str
    state: State
    findings: list[Finding] = field(default_factory=list)


@dataclass(frozen=True)
class Verdict:
    record: Record
    parts: list[Part]

    @property
    def faults(self) -> list[Finding]:
        return [part.findings[0] for part in self.parts if part.state == "rejected"]


def judge(file: bytes, certificate: x509.Certificate | None = None) -> Verdict:
    """Raises NoRecord, or Rejected if it is unclear which record is meant."""
    record = checker.read_record(file)
    parts = [_part(_("Record"), lambda: ("confirmed", checker.check(record)))]
    if not checker.is_pdf(file):
        parts.append(Part(_("Pages"), "absent"))
        return Verdict(record, [*parts, _part(_("Signature"), lambda: _unsigned(certificate))])
    if parts[0].state == "rejected":
        return Verdict(
            record, [*parts, *(Part(t, "unchecked") for t in (_("Pages"), _("Signature")))]
        )
    pages: list[Page] = []
    parts.append(_part(_("Pages"), lambda: _pages(record, file, pages)))
    parts.append(_part(_("Signature"), lambda: _signature(record, file, pages, certificate)))
    if parts[1].state != "rejected" and parts[2].state != "confirmed":
        caution = _(
            "Text was read, not how it is drawn. Only a signature protects the look of a page."
        )
        parts[1].findings.append(Finding(caution))
    return Verdict(record, parts)


def _part(title: str, check: Callable[[], tuple[State, list[Finding]]]) -> Part:
    try:
        return Part(title, *check())
    except Rejected as fault:
        return Part(title, "rejected", [fault])


def _pages(record: Record, file: bytes, pages: list[Page]) -> tuple[State, list[Finding]]:
    logging.getLogger("pypdf").setLevel(logging.CRITICAL)
    try:
        pages += read_pages(file)
        findings = check_pages(record, pages)
    except Rejected:
        raise
    except Exception as error:  # Whatever a damaged file, or a record made by hand, can raise.
        raise Rejected(_("The pages cannot be read, or not be made from this record.")) from error
    stamped = [number for number, page in enumerate(pages, 1) if page.overlays]
    if stamped and not signers_of(file):
        fault = _("A note, a field or a drawing has been laid over page %(page)s.")
        raise Rejected(fault, page=stamped[0])
    return "confirmed" if record["software"] == SOFTWARE and not stamped else "partly", findings


def _unsigned(certificate: x509.Certificate | None) -> tuple[State, list[Finding]]:
    require(certificate is None, _("The file is not signed, but a certificate was demanded."))
    return "absent", [Finding(_("Nothing shows who made this file. Compare its digest."))]


def _signature(
    record: Record, file: bytes, pages: list[Page], demanded: x509.Certificate | None
) -> tuple[State, list[Finding]]:
    signers, named = signers_of(file), record["proceedings"].get("signer")
    if not signers:
        # The analysis is no part of what was certified, so a PDF that has it is never signed.
        is_excused = not named or has_annex(record, pages)
        require(
            is_excused, _("The record says that its PDF was signed, but the signature is gone.")
        )
        return _unsigned(demanded)
    signer = signers[0]
    values = {"name": holder(signer), "digest": in_groups(fingerprint(signer))}
    other = _("It was signed with another certificate: %(name)s, SHA-256 %(digest)s.")
    require(named in (None, fingerprint(signer)) and demanded in (None, signer), other, **values)
    findings = [
        Finding(_("The file is unchanged since it was signed.")),
        Finding(_("Certificate: %(name)s, SHA-256 %(digest)s."), **values),
        Finding(
            _("This is the certificate that was demanded.")
            if demanded
            else _("Anyone can make a certificate. Compare this one with the office’s own.")
        ),
    ]
    return "confirmed" if demanded else "partly", findings
