"""What an election keeps of its last file: how it was read, and the result that it stated."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from elections.models import Contest, LastImport
from elections.readers.outcome import Reading, Refusal


@dataclass(frozen=True)
class Memory:
    """`choices` are the fields of the reading's form. `seats` and `elected` hold stored ids."""

    file_name: str = ""
    choices: dict[str, str] = field(default_factory=dict)
    headings: Sequence[str] | None = None
    information: Mapping[str, Any] | None = None
    is_test: bool = False
    seats: Sequence[Sequence[Any]] = ()
    elected: Sequence[int] = ()

    @classmethod
    def of(cls, reading: Reading, choices: dict[str, str]) -> "Memory":
        survey, delivery = reading.survey, reading.delivery
        return cls(
            reading.file_name,
            choices,
            list(survey.headings) if survey else None,
            delivery.information if delivery else None,
            bool(delivery and delivery.is_test),
        )

    def fits(self, outcome: Reading | Refusal) -> bool:
        if outcome.survey:
            return list(outcome.survey.headings) == self.headings
        return isinstance(outcome, Reading) and bool(outcome.delivery and self.information)


def recalled(contest: Contest) -> Memory:
    stored = LastImport.objects.filter(contest=contest).first()
    return Memory(**json.loads(stored.text)) if stored else Memory()


def remember(contest: Contest, memory: Memory) -> None:
    values = asdict(memory)
    # A table in between does not make the night's information delivery useless.
    values["information"] = memory.information or recalled(contest).information
    LastImport.objects.update_or_create(contest=contest, defaults={"text": json.dumps(values)})
