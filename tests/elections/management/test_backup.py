"""Backups through the real commands, on whichever engine the tests run."""

import sqlite3
import subprocess
from contextlib import closing
from urllib.parse import urlsplit

import pytest

from tests.office import PASSWORD, Office, Visitor, office_on_this_engine

NAMES = "SELECT username FROM elections_user ORDER BY id"
KINDS = "SELECT kind FROM elections_auditentry ORDER BY number"
LATER_MIGRATION = (
    "INSERT INTO django_migrations (app, name, applied) "
    "VALUES ('elections', '9999_later', '2040-01-01')"
)


@pytest.fixture
def office(tmp_path):
    with office_on_this_engine(tmp_path / "office") as office:
        yield office


@pytest.fixture(scope="module")
def copy(tmp_path_factory):
    """A backup of a site whose one account is `original`, taken while it ran."""
    with (
        office_on_this_engine(tmp_path_factory.mktemp("source")) as source,
        source.serving() as server,
    ):
        server.first_administrator("original")
        assert "Wrote and checked" in source.run("backup", "copy")
    return source.folder / "copy"


def test_a_backup_restores_on_a_new_machine(office, copy):
    before = copy.read_bytes()
    office.run("restore", copy)
    assert copy.read_bytes() == before
    office.run("check_audit")
    assert office.query("SELECT count(*) FROM django_session") == [0]
    with office.serving() as server:
        visitor = Visitor()
        visitor.submit(f"{server.address}/sign-in/", username="original", password=PASSWORD)
        page = visitor.submit(f"{server.address}/people/", username="clerk1", display_name="Clerk")
        assert b"First password" in page
    assert office.query(KINDS) == ["account_created", "backup_restored", "account_created"]


def test_data_is_replaced_only_on_request_and_never_under_a_running_site(office, copy):
    with office.serving() as server:
        server.first_administrator("current")
        assert "stop it first" in office.run("restore", copy, "--replace", status=2)
        server.process.kill()
    assert "--replace" in office.run("restore", copy, status=2)
    assert office.query(NAMES) == ["current"]

    office.run("restore", copy, "--replace")
    assert office.query(NAMES) == ["original"]
    [kept] = (office.data / "backups").glob("before-restore-*")
    office.run("restore", kept, "--replace")
    assert office.query(NAMES) == ["current"]


def test_the_button_gives_a_backup_that_restores(office, tmp_path):
    with office.serving() as server:
        download = server.first_administrator().submit(f"{server.address}/backup/")
    assert office.query(KINDS)[-1] == "backup_downloaded"
    (tmp_path / "download").write_bytes(download)
    with office_on_this_engine(tmp_path / "other") as other:
        other.run("restore", tmp_path / "download")
        assert other.query(NAMES) == ["admin"]


