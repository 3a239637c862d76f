import json
from contextlib import contextmanager

import pytest
from django.core.management import CommandError, call_command
from django.db import IntegrityError, connection, transaction
from django.urls import reverse

from elections.audit import log, triggers
from elections.audit.wording import describe
from elections.models import AuditEntry, AuditHead, Contest, District, Lot, StoredRecord, Version
from elections.records import in_groups
from elections.reports import jobs
from elections.workflow.counting import differences
from elections.workflow.outcome import certification, results
from elections.workflow.outcome.integrity import check_log
from tests.builders import (
    TIED,
    blank_pdf,
    change_setup,
    draw_lot,
    enter,
    make_contest,
    make_team,
    make_user,
    table,
    type_in_grid,
)

pytestmark = pytest.mark.django_db


@pytest.fixture
def contest(monkeypatch):
    """An election with a whole night behind it."""
    monkeypatch.setattr(jobs, "wait_for_pdf", blank_pdf)
    contest = make_contest(TIED, four_eyes=True, entered=False)
    team = make_team(contest)
    enter(team.clerk1, contest, "North", [100, 100])
    enter(team.clerk2, contest, "North", [100, 100])
    enter(team.clerk1, contest, "South", [100, 190])
    enter(team.clerk2, contest, "South", [100, 100])
    decision = {contest.parties.last().pk: 100}
    south = contest.districts.last()
    differences.settle(team.officer, contest, south, decision, "A smudge", contest.revision)
    draw_lot(team.officer, contest)
    certification.certify(team.officer, contest, contest.revision)
    certification.confirm(team.admin, contest, contest.revision)
    certification.begin_correction(team.officer, contest, "<b>Spelling</b>")
    results.current_record(team.officer, contest)
    return contest


@contextmanager
def unguarded():
    if connection.vendor == "postgresql":
        # A table with deferred checks pending cannot lose its triggers.
        connection.check_constraints()
    triggers.remove(connection)
    yield
    triggers.install(connection)


def entries(*numbers):
    return AuditEntry.objects.filter(number__in=numbers)


def problems():
    return "\n".join(check_log().problems)


def test_an_untouched_log_passes(contest, capsys):
    call_command("check_audit", head=in_groups(contest.versions.get().audit_head))
    assert in_groups(AuditEntry.objects.last().digest) in capsys.readouterr().out


