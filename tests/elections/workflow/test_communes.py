"""Entry by commune, with candidates: sums, checks, four eyes, limits, lots and corrections."""

import copy
import json
from dataclasses import replace

import pytest

from allocation import Election, allocate
from elections.analysis.plausibility import Tally, sentence_of
from elections.audit.wording import WARNINGS, describe
from elections.models import AuditEntry, Candidate, Commune
from elections.workflow.administration import roles
from elections.workflow.changes.errors import ChecksFail, Conflict, Implausible, NotAllowed, Refused
from elections.workflow.changes.figures import DOES_NOT_STAND, NOT_ENTERED
from elections.workflow.counting import differences, entry, imports
from elections.workflow.counting.checks import Excuse
from elections.workflow.counting.turns import Team
from elections.workflow.outcome import certification, lots, results, snapshot
from elections.workflow.preparation import contests, rosters
from elections.workflow.preparation.rosters import Member
from tests import builders
from tests.builders import DETAILED, DETAILED_LOT, PAPERS, enter_protocol, protocol_named
from tests.elections.reports.reading import text_of
from tests.shared import needs_shared, shared_files


def night(document=DETAILED, **options):
    contest = builders.make_contest(document, **options)
    return contest, builders.make_team(contest)


def paper(name, changes):
    return [changes.get(index, figure) for index, figure in enumerate(PAPERS[name])]


def record_of(contest, team):
    return results.current_record(team.officer, contest)


def details():
    return " ".join(line for each in AuditEntry.objects.all() for line in describe(each).details)


def members(contest, kind, district="North"):
    return [Member.of(row) for row in rosters.rows_of(contest.districts.get(name=district), kind)]


def save(contest, team, kind, listed, district="North", loss=""):
    contest.refresh_from_db()
    roster = {contest.districts.get(name=district).pk: listed}
    rosters.save_roster(team.officer, contest, kind, roster, contest.revision, loss)


def import_into(contest, team, document, **options):
    contest.refresh_from_db()
    upload = imports.Upload(Election.from_dict(document), **options)
    imports.apply_import(team.officer, contest, upload, imports.Matching(), contest.revision)


@needs_shared
@pytest.mark.parametrize("path", shared_files("counts"))
def test_a_reference_count_is_stored_whole(path):
    document = json.loads(path.read_text("utf-8"))
    contest, team = night(document)
    record, expected = record_of(contest, team), allocate(Election.from_dict(document)).to_dict()
    for key in "status", "seats", "unfilled", "failed_checks":
        assert record["result"][key] == expected[key]

    def as_set(entries):
        return {json.dumps(each, sort_keys=True) for each in entries}

    assert as_set(record["result"]["candidates"]) == as_set(expected["candidates"])
    assert as_set(record["election"]["candidates"]) == as_set(document["candidates"])
    stored, given = (
        as_set(
            each | {"candidate_votes": sorted(each.get("candidate_votes", ()))}
            for each in source.get("communes", ())
        )
        for source in (record["election"], document)
    )
    assert stored == given


def test_a_district_is_the_sum_of_its_counted_communes():
    contest, team = night(entered=False)
    assert results.status_of(contest).code == "empty"
    assert enter_protocol(team.clerk1, contest, "Hill", PAPERS["Hill"]) == "final"
    assert (builders.table(contest), builders.states(contest)) == (
        [["1200", ""], ["600", ""]],
        ["counting", "empty"],
    )
    assert record_of(contest, team)["proceedings"]["missing"][0]["communes"] == ["Lake"]
    assert entry.next_protocol(team.clerk1, contest).name == "Lake"
    for name in "Lake", "South":
        enter_protocol(team.clerk1, contest, name, PAPERS[name])
    election = record_of(contest, team)["election"]
    assert [election[key] for key in ("votes", "candidates")] == [
        DETAILED["votes"],
        DETAILED["candidates"],
    ]
    assert election["communes"][:2] == DETAILED["communes"]
    assert (election["communes"][2]["name"], election["communes"][2]["received"]) == ("South", 408)
    assert "Candidate 2 in Hill: 420" in details()


