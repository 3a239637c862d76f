"""The reference data beside the checkout. Tests that need it skip when it is absent."""

import json
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the reference data is absent")


def shared_files(folder, pattern="*.json"):
    return [pytest.param(path, id=path.name) for path in sorted((SHARED / folder).glob(pattern))]


def shared_election(name):
    if not SHARED.is_dir():
        pytest.skip("the reference data is absent")
    return json.loads((SHARED / "elections" / f"{name}.json").read_text("utf-8"))
