"""All that the report's template shows, taken from a record in the active language."""

from fractions import Fraction
from typing import Any

from django.utils.text import Truncator
from django.utils.translation import gettext as _

from allocation import Election, Result
from allocation.steps.quorum import standings
from allocation.steps.voter_numbers import list_voter_number
from allocation.values.parts import Rival
from elections.records import Record, in_groups
from elections.reports import districts, elected, party_tables, statute, tie_record
from elections.reports import proceedings as people
from elections.reports.chart import legend, seat_chart
from elections.reports.gains import gains_table
from elections.reports.list_tables import is_large, lower_sheet, quotient_sheet, seats_sheet
from elections.reports.tables import Figures, Mark, mark_notes, quotient_text
from elections.wording.formatting import format_number
from elections.wording.inert import printable
from elections.wording.rule_texts import method_name

LONGEST_RUNNING_NAME = 110


def result_of(record: Record) -> Result:
    return Result.from_dict(Election.from_dict(record["election"]), record["result"])


def title_of(record: Record) -> str:
    return f"{_name(record)} – {_status(record)}"


def screen_context(record: Record, result: Result) -> dict[str, Any]:
    """The calculation alone, for a page on which a wide table scrolls and is not split."""
    figures = Figures(result)
    overview = districts.overview(figures.election, record["proceedings"])
    has_turnout = any(row["count"].turnout_text for row in overview)
    return _result_context(record, figures, may_split=False) | {
        "overview": overview,
        "has_turnout": has_turnout,
        "elected": elected.elected_table(result, record["proceedings"]),
    }


def body_context(record: Record, *, with_annex: bool = False) -> dict[str, Any]:
    figures = Figures(result_of(record))
    election, proceedings = figures.election, record["proceedings"]
    return {
        **_result_context(record, figures, may_split=True),
        "quotients": quotient_sheet(figures) if with_annex or not is_large(election) else None,
        **_proceedings(proceedings, election),
        "elected": elected.elected_table(figures.result, proceedings, coloured=False),
        **_issuer(proceedings),
        "districts": [
            districts.district_section(figures, proceedings, j, may_split=True)
            for j in range(
                len(election.districts) if election.candidates or election.communes else 0
            )
        ],
        "name": _name(record),
        "short_name": Truncator(_name(record)).chars(LONGEST_RUNNING_NAME),
        "status": _status(record),
        "is_rehearsal": proceedings.get("rehearsal"),
        "is_certified": record["proceedings"]["status"] == "certified",
        "digest": in_groups(record["digest"]),
        "facts": _facts(record, figures.election),
    }


def lists_not_entered(record: Record, election: Election) -> set[Rival]:
    return {
        election.rival({"party": party, "district": entry["district"]})
        for entry in record["proceedings"]["missing"]
        for party in entry["parties"]
    }


def _result_context(record: Record, figures: Figures, *, may_split: bool) -> dict[str, Any]:
    election, proceedings = figures.election, record["proceedings"]
    not_entered = lists_not_entered(record, election)
    counts_missing = districts.counts_are_missing(election, proceedings)
    is_waiting = counts_missing and figures.result.conflict
    return {
        "record": record,
        "proceedings": proceedings,
        "election": election,
        "result": figures.result,
        "by_district": seats_sheet(figures, on_paper=may_split),
        "lower": lower_sheet(figures, not_entered, may_split=may_split),
        **_calculation(figures, so_far=bool(proceedings["missing"])),
        **_ties(figures, proceedings),
        "rules": statute.rules_with_caveat(election, proceedings),
        "statute_notes": statute.statute_notes(figures.result, proceedings),
        "gains": gains_table(figures, proceedings),
        "count": districts.count_of(election, proceedings),
        "counts_missing": counts_missing,
        # A contradiction among half the figures is none, and neither are the parties' seats.
        **({"is_waiting": True, "conflict": [], "upper": None} if is_waiting else {}),
        "vacancies": elected.vacancy_sentences(figures.result, proceedings),
        "failed_checks": districts.checks_table(figures.result, proceedings),
    }