def test_sums_cannot_be_written_by_any_other_route():
    contest, team = night()
    with pytest.raises(Refused, match="their sums"):
        builders.type_in_grid(team.officer, contest, {("A", "North"): 1})
    with pytest.raises(Refused, match="their sums"):
        import_into(contest, team, builders.SMALL)
    with pytest.raises(Refused):
        builders.enter(team.officer, contest, "North", [1, 2])
    with pytest.raises(Refused, match="its list stands"):
        builders.type_in_grid(team.officer, contest, {("A", "South"): DOES_NOT_STAND})
    with pytest.raises(Refused, match="1 too many"):
        builders.type_in_grid(team.officer, contest, {("A", "South"): 279})
    assert builders.table(contest) == [["2000", "300"], ["1000", "500"]]


@pytest.mark.parametrize(
    ("slip", "sentence"),
    [
        ({0: 600}, "612 ballots were received from 600 eligible voters: 12 too many"),
        ({13: 51}, "36 too many"),
        ({7: 6}, "additional votes add up to 1146: 54 too few"),
        ({4: 450, 7: None}, "candidates alone have 1240: 40 too many"),
    ],
)
def test_a_failed_check_needs_a_reason_which_the_report_prints(slip, sentence):
    contest, team = night(entered=False)
    with pytest.raises(ChecksFail) as failed:
        enter_protocol(team.clerk1, contest, "Hill", paper("Hill", slip), reason=" ")
    assert sentence in failed.value.message.replace("\u202f", "")
    assert not protocol_named(contest, "Hill").figures
    enter_protocol(team.clerk1, contest, "Hill", paper("Hill", slip), reason="So on the paper")
    report = text_of(record_of(contest, team))
    assert sentence in report and "So on the paper clerk1" in report
    assert "So on the paper" in details()
    enter_protocol(team.clerk1, contest, "Hill", PAPERS["Hill"])
    assert record_of(contest, team)["proceedings"]["accepted_checks"] == []


def test_a_reason_holds_only_for_the_gap_that_was_shown():
    contest, team = night(entered=False)
    with pytest.raises(ChecksFail) as failed:
        enter_protocol(team.clerk1, contest, "Hill", paper("Hill", {13: 51}))
    hill = protocol_named(contest, "Hill")
    figures = dict.fromkeys(
        [
            *(c.line for c in hill.district.own_candidates),
            *contest.parties.values_list("pk", flat=True),
        ],
        1,
    )
    with pytest.raises(ChecksFail):
        entry.submit_entry(
            team.clerk1, contest, hill, figures, 0, excuse=Excuse(failed.value.token, "x")
        )


def test_a_check_that_comes_to_fail_unasked_blocks_the_certification(quick_pdf):
    contest, team = night()
    builders.change_setup(team.officer, contest, rules={"candidate_ties": "list_order"})
    assert "fails in Hill and Lake" in certification.blockers(team.officer, contest)[0]
    for name in "Hill", "Lake":
        enter_protocol(team.officer, contest, name, PAPERS[name], reason="Known")
    contest.refresh_from_db()
    assert certification.certify(team.officer, contest, contest.revision).number == 1


def test_four_eyes_cover_candidates_and_ballots():
    contest, team = night(four_eyes=True, entered=False)
    assert enter_protocol(team.clerk1, contest, "Hill", PAPERS["Hill"]) == "entered"
    second = paper("Hill", {0: None, 4: 420, 5: 350, 7: None})
    assert enter_protocol(team.clerk2, contest, "Hill", second) == "differs"
    hill = protocol_named(contest, "Hill")
    found = differences.differences_of(team.officer, contest, hill)
    assert [(str(each.line), each.first, each.second) for each in found] == [
        ("Eligible voters", 900, NOT_ENTERED),
        ("A, 1. Candidate 1", 350, 420),
        ("A, 2. Candidate 2", 420, 350),
    ]
    mixed = dict(zip((each.line.key for each in found), (900, 420, 420), strict=True))
    with pytest.raises(ChecksFail):
        differences.settle(team.officer, contest, hill, mixed, "Read again", contest.revision)
    firsts = {each.line.key: each.first for each in found}
    differences.settle(team.officer, contest, hill, firsts, "Read again", contest.revision)
    assert protocol_named(contest, "Hill").state == "final"
    report = text_of(record_of(contest, team))
    assert "A, Candidate 1 in Hill 350 420 350 Read again" in report
    assert "Eligible voters in Hill 900 – 900" in report


