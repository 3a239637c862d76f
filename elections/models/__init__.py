"""What the site stores. Views read these models; only `elections.workflow` writes them."""

from elections.models import damaged_times
from elections.models.audit import AuditedModel, AuditEntry, AuditHead
from elections.models.contest import Contest, EntryMode, Party, SourceFile
from elections.models.district import District, DistrictState, Draft
from elections.models.outcome import Lot, StoredRecord, Version
from elections.models.people import Grant, Role, User

damaged_times.tolerate()

__all__ = [
    "AuditEntry",
    "AuditHead",
    "AuditedModel",
    "Contest",
    "District",
    "DistrictState",
    "Draft",
    "EntryMode",
    "Grant",
    "Lot",
    "Party",
    "Role",
    "SourceFile",
    "StoredRecord",
    "User",
    "Version",
]
