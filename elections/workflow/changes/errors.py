"""Why a workflow function changed nothing. Every message is translated and meant for people."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.core.exceptions import PermissionDenied
from django.utils.translation import gettext as _

from elections.workflow.changes.figures import Figure


class NotAllowed(PermissionDenied):
    """The person's role does not permit it. Uncaught, it gives the page for status 403."""


class Refused(Exception):
    """The input or the election's state does not permit it. `field` may name the input."""

    def __init__(self, message: str, field: str = "") -> None:
        super().__init__(message)
        self.message = message
        self.field = field


class Implausible(Refused):
    """An entry needs explicit acceptance. `warnings` maps a code to its sentence."""

    def __init__(self, warnings: dict[str, str]) -> None:
        super().__init__(" ".join(warnings.values()))
        self.warnings = warnings


class ChecksFail(Refused):
    """Figures that do not add up need a reason. It holds only for the `token` of these gaps."""

    def __init__(self, sentences: Sequence[str], token: str) -> None:
        super().__init__(" ".join(sentences))
        self.sentences, self.token = sentences, token


@dataclass(frozen=True)
class Clash:
    """A figure that someone else saved while this person was typing another."""

    # The key of a line: for a list, its party's id.
    party_id: int | str
    district_id: int
    party: str
    district: str
    theirs: Figure
    yours: Figure
    by: str


class Conflict(Refused):
    """Someone else changed the election since the form was opened.

    `clashes` are the figures in dispute, `changes` the other changes in sentences, and
    `revision` is the election's revision now.
    """

    def __init__(
        self, revision: int, clashes: Sequence[Clash] = (), changes: Sequence[str] = ()
    ) -> None:
        super().__init__(
            _("The election was changed after you opened this page. Nothing of yours was saved.")
        )
        self.revision = revision
        self.clashes = clashes
        self.changes = changes
