"""What the site stores. Views read these models; only `elections.workflow` writes them."""

from elections.models import damaged_times
from elections.models.audit import AuditedModel, AuditEntry, AuditHead
from elections.models.contest import Contest, EntryMode, LastImport, Letterhead, Party, SourceFile
from elections.models.outcome import Lot, SigningKey, StoredRecord, Version
from elections.models.people import Grant, Role, User
from elections.models.protocols import (
    Candidate,
    Commune,
    District,
    DistrictState,
    Draft,
    Protocol,
    districts_of,
)

damaged_times.tolerate()

__all__ = [
    "AuditEntry",
    "AuditHead",
    "AuditedModel",
    "Candidate",
    "Commune",
    "Contest",
    "District",
    "DistrictState",
    "Draft",
    "EntryMode",
    "Grant",
    "LastImport",
    "Letterhead",
    "Lot",
    "Party",
    "Protocol",
    "Role",
    "SigningKey",
    "SourceFile",
    "StoredRecord",
    "User",
    "Version",
    "districts_of",
]
