"""The wheel, installed outside the checkout, is the whole product."""

import os
import re
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest
from pypdf import PdfReader

from tests.office import ROOT, Office, Visitor


@pytest.fixture(scope="module")
def seatproof(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    build = [sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT]
    subprocess.run(build, check=True, cwd=folder)
    venv.create(folder / "venv", symlinks=os.name == "posix")
    paths = sysconfig.get_paths("venv", vars={"base": folder / "venv"})
    programs = Path(paths["scripts"])
    python = next(programs.glob("python*"))
    [wheel] = folder.glob("*.whl")
    pip = [sys.executable, "-m", "pip", "--python", python]
    subprocess.run([*pip, "install", "--no-index", "--no-deps", wheel], check=True, cwd=folder)
    # The dependencies are borrowed from the tests' environment, so that no network is needed.
    Path(paths["purelib"], "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    return [str(programs / "seatproof")]


def test_it_writes_a_pdf_from_any_folder(seatproof, tmp_path):
    office = Office(tmp_path, seatproof)
    office.run("allocate", ROOT / "fixtures/zurich-2006.json", "--pdf", "result.pdf")
    office.run("verify", "result.pdf")
    assert "2006" in PdfReader(tmp_path / "result.pdf").pages[0].extract_text()
    assert not office.data.exists()


def test_it_serves_the_site_with_its_files_and_its_german(seatproof, tmp_path):
    with Office(tmp_path, seatproof).serving() as server:
        page = server.first_administrator().get(f"{server.address}/").decode()
        files = re.findall(r'"(/static/[^"]+)"', page)
        assert files and all(Visitor().get(server.address + file) for file in files)
        german = Visitor().get(f"{server.address}/sign-in/", {"Accept-Language": "de"}).decode()
    assert "Sign in" not in german