def test_reopening_a_commune_takes_it_out_of_the_sums():
    contest, team = night()
    lake = protocol_named(contest, "Lake")
    differences.clear_protocol(team.officer, contest, lake, "Recount", contest.revision)
    assert (builders.table(contest)[0], builders.states(contest)) == (
        ["1200", "300"],
        ["counting", "final"],
    )


def test_nobody_overwrites_a_candidates_figure_unseen():
    contest, team = night(entered=False)
    hill, opened = protocol_named(contest, "Hill"), contest.revision
    enter_protocol(team.clerk1, contest, "Hill", PAPERS["Hill"])
    figures = {key: int(text) for key, text in protocol_named(contest, "Hill").figures.items()}
    figures[hill.district.own_candidates[0].line] = 351
    with pytest.raises(Conflict) as conflict:
        entry.submit_entry(team.clerk2, contest, hill, figures, opened)
    assert [(c.party, c.theirs, c.yours) for c in conflict.value.clashes] == [
        ("A, 1. Candidate 1", 350, 351)
    ]


def test_a_limited_clerk_enters_only_their_own_communes():
    contest, team = night(four_eyes=True, entered=False)
    lake = protocol_named(contest, "Lake")
    roles.limit_clerk(team.officer, contest, team.clerk2, [lake.audit_key])
    assert entry.next_protocol(team.clerk2, contest) == lake
    enter_protocol(team.clerk1, contest, "Hill", PAPERS["Hill"])
    with pytest.raises(NotAllowed):
        enter_protocol(team.clerk2, contest, "Hill", PAPERS["Hill"])
    assert Team(contest).turn_in(protocol_named(contest, "Hill")).is_stuck
    assert "Limited to: Lake" in details()
    save(contest, team, "communes", members(contest, "communes")[:1])
    assert entry.next_protocol(team.clerk2, contest) is None


def test_correcting_and_reordering_disturbs_no_figure_and_no_lot():
    contest, team = night()
    builders.draw_lot(team.officer, contest, DETAILED_LOT, "candidates")
    first, *others = members(contest, "candidates")
    save(contest, team, "candidates", [*others, replace(first, place=9, name="Candidate One")])
    save(contest, team, "communes", members(contest, "communes")[::-1])
    record = record_of(contest, team)
    assert [(c["name"], c["votes"]) for c in record["election"]["candidates"][:3]] == [
        ("Candidate 2", 700),
        ("Candidate 3", 600),
        ("Candidate One", 600),
    ]
    assert record["election"]["communes"][0]["candidate_votes"] == [280, 230, 250, 190, 160]
    assert [c["outcome"] for c in record["result"]["candidates"][:3]] == [
        "elected",
        "elected",
        "substitute",
    ]


def test_swapping_two_candidates_names_counts_as_a_change_of_figures():
    contest, team = night(four_eyes=True)
    for name in PAPERS:
        typed = paper(name, dict.fromkeys([0, 1, 2, 3, 11])) if name == "South" else PAPERS[name]
        assert enter_protocol(team.clerk1, contest, name, typed) == "final"
    builders.draw_lot(team.officer, contest, DETAILED_LOT, "candidates")
    swap = {"Candidate 4": "Candidate 5", "Candidate 5": "Candidate 4"}
    swapped = [replace(m, name=swap.get(m.name, m.name)) for m in members(contest, "candidates")]
    save(contest, team, "candidates", swapped)
    assert set(contest.communes.values_list("state", flat=True)) == {"entered"}
    assert not contest.has_standing_lots


