"""Checking all that is stored: the log, the elections against it, and their current results."""

import json
from collections.abc import Iterator

from django.utils.translation import gettext as _

from elections import checker
from elections.audit.check import UNREADABLE, Findings, check_chain
from elections.models import Contest, StoredRecord
from elections.workflow.changes.errors import Refused
from elections.workflow.outcome import snapshot


def check_log(contest: Contest | None = None, known_head: str = "") -> Findings:
    findings = check_chain(contest, known_head)
    findings.problems.extend(_record_problems(contest))
    return findings


def _record_problems(only: Contest | None) -> Iterator[str]:
    """The stored current result is not logged, as it can be derived; so derive it."""
    records = StoredRecord.objects.select_related("contest")
    for stored in (records.filter(contest=only) if only else records).iterator(chunk_size=1):
        if stored.revision >= stored.contest.revision and not _is_sound(stored):
            yield _("%(election)s: the stored result does not agree with the figures.") % {
                "election": stored.contest.name
            }


def _is_sound(stored: StoredRecord) -> bool:
    try:
        now = snapshot.take(stored.contest)
        if now.contest.revision > stored.revision:
            return True
        record = json.loads(stored.text)
        checker.check(record)
        return (
            now.election is not None
            and record["election"] == now.election.to_dict()
            and record["proceedings"]["status"] == ("provisional" if now.missing else "uncertified")
        )
    except (checker.Rejected, Refused, *UNREADABLE):
        return False