def test_a_change_and_its_entry_stand_or_fall_together(monkeypatch):
    contest, count = make_contest(), AuditEntry.objects.count()
    monkeypatch.setattr(District, "save", lambda *args, **options: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        type_in_grid(make_user("admin"), contest, {("A", "North"): 1})
    assert (AuditEntry.objects.count(), table(contest)[0][0]) == (count, "5100")
    assert problems() == ""


@pytest.mark.parametrize(
    "sql",
    [
        "UPDATE elections_auditentry SET actor_name = 'x'",
        "DELETE FROM elections_auditentry",
        pytest.param("TRUNCATE elections_auditentry", marks=pytest.mark.postgresql),
        pytest.param(
            "INSERT OR REPLACE INTO elections_auditentry SELECT * FROM elections_auditentry",
            marks=pytest.mark.sqlite,
        ),
    ],
)
def test_the_database_keeps_the_log_append_only(sql):
    make_contest()
    with pytest.raises(IntegrityError), transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(sql)


def test_missing_protection_is_a_finding():
    with unguarded():
        assert "switched off" in problems()


@pytest.mark.parametrize(
    "edit",
    [
        {"actor_name": "clerk2"},
        {"actor_id": 0},
        {"at": "2001-01-01T00:00Z"},
        {"kind": "grid.saved"},
        {"contest_id": None},
        {"content": "{"},
        {"digest": "0" * 64},
    ],
)
def test_an_altered_entry_is_found(contest, edit, capsys):
    with unguarded():
        entries(6).update(**edit)
    with pytest.raises(CommandError) as failure:
        call_command("check_audit")
    assert failure.value.returncode == 1
    assert "Entry 6 has been altered" in capsys.readouterr().out


def test_an_altered_entry_with_a_fresh_digest_breaks_the_next(contest):
    entry = entries(6).get()
    entry.actor_name = "clerk2"
    with unguarded():
        entries(6).update(actor_name="clerk2", digest=log.digest_of(entry))
    assert problems() == "Entry 7 does not follow from the entry before it."


def test_removed_entries_are_found(contest):
    with unguarded():
        entries(1, 3, 4).delete()
    assert "Entry 1 has been removed.\nEntries 3 to 4 have been removed." in problems()


def test_reordered_entries_are_found(contest):
    with unguarded():
        for old, new in [(2, 999), (3, 2), (999, 3)]:
            entries(old).update(number=new)
    assert "Entry 2 has been altered or moved." in problems()


def test_a_cut_end_is_found_and_later_entries_do_not_cover_it_up(contest):
    last = log.record(None, "backup_downloaded").number
    with unguarded():
        entries(last).delete()
    assert problems() == f"Entry {last} has been removed."
    log.record(None, "backup_downloaded")
    assert problems() == f"Entry {last} has been removed."


def test_only_a_head_noted_elsewhere_shows_a_thorough_cut(contest):
    before, last = AuditEntry.objects.last(), log.record(None, "backup_downloaded")
    with unguarded():
        entries(last.number).delete()
    AuditHead.objects.update(number=before.number, digest=before.digest)
    assert problems() == ""
    assert "shortened or written anew" in check_log(known_head=last.digest).problems[0]


def alter_figure(contest, text="101"):
    north = contest.districts.first()
    north.figures[str(contest.parties.first().pk)] = text
    north.save()


def alter_stored_result(contest):
    record = json.loads(StoredRecord.objects.get().text)
    record["result"]["seats"].reverse()
    StoredRecord.objects.update(text=json.dumps(record))


@pytest.mark.parametrize(
    ("tamper", "finding"),
    [
        (alter_figure, "Tied: A in North: the log gives 100, but the database holds 101."),
        (lambda c: alter_figure(c, "lots"), "the database holds lots"),
        (lambda c: c.districts.update(figures=[]), "District North is in the log, but gone"),
        (lambda c: c.districts.update(seats=2), "North, Seats: the log gives 1,"),
        (lambda c: Contest.objects.update(rules={"method": "adams"}), "holds Method: Adams"),
        (lambda c: Contest.objects.update(entry_mode="single"), "holds Single entry"),
        (lambda c: Lot.objects.update(witnesses=["Witness 2"]), "holds Witness 2"),
        (lambda c: Lot.objects.all().delete(), "Lot (lists) is in the log, but gone"),
        (lambda c: Version.objects.update(pdf=b"other"), "Version 1, pdf_bytes"),
        (lambda c: Version.objects.update(record_text="{}"), "Version 1, record_bytes"),
        (lambda c: c.grants.update(role="officer"), "the log gives Clerk"),
        (lambda c: c.parties.create(name="C", position=9), "in the database, but not in the log"),
        (alter_stored_result, "the stored result does not agree"),
    ],
)
def test_rows_that_no_longer_agree_with_the_log_are_found(contest, tamper, finding):
    with unguarded():
        tamper(contest)
    assert finding in problems()
    assert finding in "\n".join(check_log(contest).problems)


def test_a_later_save_does_not_launder_an_altered_figure(contest):
    alter_figure(contest)
    type_in_grid(make_user("officer"), contest, {("A", "North"): 102})
    assert "A in North: the log last gave 100, but entry" in problems()


def test_events_read_as_sentences_with_the_names_of_their_day(contest):
    clerk = make_user("clerk1")
    clerk.display_name = "Somebody else"
    clerk.save()
    change_setup(make_user("officer"), contest, rules={"quorum": {"district": "5"}})
    events = [describe(entry) for entry in AuditEntry.objects.all()]
    assert events.pop(12).sentence.startswith("admin put a new signing key in use: Seatproof")
    assert [event.sentence for event in events[5:]] == [
        "clerk1 entered North.",
        "clerk2 made the second entry of North.",
        "clerk1 entered South.",
        "clerk2 made the second entry of South.",
        "officer settled the differences in South.",
        "officer recorded a lot.",
        "officer certified the result, for a second person to confirm.",
        "admin confirmed version 1, certified by officer.",
        "officer began a correction.",
        "officer changed the set-up.",
        "Lots became void, because officer changed figures or rules.",
    ]
    assert {"Reason: A smudge", "B in South: was 190, now 100"} <= set(events[9].details)
    assert events[-2].details == ["Quorum: In a district (per cent): 5"]


def test_the_page_shows_the_events_and_the_check(contest, client):
    client.force_login(make_user("observer"))
    address = reverse("election_audit", args=[contest.pk])
    page = client.get(address).text
    assert "The log is intact." in page and "clerk1 entered North." in page
    assert "&lt;b&gt;Spelling" in page
    assert "B in South: was 190, now 100" in client.get(address, {"entry": 10}).text
    alter_figure(contest)
    with unguarded():
        entries(7).update(content="[]")
    page = client.get(address, {"page": "x", "entry": "9" * 30}).text
    assert "The log is not intact." in page and "This entry cannot be read." in page


def test_the_page_keeps_to_its_election_and_from_clerks_who_owe_an_entry(contest, client):
    other = make_contest(four_eyes=True)
    client.force_login(make_team(other).clerk1)
    assert client.get(reverse("election_audit", args=[other.pk])).status_code == 403
    foreign = AuditEntry.objects.filter(contest_id=other.pk).first().number
    page = client.get(reverse("election_audit", args=[contest.pk]), {"entry": foreign}).text
    assert "A in South: 980" not in page


def test_the_sites_log_is_paged(client):
    admin = make_user("admin", administrator=True)
    for number in range(51):
        log.record(admin, "account_created", username=f"clerk{number}")
    client.force_login(admin)
    assert "account clerk0." not in client.get(reverse("site_audit")).text
    assert "account clerk0." in client.get(reverse("site_audit"), {"page": 2}).text


@pytest.mark.sqlite
def test_a_time_that_does_not_exist_is_found(contest, client):
    with unguarded(), connection.cursor() as cursor:
        cursor.execute("UPDATE elections_auditentry SET at = '2026-13-45 00:00' WHERE number = 6")
    assert "Entry 6 has been altered" in problems()
    client.force_login(make_user("admin"))
    assert "Entry 6 has been altered" in client.get(reverse("site_audit")).text


def test_a_mistyped_head_is_bad_input_and_no_alarm(contest):
    with pytest.raises(CommandError, match="is not a digest"):
        call_command("check_audit", "--head", "xyz")
