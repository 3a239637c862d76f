"""Every later release must read the files in released/ whole. Add to them; never remake one."""

import json
from pathlib import Path

import pytest

from allocation import Election, allocate
from elections import checker
from elections.proof.keys import read_certificate
from elections.proof.verdict import judge
from elections.readers.intake import read_election

RELEASED = Path(__file__).parent / "released"
SEATS = {"0.1.0": ((0, 1, 2), (1, 0, 2), (0, 0, 0)), "0.3.0": ((2, 1), (1, 1))}
FILES = sorted(file for ending in ("json", "xlsx") for file in RELEASED.glob(f"*.{ending}"))


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.name)
def test_it_gives_the_election_it_was_written_from(file):
    release = file.name.partition("-")[0]
    original = json.loads((RELEASED / f"{release}-election.json").read_text("utf-8"))
    election = read_election(file.read_bytes(), file.name).election
    assert election == Election.from_dict(original)
    assert allocate(election).seats == SEATS[release]


@pytest.mark.parametrize("file", sorted(RELEASED.glob("*-record.json")), ids=lambda file: file.name)
def test_a_record_is_still_confirmed(file):
    assert checker.check(json.loads(file.read_text("utf-8")))


@pytest.mark.parametrize("file", sorted(RELEASED.glob("*-signed.pdf")), ids=lambda file: file.name)
def test_a_signed_pdf_is_still_confirmed(file):
    """If the report's text has changed, this fails until the version is raised."""
    certificate = RELEASED / file.name.replace("signed.pdf", "certificate.pem")
    verdict = judge(file.read_bytes(), read_certificate(certificate.read_bytes()))
    assert not verdict.faults and verdict.parts[2].state == "confirmed"