def test_damaged_and_foreign_files_are_refused(office, copy):
    whole = copy.read_bytes()
    with closing(sqlite3.connect(office.folder / "foreign")) as foreign:
        foreign.execute("CREATE TABLE recipes (name)")
    files = {"empty": b"", "text": b"votes", "half": whole[: len(whole) // 2], "cut": whole[:-99]}
    for name, content in files.items():
        (office.folder / name).write_bytes(content)
    for name in [*files, "foreign", "absent", "."]:
        assert f"{name} was not restored" in office.run("restore", name, "--replace", status=2)
    assert "There is no site" in office.run("backup", "nothing", status=2)


@pytest.mark.sqlite
def test_one_changed_letter_is_noticed(office, copy):
    (office.folder / "altered").write_bytes(copy.read_bytes().replace(b"argon2id", b"argon2iD"))
    assert "damaged" in office.run("restore", "altered", status=2)


@pytest.mark.sqlite
def test_a_ruined_database_is_set_aside(office, copy):
    office.data.mkdir()
    (office.data / "seatproof.sqlite3").write_bytes(b"ruined" * 999)
    assert "database cannot be used" in office.run("serve", "--port", 0, status=2)
    assert "--replace" in office.run("restore", copy, status=2)
    office.run("restore", copy, "--replace")
    assert office.query(NAMES) == ["original"]
    [kept] = (office.data / "backups").glob("damaged-*.sqlite3")
    assert kept.read_bytes() == b"ruined" * 999


def test_a_later_releases_data_is_neither_restored_nor_served(office, copy):
    office.run("restore", copy)
    office.query(LATER_MIGRATION)
    office.run("backup", "later")
    assert "later release" in office.run("restore", "later", "--replace", status=2)
    assert "later release" in office.run("serve", "--port", 0, status=2)

    office.query("CREATE TABLE later (id bigint REFERENCES elections_user (id))")
    office.run("restore", copy, "--replace")
    tables = "from django.db import connection; print(*connection.introspection.table_names())"
    assert "later" not in office.evaluate(tables).split()


def test_a_backup_overwrites_nothing_unasked(office, copy):
    office.run("restore", copy)
    (office.folder / "taken").write_text("minutes")
    assert "--replace" in office.run("backup", "taken", status=2)
    assert (office.folder / "taken").read_text() == "minutes"
    assert "in use" in office.run("backup", office.data / "secret_key", "--replace", status=2)
    assert "cannot be written" in office.run("backup", "no/such/folder", status=2)
    office.run("backup", "taken", "--replace")
    assert (office.folder / "taken").read_bytes()[:5] == copy.read_bytes()[:5]


def test_a_backup_precedes_every_migration(office, copy):
    office.run("restore", copy)
    assert "Backed up" not in office.run("migrate")
    assert "Backed up" in office.run("migrate", "sessions", "zero")
    with office.serving() as server:
        assert "Backed up" in server.printed
    older_format = server.printed.splitlines()[0].removeprefix("Backed up to ")
    office.run("restore", older_format, "--replace")
    office.run("migrate", "--check")
    assert office.query(NAMES) == ["original"]


def test_no_migration_runs_when_its_backup_fails(office, copy):
    office.run("restore", copy)
    (office.data / "backups").write_text("in the way")
    assert "Nothing was changed" in office.run("migrate", "sessions", "zero", status=2)
    office.run("migrate", "--check")


def test_servers_that_start_together_migrate_in_turn(office):
    office.run("check")
    command = [*office.command, "migrate", "-v0"]
    started = [subprocess.Popen(command, env=office.environment) for _ in range(3)]
    assert [process.wait() for process in started] == [0, 0, 0]


@pytest.mark.postgresql
def test_a_backup_of_the_other_engine_is_named(tmp_path, copy):
    assert "another kind of database" in Office(tmp_path).run("restore", copy, status=2)


@pytest.mark.postgresql
def test_no_restore_runs_under_a_site_whose_database_has_restarted(office, copy):
    end_connections = (
        "SELECT pg_terminate_backend(pid) FROM pg_stat_activity "
        "WHERE datname = current_database() AND pid <> pg_backend_pid()"
    )
    with office.serving() as server:
        administrator = server.first_administrator("current")
        office.query(end_connections)
        assert "stop it first" in office.run("restore", copy, "--replace", status=2)
        assert b"current" in administrator.get(f"{server.address}/people/")


@pytest.mark.postgresql
def test_the_isolation_level_does_not_follow_the_servers_default(office):
    name = office.environment["DATABASE_URL"].rpartition("/")[2]
    default = f"ALTER DATABASE {name} SET default_transaction_isolation = 'repeatable read'"
    office.query(default)
    code = (
        "from django.db import connection; from elections.audit.lock import writing\n"
        "with writing(), connection.cursor() as cursor:\n"
        "    print(*cursor.execute('SHOW transaction_isolation').fetchone())"
    )
    assert office.evaluate(code) == "read committed"


@pytest.mark.postgresql
def test_a_backup_follows_the_parameters_of_the_address(office):
    office.run("migrate")
    parts = urlsplit(office.environment["DATABASE_URL"])
    host = parts.netloc.rpartition("@")[2].rpartition(":")[0]
    address = f"postgresql://{parts.path}?host={host}&port={parts.port}&user={parts.username}"
    address += f"&password={parts.password}" if parts.password else ""
    assert "Wrote and checked" in office.run("backup", "copy", DATABASE_URL=address)
