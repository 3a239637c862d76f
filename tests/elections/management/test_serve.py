import http.client
import os
import socket
from urllib.error import HTTPError

import pytest
from django.db import connection

from tests.office import PASSWORD, Office, Visitor

BEHIND_PROXY = {"SEATPROOF_HOSTS": "seats.example", "SEATPROOF_TLS_PROXY": "127.0.0.1"}


@pytest.fixture
def office(tmp_path):
    return Office(tmp_path)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def ask(port, path, **headers):
    client = http.client.HTTPConnection("127.0.0.1", port)
    client.request("GET", path, headers={k.replace("_", "-"): v for k, v in headers.items()})
    response = client.getresponse()
    client.close()
    return response


def test_first_start_is_safe_and_a_second_keeps_everything(office):
    with office.serving() as server:
        assert server.address.startswith("http://127.0.0.1:")
        stranger = Visitor()
        assert b"There is no account yet" in stranger.get(f"{server.address}/people/")
        assert b"siteFetch" in stranger.get(f"{server.address}/static/js/session.js")
        with pytest.raises(HTTPError, match="404") as missing:
            stranger.get(f"{server.address}/no-such-page/")
        assert b"DEBUG" not in missing.value.read()

        administrator = server.first_administrator()
        with pytest.raises(HTTPError, match="403"):
            stranger.get(server.link)
        if os.name == "posix":
            files = [office.data, *office.data.iterdir()]
            assert [file for file in files if file.stat().st_mode & 0o077] == []
    if os.name == "posix":
        assert server.process.returncode == 0

    with office.serving() as server:
        assert server.link is None
        assert b"New account" in administrator.get(f"{server.address}/people/")
    [stored] = office.query("SELECT password FROM elections_user")
    assert stored.startswith("argon2$argon2id$")
    assert not (office.data / "backups").exists()


def test_a_lost_password_is_reset_on_the_server(office):
    assert "There is no site" in office.run("reset_password", "admin", status=2)
    with office.serving() as server:
        server.first_administrator()
        assert "administrators are: admin" in office.run("reset_password", "nobody", status=2)
        password = office.run("reset_password", "ADMIN").splitlines()[0].split()[-1]
        address = f"{server.address}/sign-in/"
        assert b"is wrong" in Visitor().submit(address, username="admin", password=PASSWORD)
        assert b"Choose your own" in Visitor().submit(address, username="admin", password=password)


def test_a_busy_port_is_explained_before_the_database_is_touched(office):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        assert f"Port {port} is in use" in office.run("serve", "--port", port, status=2)
    assert not (office.data / "seatproof.sqlite3").exists()


@pytest.mark.parametrize(
    ("arguments", "environment", "cause"),
    [
        (["--port", "70000"], {}, "from 0 to 65535"),
        ([], {"DATABASE_URL": "nonsense"}, "DATABASE_URL must look like"),
        ([], {"SEATPROOF_TIME_ZONE": "Middle/Earth"}, "Middle/Earth"),
        ([], {"SEATPROOF_DATA": os.path.join(__file__, "data")}, "SEATPROOF_DATA"),
    ],
)
def test_bad_settings_are_named(office, arguments, environment, cause):
    assert cause in office.run("serve", *arguments, status=2, **environment)


def test_the_settings_for_a_tls_proxy_pass_djangos_checks(office):
    output = office.run("check", "--deploy", "--fail-level", "DEBUG", **BEHIND_PROXY)
    assert "no issues (0 silenced)" in output


def test_without_tls_the_checks_miss_tls_and_nothing_else(office):
    output = office.run("check", "--deploy", SEATPROOF_HOSTS="seats.example")
    assert "4 issues (0 silenced)" in output
    assert all(f"security.{code}" in output for code in ("W004", "W008", "W012", "W016"))


def test_behind_a_proxy_only_tls_and_the_listed_name_are_served(office):
    port = free_port()
    with office.serving("--port", str(port), **BEHIND_PROXY) as server:
        assert server.link.startswith("https://seats.example/welcome/")
        plain = ask(port, "/sign-in/", Host="seats.example")
        assert plain.getheader("Location") == "https://seats.example/sign-in/"
        secure = ask(port, "/sign-in/", Host="seats.example", X_Forwarded_Proto="https")
        assert secure.status == 200
        assert "Secure" in secure.getheader("Set-Cookie")
        assert "max-age=31536000" in secure.getheader("Strict-Transport-Security")
        assert ask(port, "/sign-in/", Host="other.example", X_Forwarded_Proto="https").status == 400
        assert "add 'other.example' to SEATPROOF_HOSTS" in server.process.stdout.readline()


@pytest.mark.sqlite
@pytest.mark.django_db
def test_sqlite_syncs_every_commit_and_queues_its_writers():
    with connection.cursor() as cursor:
        assert cursor.execute("PRAGMA journal_mode").fetchone() == ("wal",)
        assert cursor.execute("PRAGMA synchronous").fetchone() == (2,)
    assert connection.transaction_mode == "IMMEDIATE"