def _name(record: Record) -> str:
    return printable(record["election"]["name"]).strip() or _("Election")


def _status(record: Record) -> str:
    proceedings = record["proceedings"]
    if proceedings["status"] == "certified":
        return _("Certified, version %(version)s") % {"version": proceedings["version"]}
    if proceedings["status"] == "provisional":
        return _("PROVISIONAL – NOT CERTIFIED")
    return _("NOT CERTIFIED")


def _facts(record: Record, election: Election) -> list[tuple[str, str]]:
    proceedings, version = record["proceedings"], record["proceedings"]["version"]
    statuses = {
        "provisional": _("Provisional, not certified"),
        "uncertified": _("Not certified"),
        "certified": _("Certified"),
    }
    version_text, issuer = format_number(version), proceedings.get("issuer") or {}
    if version and version > 1:
        replacing = _("%(version)s, which replaces version %(earlier)s")
        version_text = replacing % {"version": version, "earlier": version - 1}
    facts = [
        (_("Date of the election"), election.date and election.date.strftime("%d.%m.%Y")),
        (_("Status"), statuses[proceedings["status"]]),
        (_("Version"), version_text),
        (_("Certified by"), proceedings["certified"] and people.act_text(proceedings["certified"])),
        (_("Confirmed by"), proceedings["confirmed"] and people.act_text(proceedings["confirmed"])),
        (_("Seats"), format_number(election.total_seats)),
        (_("Districts"), format_number(len(election.districts))),
        (_("Turnout"), districts.count_of(election, proceedings).turnout_text),
        (_("Method"), method_name(election.rules.method.name)),
        (
            _("Legal basis"),
            issuer.get("legal_basis") or statute.citation(proceedings.get("preset")),
        ),
        (_("Source"), issuer.get("credit")),
    ]
    return [(label, value) for label, value in facts if value]


def _issuer(proceedings: people.Json) -> dict[str, Any]:
    """Whoever certified and confirmed is named only under the titles that say just that."""
    issuer = proceedings.get("issuer") or {}
    names = [(proceedings[key] or {}).get("by", "") for key in ("certified", "confirmed")]
    usual = list(zip([_("Returning officer"), _("Second signatory")], names, strict=True))
    return {
        "issuer": issuer,
        "signatories": [(title, "") for title in issuer.get("signatories", ())] or usual,
        "signer": in_groups(proceedings.get("signer") or ""),
    }


def _calculation(figures: Figures, *, so_far: bool) -> dict[str, Any]:
    election, divisors, seats = figures.election, figures.result.divisors, figures.certain_seats
    parties = standings(election)
    upper_notes = mark_notes(party_tables.upper_marks(figures))
    if any(Fraction(party.voter_number * 100).denominator > 1 for party in parties):
        upper_notes.append(_("Voter numbers are printed rounded; the calculation is exact."))
    if figures.result.excluded:
        upper_notes.append(_("A party below the quorum has no quotient and gets no seat."))
    is_open = any(total.endswith(Mark.OPEN.value) for total in figures.party_seats)
    return {
        "chart": seats and seat_chart(election, seats, election.total_seats - sum(seats)),
        "legend": seats and legend(election, seats, election.total_seats - sum(seats)),
        "summary": party_tables.summary_table(figures, parties, so_far=so_far),
        "summary_notes": mark_notes({Mark.OPEN} if is_open else ()),
        "bounds": party_tables.bounds_table(figures),
        "has_ranges": divisors and _has_ranges(election),
        "quorum": party_tables.quorum_table(figures, parties),
        "upper": party_tables.upper_table(figures, parties),
        "upper_notes": upper_notes,
        "voter_example": _voter_example(election),
        "overall": divisors and divisors.overall.squared != 1 and format_number(divisors.overall),
        "example": _worked_example(figures),
    }


