"""Seeded elections of many shapes, as documents."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import numpy as np

Document = dict[str, Any]

ROOT = Path(__file__).resolve().parents[1]


def document(votes: Any, seats: Any, **rules: object) -> Document:
    return {
        "format": "seatproof-election/1",
        "name": "Invented",
        "parties": [{"name": f"Party {i + 1}"} for i in range(len(votes))],
        "districts": [{"name": f"District {j + 1}", "seats": int(n)} for j, n in enumerate(seats)],
        "votes": [[int(count) for count in row] for row in votes],
        "rules": rules,
    }


def realistic(parties: int, districts: int, seats_each: int, **rules: object) -> Document:
    """Party k has a strength of 1 / (k + 1), varied by district; one list in ten has no votes."""
    random = np.random.default_rng(0)
    seats = random.integers(seats_each // 2 + 1, seats_each * 3 // 2, districts, endpoint=True)
    strongholds = random.lognormal(0, 0.5, (parties, districts))
    votes = 1 + 20_000 * seats * strongholds / np.arange(2, parties + 2)[:, None]
    votes[1:] *= random.random((parties - 1, districts)) >= 0.1
    return document(votes, seats, **rules)


def banded(parties: int, districts: int, seats_each: int, elsewhere: float = 0) -> Document:
    """Each district has three neighbouring parties, so that seats travel along a long chain."""
    random = np.random.default_rng(0)
    home = np.arange(districts) * parties // districts
    near = abs(np.arange(parties)[:, None] - home) <= 1
    votes = np.where(near, 1e9, elsewhere) * random.lognormal(0, 0.5, near.shape)
    return document(votes, [seats_each] * districts)


def regions(parties: int, districts: int, seats_each: int) -> Document:
    """Four regions with their own parties, which get hardly any votes in the other three."""
    random = np.random.default_rng(0)
    at_home = np.arange(parties)[:, None] % 4 == np.arange(districts) % 4
    turnout = 1 + 0.1 * (np.arange(districts) % 4)
    votes = 1 + np.where(at_home, 1e6, 10) * turnout * random.lognormal(0, 0.5, at_home.shape)
    return document(votes, [seats_each] * districts)


def equal(parties: int, districts: int, seats_each: int, jitter: int = 0) -> Document:
    """Every list has 10^17 votes, or up to `jitter` more."""
    extra = np.random.default_rng(0).integers(0, jitter, (parties, districts), endpoint=True)
    election = document(10**17 + extra, [seats_each] * districts)
    for party in election["parties"]:
        party["seats"] = seats_each * districts // parties
    return election


def ranged(parties: int, districts: int, seats_each: int) -> Document:
    """A realistic table in which every party and district has a range."""
    election = realistic(parties, districts, seats_each)
    total = election["total_seats"] = sum(d["seats"] for d in election["districts"])
    for party in election["parties"]:
        party["seats"] = {"min": total // (2 * parties), "max": 3 * total // parties}
    for district in election["districts"]:
        district["seats"] = {"min": seats_each * 4 // 5, "max": seats_each * 6 // 5}
    return election


def real_election(path: Path | None) -> Document:
    """The election in this file, or else the example election."""
    text = (path or ROOT / "fixtures" / "zurich-2006.json").read_text("utf-8")
    election: Document = json.loads(text)
    return election
