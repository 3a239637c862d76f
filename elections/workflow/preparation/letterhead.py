"""The authority that issues an election's report, and what it adds to it."""

from dataclasses import asdict, fields

from elections.models import Contest, Letterhead, User
from elections.records import Issuer
from elections.workflow.changes import access, history, texts
from elections.workflow.changes.change import Change, changing


def issuer_of(contest: Contest) -> Issuer | None:
    if (stored := contest.letterheads.first()) is None:
        return None
    return Issuer(**{each.name: getattr(stored, each.name) for each in fields(Issuer)})


def save_letterhead(user: User, contest: Contest, issuer: Issuer, revision: int) -> None:
    with changing(user, contest, access.OFFICERS) as change:
        since = history.entries_since(change.contest, revision)
        if overtaking := [entry for entry in since if entry.kind == "letterhead.changed"]:
            raise history.conflict(change.contest, overtaking)
        apply_letterhead(change, issuer)
        change.log("letterhead.changed")


def apply_letterhead(change: Change, issuer: Issuer) -> None:
    values = asdict(issuer) | {"signatories": list(issuer.signatories)}
    for name in Letterhead.TEXTS:
        texts.storable("".join(values[name]), name)
    if stored := change.contest.letterheads.first():
        vars(change.track(stored)).update(values)
    elif any(values.values()):
        change.add(Letterhead(contest=change.contest, **values))