def _has_ranges(election: Election) -> bool:
    spans = [*(p.seats for p in election.parties), *(d.seats for d in election.districts)]
    return any(span and not span.is_fixed for span in spans)


def _voter_example(election: Election) -> str:
    if election.rules.votes_per_voter == "one":
        return _("A party’s voter number is the sum of its votes.")
    for i, row in enumerate(election.counts):
        for j, votes in enumerate(row):
            if votes and (seats := election.districts[j].seats.low) > 1:
                voters = list_voter_number(election, votes, j)
                return _(
                    "A party’s voter number is the sum over its lists. %(list)s, for example, "
                    "adds %(votes)s votes ÷ %(seats)s seats %(sign)s %(voters)s."
                ) % {
                    "list": people.list_name(election.names((i, j))),
                    "votes": format_number(votes),
                    "seats": format_number(seats),
                    "sign": "=" if voters * seats == votes and voters * 100 % 1 == 0 else "≈",
                    "voters": format_number(voters, None if voters.denominator == 1 else 2),
                }
    return ""


def _worked_example(figures: Figures) -> dict[str, str] | None:
    """The first list that has seats by plain rounding, or else the first there is."""
    result, election = figures.result, figures.election
    seats, divisors = result.seats, result.divisors
    if not (seats and divisors and figures.quotients):
        return None
    i, j = min(figures.quotients, key=lambda c: (c in figures.marks, not seats[c[0]][c[1]]))
    quotient = figures.quotients[i, j]
    values = {
        **election.names((i, j)),
        "votes": format_number(election.counts[i][j]),
        "party_divisor": format_number(divisors.parties[i]),
        "district_divisor": format_number(divisors.districts[j]),
        "seats": format_number(seats[i][j]),
    }
    given = _(
        "The votes of %(party)s in %(district)s are %(votes)s. The party’s divisor is "
        "%(party_divisor)s and the district’s is %(district_divisor)s."
    )
    terms = [values["votes"], values["party_divisor"], values["district_divisor"]]
    if divisors.overall.squared != 1:
        terms.append(format_number(divisors.overall))
    division = " ÷ ".join(
        f"({term})" if "/" in term and "√" not in term else term for term in terms
    )
    low, high = quotient.roundings
    sign = "=" if low < high or Fraction(quotient.decimal(3)) ** 2 == quotient.squared else "≈"
    if mark := figures.marks.get((i, j)):
        outcome = " ".join(
            [_("The list’s seats: %(seats)s.") % values, mark_notes({mark})[0].partition(" ")[2]]
        )
    else:
        outcome = _("Rounded, this gives the list’s seats: %(seats)s.") % values
    return {
        "given": given % values,
        "division": f"{division} {sign} {quotient_text(quotient)}",
        "outcome": outcome,
    }


def _ties(figures: Figures, proceedings: people.Json) -> dict[str, Any]:
    return {
        "conflict": statute.conflict_sentences(figures.result, proceedings),
        "ties": (ties := tie_record.all_sections(figures, proceedings)),
        "is_tied": any(not tie["lot"] for tie in ties),
        "void_lots": [tie_record.lot_facts(lot) for lot in proceedings["lots"] if lot["void"]],
        "guarantees": tie_record.guarantee_sentences(figures),
    }


def _proceedings(proceedings: people.Json, election: Election) -> dict[str, Any]:
    missing = proceedings["missing"]
    return {
        "missing": ", ".join(entry["district"] for entry in missing),
        "entries": people.entries_table(proceedings),
        "settlements": people.settlements_table(proceedings, election),
        "corrections": people.corrections(proceedings),
        "sources": [(file["name"], in_groups(file["sha256"])) for file in proceedings["sources"]],
        "audit_head": in_groups(proceedings["audit_head"] or ""),
    }
