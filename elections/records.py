"""The record: an election, its result and how it came about, sealed by a digest.

docs/record.md specifies the format. Reports render a record; the checker proves one.
"""

import hashlib
import json
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, fields, is_dataclass
from datetime import datetime
from typing import Any, Literal

from allocation import Election, Result
from allocation.values.parts import LANGUAGES, Cell
from elections import __version__

FORMAT = "seatproof-record/1"
SOFTWARE = f"Seatproof {__version__}"

Record = dict[str, Any]


@dataclass(frozen=True)
class Act:
    """Who did something, and when."""

    by: str
    at: datetime


@dataclass(frozen=True)
class Settlement:
    """A difference between two entries of one figure, and how the officer settled it.

    Counts are written as text; None means that the list does not stand, or that none was given.
    `figure` is "votes" for a list's, "additional", "candidate", or one of the ballots' keys.
    """

    party: str
    first: str | None
    second: str | None
    settled: str | None
    reason: str
    act: Act
    figure: str = "votes"
    position: int | None = None


@dataclass(frozen=True)
class AcceptedCheck:
    """A check that a protocol fails, with its two sides, and why it was saved all the same."""

    district: str
    commune: str | None
    check: str
    party: str | None
    found: str
    expected: str
    reason: str
    act: Act


@dataclass(frozen=True)
class DistrictEntry:
    """`confirmed` is the second entry again, but only if it agreed with the first."""

    district: str
    entered: Act | None = None
    confirmed: Act | None = None
    settlements: Sequence[Settlement] = ()
    second_entry: Act | None = None
    commune: str | None = None


@dataclass(frozen=True)
class Missing:
    """A district that is not final: the parties that it has no count for, and its open communes."""

    district: str
    parties: Sequence[str] = ()
    communes: Sequence[str] = ()


@dataclass(frozen=True)
class LotMinutes:
    """How a lot was drawn. `drawn` is as in an election's lots. A void lot decides nothing."""

    stage: str
    drawn: Sequence[Mapping[str, Any]]
    at: datetime
    manner: str
    drawn_by: str
    witnesses: Sequence[str]
    recorded_by: str = ""
    void: bool = False


@dataclass(frozen=True)
class Change:
    """One difference from the version before. None stands for a value that was or is absent."""

    subject: str
    old: str | None
    new: str | None
    party: str = ""
    district: str = ""
    commune: str = ""
    candidate: str = ""


@dataclass(frozen=True)
class Correction:
    """Why `version` was made to replace the one before it."""

    version: int
    reason: str
    act: Act
    changes: Sequence[Change] = ()


@dataclass(frozen=True)
class SourceFile:
    name: str
    sha256: str


@dataclass(frozen=True)
class Issuer:
    """What makes the report an authority's own. `crest` is a PNG in Base64."""

    authority: str = ""
    legal_basis: str = ""
    appeal: str = ""
    signatories: Sequence[str] = ()
    credit: str = ""
    crest: str = ""


@dataclass(frozen=True)
class FormerParty:
    """`share` is of all voter numbers, as an exact fraction. `party` is its successor's name."""

    name: str
    seats: int
    share: str
    party: str | None


@dataclass(frozen=True)
class Predecessor:
    name: str
    parties: Sequence[FormerParty]


@dataclass(frozen=True)
class Proceedings:
    """What people did to reach the result. The default describes a bare calculation."""

    status: Literal["provisional", "uncertified", "certified"] = "uncertified"
    version: int | None = None
    four_eyes: bool = False
    missing: Sequence[Missing] = ()
    districts: Sequence[DistrictEntry] = ()
    lots: Sequence[LotMinutes] = ()
    corrections: Sequence[Correction] = ()
    sources: Sequence[SourceFile] = ()
    certified: Act | None = None
    confirmed: Act | None = None
    audit_head: str | None = None
    communes: Sequence[DistrictEntry] = ()
    accepted_checks: Sequence[AcceptedCheck] = ()
    preset: str | None = None
    issuer: Issuer | None = None
    # The SHA-256 of the certificate whose key signs the PDF.
    signer: str | None = None
    rehearsal: bool = False
    predecessor: Predecessor | None = None


def build_record(
    election: Election,
    result: Result,
    proceedings: Proceedings | None = None,
    *,
    language: str | None = None,
) -> Record:
    """Equal arguments give an equal record: it holds no clock reading of its own."""
    document = election.to_dict()
    return sealed(
        {
            "format": FORMAT,
            "software": SOFTWARE,
            "language": language or document.get("language") or LANGUAGES[0],
            "election": document,
            "result": result.to_dict(),
            "proceedings": _plain(proceedings or proceedings_of_file(election)),
        }
    )


def proceedings_of_file(
    election: Election, not_final: Collection[str] = (), not_entered: Collection[Cell] = ()
) -> Proceedings:
    """Of a bare calculation: nothing but what the election still lacks."""
    missing = []
    for j, district in enumerate(election.districts):
        parties = [p.name for i, p in enumerate(election.parties) if (i, j) in not_entered]
        communes = (election.communes[k] for k in election.communes_in.get(j, ()))
        waiting = [commune.name for commune in communes if not commune.counted]
        if parties or waiting or district.name in not_final:
            missing.append(Missing(district.name, parties, waiting))
    return Proceedings("provisional" if missing else "uncertified", missing=missing)


def canonical_json(record: Record) -> bytes:
    return json.dumps(record, sort_keys=True, separators=(",", ":"), ensure_ascii=False).encode()


def sealed(record: Record) -> Record:
    """The record with its digest: the SHA-256 of the canonical JSON of all its other fields."""
    content = {key: value for key, value in record.items() if key != "digest"}
    return {**content, "digest": hashlib.sha256(canonical_json(content)).hexdigest()}


def in_groups(digest: str) -> str:
    """A digest in groups of four, as people read it out to each other."""
    return " ".join(digest[start : start + 4] for start in range(0, len(digest), 4))


def _plain(value: object) -> Any:
    if is_dataclass(value):
        return {field.name: _plain(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, datetime):
        return value.isoformat(timespec="seconds")
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value
