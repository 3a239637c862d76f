"""Certifying a result as a frozen, numbered version, and correcting it with a new one."""

import hashlib
from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import datetime
from functools import partial
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from elections import records
from elections.audit import log
from elections.checker import checks_in
from elections.models import Contest, User, Version
from elections.proof.keys import fingerprint
from elections.proof.signature import sign
from elections.reports import jobs
from elections.reports.errors import RenderingFailed
from elections.wording.formatting import enumeration
from elections.workflow.administration import signing
from elections.workflow.changes import access, history, texts
from elections.workflow.changes.change import changing, refuse_if_certified
from elections.workflow.changes.errors import NotAllowed, Refused
from elections.workflow.outcome.comparison import changes_between
from elections.workflow.outcome.proceedings import act_of, proceedings_of
from elections.workflow.outcome.results import checked_record, current_record
from elections.workflow.outcome.snapshot import Snapshot, take
from elections.workflow.preparation.setup import allocated

MAX_NAMED = 12
# Renders the PDF, which can take minutes, and stores the version.
Freezing = Callable[[], Version]


def blockers(user: User, contest: Contest) -> list[str]:
    """Why the election cannot be certified now, in sentences."""
    try:
        return _blockers(current_record(user, contest))
    except Refused as refusal:
        return [refusal.message]


def certify(user: User, contest: Contest, revision: int) -> Version | None:
    """Certify the result as it was at `revision`.

    Under four eyes this returns None: there is no version until a second person `confirm`s.
    """
    rest = begin_certifying(user, contest, revision)
    return rest() if rest else None


def begin_certifying(user: User, contest: Contest, revision: int) -> Freezing | None:
    """The quick part of `certify`. Returns the slow rest, if there is one."""
    access.require(user, contest, access.OFFICERS)
    snapshot = _certifiable(user, contest, revision)
    if not snapshot.contest.four_eyes:
        return partial(_freeze, user, contest, snapshot)
    with changing(user, contest, access.OFFICERS) as change:
        history.require_unchanged(change.contest, revision)
        if change.contest.proposal:
            raise Refused(_("The result has been certified already. A second person confirms."))
        change.contest.proposal = change.act
        change.contest.state = Contest.State.PROPOSED
        change.contest.four_eyes_begun = True
        change.log("certification.proposed")
    return None


def may_confirm(user: User, contest: Contest) -> bool:
    proposal = contest.proposal
    is_staff = access.role_of(user, contest) in access.STAFF and not access.limits_of(user, contest)
    return bool(proposal and proposal["user"] != user.pk and is_staff)


def confirm(user: User, contest: Contest, revision: int) -> Version:
    """The second person's confirmation under four eyes: anyone but an observer."""
    return begin_confirming(user, contest, revision)()


def begin_confirming(user: User, contest: Contest, revision: int) -> Freezing:
    access.require(user, contest, access.STAFF)
    access.require_figures(user, contest)
    snapshot = _certifiable(user, contest, revision)
    if not snapshot.contest.proposal:
        raise Refused(_("No certification is awaiting confirmation."))
    if not may_confirm(user, snapshot.contest):
        raise NotAllowed(_("A different person must confirm the certification."))
    return partial(_freeze, user, contest, snapshot)


def withdraw_proposal(user: User, contest: Contest) -> None:
    with changing(user, contest, access.OFFICERS) as change:
        change.contest.proposal = None
        change.contest.state = Contest.State.OPEN
        change.log("certification.withdrawn")


def begin_correction(user: User, contest: Contest, reason: str) -> None:
    """Open a certified election for changes. Its version stands until the next is certified."""
    with changing(user, contest, access.OFFICERS, even_if_certified=True) as change:
        if not change.contest.is_certified:
            raise Refused(_("Only a certified result needs a correction. This one is open."))
        reason = texts.reason_given(reason)
        change.contest.correction = {"reason": reason, **change.act}
        change.contest.state = Contest.State.OPEN
        change.log("correction.begun", reason=reason)


def cancel_correction(user: User, contest: Contest) -> None:
    """Return to the certified version, if the election still is exactly what it certifies."""
    access.require(user, contest, access.OFFICERS)
    snapshot = take(contest)
    if not snapshot.contest.correction:
        raise Refused(_("No correction has been begun."))
    certified = _latest(contest).record
    now = current_record(user, contest)
    if now["election"] != certified["election"] or any(
        now["proceedings"][key] != certified["proceedings"].get(key)
        for key in ("four_eyes", "missing", "lots", "issuer", "predecessor")
    ):
        raise Refused(
            _("The election has changed since it was certified. Certify the correction instead.")
        )
    with changing(user, contest, access.OFFICERS) as change:
        history.require_unchanged(change.contest, snapshot.contest.revision)
        change.contest.correction = change.contest.proposal = None
        change.contest.state = Contest.State.CERTIFIED
        change.log("correction.cancelled")


