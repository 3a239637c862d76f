"""What is allowed, but deserves a second look from whoever certifies."""

from django.utils.translation import gettext as _

from allocation import Result
from allocation.values.parts import name_key
from elections.analysis.plausibility import doubts_about, questions, rule_warning, sentence_of
from elections.analysis.second_opinion import Opinion, Stated
from elections.models import Contest, districts_of
from elections.readers.labels import Label, label_of
from elections.readers.outcome import Published
from elections.wording.formatting import enumeration
from elections.workflow.counting.last_import import recalled
from elections.workflow.counting.plausibility import (
    Acceptance,
    Accepted,
    tally_of,
    votes_per_voter,
)
from elections.workflow.outcome.snapshot import Snapshot, take


def accepted_figures(contest: Contest, accepted: Accepted) -> list[tuple[str, list[Acceptance]]]:
    """Each unusual figure that still stands, in a sentence, with everyone who accepted it."""
    return [
        (sentence_of(code, [tally_of(protocol)]), [act for act in acts if act.code == code])
        for district in districts_of(contest, candidates=False)
        for protocol in (district, *district.own_communes)
        for acts in [accepted.get(protocol.audit_key, [])]
        for code in dict.fromkeys(act.code for act in acts)
    ]


def cautions(contest: Contest, accepted: Accepted) -> list[str]:
    now = take(contest)
    found: tuple[tuple[str, list[str]], ...] = (
        (
            _("Some figures were typed but not saved, and do not count here. Ask: %(names)s."),
            _with_unsaved_figures(contest),
        ),
        (
            _("Few counts have decimals, so these may be slips: %(names)s."),
            _with_rare_decimals(now),
        ),
        (
            _("These read like sums, but count as parties or districts: %(names)s."),
            [str(x) for x in (*now.parties, *now.districts) if label_of(str(x)) is Label.TOTAL],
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
    if (memory := recalled(contest)).is_test:
        found += ((_("The last file was a test delivery: %(names)s."), [memory.file_name]),)
    return _unchecked(now, accepted) + [
        text % {"names": enumeration(names)} for text, names in found if names
    ]


def opinion_on_last_import(contest: Contest, result: Result) -> tuple[str, Opinion] | None:
    """The file's name, and the result that it stated against this one; None if it stated none."""
    memory = recalled(contest)
    if not (memory.seats or memory.elected):
        return None
    now = take(contest)
    if now.election != result.election:
        return None
    parties = {party.pk: party.name for party in now.parties}
    districts = {district.pk: district.name for district in now.districts} | {None: None}
    seats = {
        (parties[party], districts[district]): number
        for party, district, number in memory.seats
        if party in parties and district in districts
    }
    elected = frozenset(
        (parties[each.party_id], district.name, each.place)
        for district in now.districts
        for each in district.own_candidates
        if each.pk in memory.elected
    )
    return memory.file_name, Opinion(result, Stated.of(result.election, Published(seats, elected)))


def _unchecked(now: Snapshot, accepted: Accepted) -> list[str]:
    """A figure can turn out unusual after it was saved, once the other districts are in."""
    tallies, rule = list(map(tally_of, now.districts)), votes_per_voter(now.contest)
    unchecked = {}
    for index, codes in doubts_about(tallies, rule).items():
        known = {act.code for act in accepted.get(now.districts[index].audit_key, ())}
        # Decimals have a caution of their own, which names the lists.
        unchecked[index] = [code for code in codes if code not in {*known, "decimals"}]
    advice = _("Nobody has accepted this yet: compare it with the protocol.")
    sentences = [f"{sentence} {advice}" for sentence in questions(tallies, unchecked).values()]
    return list(filter(None, [rule_warning(tallies, rule), *sentences]))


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
        protocol.name
        for protocol in now.protocols
        if {act["user"] for act in protocol.settlements} & {act["user"] for act in protocol.entered}
    ]
