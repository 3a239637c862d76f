"""A folder made by scripts/bundle installs with the package index switched off."""

import os
import subprocess
import venv

from tests.office import ROOT, Office


def test_it_installs_from_the_folder_alone(tmp_path):
    subprocess.run([ROOT / "scripts/bundle", tmp_path / "stick"], check=True)
    venv.create(tmp_path / "venv", with_pip=True)
    programs = tmp_path / "venv" / "bin"
    install = [programs / "pip", "install", "--no-index", "--find-links", "wheels", "seatproof"]
    bare = {key: value for key, value in os.environ.items() if not key.startswith("PIP_")}
    subprocess.run([*install, "--no-compile"], check=True, cwd=tmp_path / "stick", env=bare)
    office = Office(tmp_path / "office", [programs / "seatproof"])
    office.run("allocate", ROOT / "fixtures/zurich-2006.json", "--pdf", "result.pdf")
    assert "Pages: confirmed" in office.run("verify", "result.pdf")
    with office.serving() as server:
        assert b"Elections" in server.first_administrator().get(f"{server.address}/")