def pending_changes(user: User, contest: Contest) -> list[records.Change]:
    """What the correction under way has changed so far."""
    access.require_figures(user, contest)
    while True:
        snapshot = take(contest)
        if not snapshot.contest.correction or snapshot.election is None:
            return []
        record = current_record(user, contest)
        if Contest.objects.filter(pk=contest.pk, revision=snapshot.contest.revision).exists():
            latest = _latest(contest)
            return changes_between(latest.record, latest.line_ids, record, snapshot.line_ids())


def _blockers(record: records.Record) -> list[str]:
    missing = [each["district"] for each in record["proceedings"]["missing"]]
    if missing:
        names = missing[:MAX_NAMED] + ["…"] * (len(missing) > MAX_NAMED)
        sentence = ngettext(
            "%(count)s district is not final: %(names)s.",
            "%(count)s districts are not final: %(names)s.",
            len(missing),
        )
        return [sentence % {"count": len(missing), "names": ", ".join(names)}]
    if unexcused := checks_without_reason(record):
        sentence = _("A check fails in %(names)s. Mend the figures there, or give a reason.")
        return [sentence % {"names": enumeration(unexcused)}]
    if record["result"]["status"] == "tie":
        return [_("A tie is open. It must be decided by lot first.")]
    if record["result"]["status"] == "infeasible":
        return [_("No allocation satisfies the rules. The result page explains why.")]
    return []


def checks_without_reason(record: records.Record) -> list[str]:
    """The protocols that came to fail a check unasked, as when the rules changed afterwards."""
    accepted = set(checks_in(record["proceedings"].get("accepted_checks", ())))
    failed = checks_in(record["result"].get("failed_checks", ()))
    return list(dict.fromkeys(each[1] or each[0] for each in failed if each not in accepted))


def _certifiable(user: User, contest: Contest, revision: int) -> Snapshot:
    snapshot = take(contest)
    refuse_if_certified(snapshot.contest)
    history.require_unchanged(snapshot.contest, revision)
    if reasons := blockers(user, contest):
        raise Refused(" ".join(reasons))
    return snapshot


def _freeze(user: User, contest: Contest, snapshot: Snapshot) -> Version:
    """Calculate, check, render and sign without the lock; then store, if nothing has changed."""
    key = signing.key_for_certifying(user)
    audit_number, audit_head = log.head()
    now = records.Act(user.name, timezone.localtime())
    record = _certified_record(snapshot, now, audit_head, fingerprint(key.chain[0]))
    try:
        pdf = sign(jobs.wait_for_pdf(record), key)
    except RenderingFailed as error:
        raise Refused(str(error)) from error
    proceedings = record["proceedings"]
    roles = access.STAFF if snapshot.contest.four_eyes else access.OFFICERS
    with changing(user, contest, roles) as change:
        # A conflict quotes figures, and a district may have been reopened during the rendering.
        access.require_figures(user, change.contest)
        history.require_unchanged(change.contest, snapshot.contest.revision)
        version = Version(
            contest=change.contest,
            number=proceedings["version"],
            record_text=records.canonical_json(record).decode(),
            record_digest=record["digest"],
            pdf=pdf,
            pdf_sha256=hashlib.sha256(pdf).hexdigest(),
            line_ids=snapshot.line_ids(),
            software=record["software"],
            audit_number=audit_number,
            audit_head=audit_head,
            certified_by=proceedings["certified"]["by"],
            confirmed_by=user.name if change.contest.proposal else "",
            certified_at=now.at,
            reason=(change.contest.correction or {}).get("reason", ""),
        )
        change.add(version)
        change.contest.correction = change.contest.proposal = None
        change.contest.state = Contest.State.CERTIFIED
        change.log("certification.completed", number=version.number)
    return version


def _certified_record(
    snapshot: Snapshot, now: records.Act, audit_head: str, signer: str
) -> records.Record:
    contest = snapshot.contest
    election, result = allocated(snapshot.election)
    proceedings = replace(
        proceedings_of(snapshot),
        status="certified",
        version=1,
        certified=act_of(contest.proposal) if contest.proposal else now,
        confirmed=now if contest.proposal else None,
        audit_head=audit_head,
        signer=signer,
    )
    if contest.correction:
        latest = _latest(contest)
        record = records.build_record(election, result, proceedings)
        correction = records.Correction(
            latest.number + 1,
            contest.correction["reason"],
            act_of(contest.correction),
            changes_between(latest.record, latest.line_ids, record, snapshot.line_ids()),
        )
        earlier = map(_correction, latest.record["proceedings"]["corrections"])
        proceedings = replace(
            proceedings, version=correction.version, corrections=[*earlier, correction]
        )
    return checked_record(election, result, proceedings)


def _correction(plain: Mapping[str, Any]) -> records.Correction:
    act = records.Act(plain["act"]["by"], datetime.fromisoformat(plain["act"]["at"]))
    changes = [records.Change(**change) for change in plain["changes"]]
    return records.Correction(plain["version"], plain["reason"], act, changes)


def _latest(contest: Contest) -> Version:
    return contest.versions.defer("pdf").latest("number")