@pytest.mark.parametrize(
    ("kind", "district", "edit", "lost"),
    [
        ("candidates", "North", lambda listed: listed[1:], "(2) of Hill and Lake"),
        ("communes", "North", lambda listed: listed[1:], "(12) of Hill"),
        ("communes", "South", lambda listed: [Member("Moor")], "(5) of South"),
    ],
)
def test_figures_are_deleted_only_when_that_is_confirmed(kind, district, edit, lost):
    contest, team = night()
    before, listed = record_of(contest, team), edit(members(contest, kind, district))
    with pytest.raises(rosters.WouldDelete) as refusal:
        save(contest, team, kind, listed, district)
    assert lost in refusal.value.message
    assert snapshot.take(contest).election.to_dict() == before["election"]
    save(contest, team, kind, listed, district, refusal.value.token)
    assert len(members(contest, kind, district)) == len(listed)


def test_a_new_candidate_makes_the_protocols_incomplete_and_keeps_their_figures():
    contest, team = night()
    new = Member("Candidate 9", party=contest.parties.last().pk, place=3)
    save(contest, team, "candidates", [*members(contest, "candidates"), new])
    assert set(contest.communes.values_list("state", flat=True)) == {"partial"}
    assert record_of(contest, team)["election"]["votes"] == DETAILED["votes"]


def test_removing_a_party_a_district_or_the_election_takes_their_parts_along():
    contest, team = night()
    setup = builders.setup_of(contest)
    builders.change_setup(team.officer, contest, parties=setup.parties[:1])
    assert len(record_of(contest, team)["election"]["candidates"]) == 4
    builders.change_setup(team.officer, contest, districts=setup.districts[1:])
    assert (Commune.objects.count(), Candidate.objects.count()) == (0, 1)
    contests.delete_contest(team.admin, builders.make_contest(DETAILED))
    assert Candidate.objects.count() == 1


def test_too_many_are_refused():
    contest, team = night()
    with pytest.raises(Refused, match=r"at most 2\s000"):
        save(contest, team, "communes", [Member(f"Commune {n}") for n in range(2001)])


def test_candidates_given_for_a_whole_district_are_entered_there():
    document = copy.deepcopy(DETAILED)
    for commune in document["communes"]:
        del commune["candidate_votes"]
    contest, team = night(document, four_eyes=True)
    assert record_of(contest, team)["election"]["candidates"] == DETAILED["candidates"]
    votes = [600, 500, 700, 400, 600]
    with pytest.raises(Refused, match="come from its communes"):
        enter_protocol(team.clerk1, contest, "North", votes)
    for name in "Hill", "Lake":
        enter_protocol(
            team.clerk1, contest, name, [PAPERS[name][k] for k in (0, 1, 2, 3, 8, 12, 13)]
        )
    assert enter_protocol(team.clerk1, contest, "North", [600, 700, 600, 500, 400]) == "final"


def test_later_files_complete_the_count_and_an_equal_one_changes_nothing():
    interim = copy.deepcopy(DETAILED)
    hill = interim["communes"][0]
    interim |= {"communes": [hill], "votes": [[1200, 300], [600, 500]]}
    for candidate, votes in zip(interim["candidates"], hill["candidate_votes"], strict=False):
        candidate["votes"] = votes
    contest, team = night(entered=False)
    import_into(contest, team, interim, not_final=["North"])
    assert builders.states(contest) == ["counting", "final"]
    import_into(contest, team, DETAILED)
    enter_protocol(team.clerk1, contest, "South", PAPERS["South"])
    assert builders.states(contest) == ["final", "final"]
    entries = AuditEntry.objects.count()
    import_into(contest, team, record_of(contest, team)["election"])
    assert AuditEntry.objects.count() == entries


