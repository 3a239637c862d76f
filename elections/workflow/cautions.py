"""What is allowed, but deserves a second look from whoever certifies."""

from django.utils.translation import gettext as _

from allocation.election import name_key
from elections.formatting import enumeration
from elections.models import Contest
from elections.workflow.snapshot import Snapshot, take


def cautions(contest: Contest) -> list[str]:
    now = take(contest)
    found = (
        (
            _("Some figures were typed but not saved, and do not count here. Ask: %(names)s."),
            _with_unsaved_figures(contest),
        ),
        (
            _("Few counts have decimals, so these may be slips: %(names)s."),
            _with_rare_decimals(now),
        ),
        (
            _("Whoever settled the differences also made the first entry in %(names)s."),
            _settled_by_an_author(now),
        ),
        (
            _("A lot was not drawn here and has no witnesses on record. It came with %(names)s."),
            sorted({lot.source_name for lot in now.lots if lot.source_name and not lot.is_void}),
        ),
    )
    return [text % {"names": enumeration(names)} for text, names in found if names]


def _with_unsaved_figures(contest: Contest) -> list[str]:
    kept = contest.drafts.select_related("user")
    typists = {draft.user.name for draft in kept if {"typed", "edits"} & draft.content.keys()}
    return sorted(typists, key=name_key)


def _with_rare_decimals(now: Snapshot) -> list[str]:
    """Tables of voter numbers have decimals throughout; tables of votes have none."""
    counts = now.election.counts if now.election else []
    odd = [
        _("%(party)s in %(district)s") % {"party": now.parties[i], "district": now.districts[j]}
        for i, row in enumerate(counts)
        for j, count in enumerate(row)
        if count % 1
    ]
    return odd if 2 * len(odd) <= sum(count > 0 for row in counts for count in row) else []


def _settled_by_an_author(now: Snapshot) -> list[str]:
    return [
        district.name
        for district in now.districts
        if {act["user"] for act in district.settlements} & {act["user"] for act in district.entered}
    ]
