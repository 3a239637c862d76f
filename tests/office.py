"""Seatproof as an office runs it: real processes on a data folder of their own."""

import os
import re
import sqlite3
import subprocess
import sys
import uuid
from contextlib import closing, contextmanager
from dataclasses import dataclass
from http.cookiejar import CookieJar
from pathlib import Path
from urllib.parse import quote, urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener

from django.db import connection

ROOT = Path(__file__).resolve().parents[1]
MANAGE = [sys.executable, str(ROOT / "manage.py")]
PASSWORD = "seats by the book"


class Office:
    def __init__(self, folder, command=MANAGE, **environment):
        folder.mkdir(exist_ok=True)
        self.folder = folder
        self.data = folder / "data"
        self.command = command
        self.environment = {**os.environ, "SEATPROOF_DATA": str(self.data), **environment}
        # Tests start many processes, and each would compile the sources again.
        self.environment.pop("PYTHONDONTWRITEBYTECODE", None)

    def run(self, *arguments, status=0, **environment):
        """Runs a command, and returns all that it printed."""
        done = subprocess.run(
            [*self.command, *map(str, arguments)],
            cwd=self.folder,
            env=self.environment | environment,
            capture_output=True,
            timeout=300,
        )
        output = (done.stdout + done.stderr).decode(errors="replace")
        assert "Traceback" not in output, output
        assert done.returncode == status, output
        return output

    def evaluate(self, code):
        """Runs Python with the models at hand, and returns what it printed."""
        return self.run("shell", "-v0", "-c", f"from elections.models import *\n{code}").strip()

    def query(self, statement):
        """Runs SQL on the office's database, and returns the first column."""
        if address := self.environment.get("DATABASE_URL"):
            import psycopg

            database = psycopg.connect(address, autocommit=True)
        else:
            database = sqlite3.connect(self.data / "seatproof.sqlite3", isolation_level=None)
        with closing(database):
            cursor = database.execute(statement)
            return [row[0] for row in cursor] if cursor.description else []

    @contextmanager
    def serving(self, *options, **environment):
        with subprocess.Popen(
            [*self.command, "serve", "--port", "0", *options],
            cwd=self.folder,
            env=self.environment | environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        ) as process:
            try:
                printed = ""
                while "Ctrl+C" not in printed:
                    line = process.stdout.readline()
                    assert line, printed
                    printed += line
                yield Server(process, printed)
            finally:
                process.terminate()


@dataclass
class Server:
    process: subprocess.Popen
    printed: str

    @property
    def address(self):
        return re.search(r"running at (\S+)/", self.printed)[1]

    @property
    def link(self):
        found = re.search(r"\S+/welcome/\S+", self.printed)
        return found and found[0]

    def first_administrator(self, username="admin"):
        visitor = Visitor()
        passwords = {"new_password": PASSWORD, "repeated_password": PASSWORD}
        visitor.submit(self.link, username=username, display_name=username, **passwords)
        return visitor


class Visitor:
    def __init__(self):
        self.open = build_opener(ProxyHandler({}), HTTPCookieProcessor(CookieJar())).open

    def get(self, address, headers=None):
        with self.open(Request(address, headers=headers or {})) as response:
            return response.read()

    def submit(self, address, **fields):
        token = re.search(rb'name="csrfmiddlewaretoken" value="(\w+)"', self.get(address))[1]
        body = urlencode({"csrfmiddlewaretoken": token, **fields}).encode()
        with self.open(address, body) as response:
            return response.read()


@contextmanager
def office_on_this_engine(folder):
    """An office on the engine that the tests run on; on PostgreSQL, in a database of its own."""
    if connection.vendor == "sqlite":
        yield Office(folder)
        return
    import psycopg

    server = connection.settings_dict
    user, password, host = (quote(server[key], safe="") for key in ("USER", "PASSWORD", "HOST"))
    address = f"postgresql://{user}:{password}@{host}:{server['PORT'] or 5432}"
    name = f"test_{uuid.uuid4().hex}"
    with closing(psycopg.connect(f"{address}/postgres", autocommit=True)) as maintenance:
        maintenance.execute(f"CREATE DATABASE {name}")
        try:
            yield Office(folder, DATABASE_URL=f"{address}/{name}")
        finally:
            maintenance.execute(f"DROP DATABASE {name} WITH (FORCE)")