def test_an_officer_ends_a_count_that_a_file_left_open():
    contest, team = night()
    import_into(contest, team, DETAILED, not_final=["North"])
    assert builders.states(contest) == ["counting", "final"]
    differences.close_district(team.officer, contest, contest.districts.first(), contest.revision)
    assert builders.states(contest) == ["final", "final"]


def test_a_lot_between_candidates_ends_with_their_figures_but_not_with_the_ballots():
    contest, team = night()
    lot = builders.draw_lot(team.officer, contest, DETAILED_LOT, "candidates")
    with pytest.raises(Refused, match="two lots"):
        builders.draw_lot(team.officer, contest, DETAILED_LOT[::-1], "candidates")
    lots.withdraw_lot(team.officer, contest, lot, "Recorded wrongly")
    builders.draw_lot(team.officer, contest, DETAILED_LOT[::-1], "candidates")
    enter_protocol(team.clerk1, contest, "Hill", paper("Hill", {0: 901}))
    assert record_of(contest, team)["result"]["status"] == "decided"
    enter_protocol(team.clerk1, contest, "Hill", paper("Hill", {5: 421, 7: 59}))
    record = record_of(contest, team)
    assert record["result"]["status"] == "tie"
    assert "Order drawn Candidate 3 (A in North, position 3)" in text_of(record)


def test_a_correction_lists_the_figure_and_the_persons_that_changed(quick_pdf):
    contest, team = night(DETAILED | {"lots": [{"stage": "candidates", "drawn": DETAILED_LOT}]})
    certification.certify(team.officer, contest, contest.revision)
    certification.begin_correction(team.officer, contest, "Recount")
    enter_protocol(team.officer, contest, "Lake", paper("Lake", {4: 251, 7: 39}))
    report = text_of(certification.certify(team.officer, contest, contest.revision).record)
    assert "Votes A, Candidate 1 in Lake 250 251" in report
    assert "A, Candidate 1 in North Substitute Elected" in report
    assert "A, Candidate 3 in North Elected Substitute" in report


def test_namesakes_keep_their_votes_when_their_list_is_sent_in_another_order():
    document = copy.deepcopy(DETAILED)
    for candidate, details in zip(document["candidates"][6:], ("1950", "1985"), strict=True):
        candidate |= {"name": "Namesake", "details": details}
    contest, team = night(document)
    south, party = contest.districts.get(name="South").pk, contest.parties.last().pk

    def send(*details):
        contest.refresh_from_db()
        listed = [Member("Namesake", party=party, details=each) for each in details]
        rosters.add_to_roster(
            team.officer, contest, "candidates", {south: listed}, contest.revision
        )

    send("1985", "1950")
    assert record_of(contest, team)["election"]["candidates"] == document["candidates"]
    with pytest.raises(Refused, match="Namesake, 1958"):
        send("1958", "1905")
    assert Election.from_dict(document).called(7) == "2. Namesake (1985)"


def test_a_lot_outlasts_a_change_between_the_candidates_of_another_list():
    contest, team = night()
    builders.draw_lot(team.officer, contest, DETAILED_LOT, "candidates")
    enter_protocol(team.officer, contest, "Hill", paper("Hill", {9: 305, 10: 245}))
    assert record_of(contest, team)["result"]["status"] == "decided"
    enter_protocol(team.officer, contest, "Hill", paper("Hill", {5: 421, 7: 59}))
    assert record_of(contest, team)["result"]["status"] == "tie"


@pytest.mark.parametrize(
    ("changes", "code"), [({2: None}, "some_ballots"), ({0: 90000}, "low_turnout")]
)
def test_a_slip_that_no_check_catches_is_asked_about(changes, code):
    contest, team = night(entered=False)
    with pytest.raises(Implausible) as raised:
        enter_protocol(team.clerk1, contest, "Hill", paper("Hill", changes))
    assert list(raised.value.warnings) == [code]
    assert code in WARNINGS and "Hill" in sentence_of(code, [Tally("Hill", 0, 1)])
