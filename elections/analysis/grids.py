"""A table with a cell for each list."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from django.utils.translation import gettext as _

from allocation import Election
from elections.reports.list_tables import districts_run_down

T = TypeVar("T")


@dataclass(frozen=True)
class Grid(Generic[T]):
    corner: str
    columns: list[str]
    rows: list[tuple[str, list[T]]]

    @property
    def is_short(self) -> bool:
        """Whether to show it whole. In a box that scrolls, the later rows are easily missed."""
        return len(self.rows) <= 45


def count_name(party: int, district: int) -> str:
    """The name of a list's field in the scratch copy."""
    return f"votes-{party}-{district}"


def grid_of(election: Election, cell: Callable[[int, int], T]) -> Grid[T]:
    parties = [party.name for party in election.parties]
    districts = [district.name for district in election.districts]
    down, across = range(len(parties)), range(len(districts))
    if not districts_run_down(len(parties), len(districts)):
        return Grid(
            _("Party"), districts, [(parties[i], [cell(i, j) for j in across]) for i in down]
        )
    return Grid(
        _("District"), parties, [(districts[j], [cell(i, j) for i in down]) for j in across]
    )
