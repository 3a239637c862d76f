"""Leading people through a lot: all outcomes at once, or one seat at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain

from allocation.calculation import Calculation
from allocation.election import Election
from allocation.flow.leeway import Leeway
from allocation.steps.ties import check_drawn
from allocation.values.fields import read_choice, refusal
from allocation.values.messages import _
from allocation.values.parts import STAGES, Rival


class Draw:
    """The lot at one stage, given the election's lots at earlier stages.

    Rivals are (party, district) indices, with the district None at the stage `parties`.
    Methods that take `drawn` raise InvalidInput if those draws cannot be completed.
    """

    def __init__(self, election: Election, stage: str) -> None:
        earlier = STAGES[: STAGES.index(read_choice(stage, "stage", STAGES))]
        lots = tuple(lot for lot in election.lots if lot.stage in earlier)
        calculation = Calculation(replace(election, lots=lots))
        if stage not in calculation.leeways:
            raise refusal("stage", _("There is no tie at the stage %(value)s."), stage)
        self.election = election
        self.tie = calculation.result.ties[-1]
        self._groups = calculation.leeways[stage]
        self.size = sum(group.draws for group in self._groups)
        """How many rivals every outcome has."""

    def outcomes(self, group: int | None = None) -> Iterator[tuple[Rival, ...]]:
        """Every outcome of the tie, or of one of `tie.groups`, computed as it is asked for."""
        groups = self._groups if group is None else [self._groups[group]]
        # Not itertools.product, which would list every group's outcomes first.
        iterators = [leeway.outcomes() for leeway in groups]
        parts = [next(iterator) for iterator in iterators]
        while True:
            yield tuple(sorted(chain.from_iterable(parts)))
            for k in reversed(range(len(groups))):
                if part := next(iterators[k], None):
                    parts[k] = part
                    break
                iterators[k] = groups[k].outcomes()
                parts[k] = next(iterators[k])
            else:
                return

    def choices(self, drawn: Sequence[Rival] = ()) -> tuple[Rival, ...]:
        """Every rival that can be drawn next so that the lot can still be completed."""
        return tuple(sorted(c for _g, forced, free in self._rest(drawn) for c in forced + free))

    def implied(self, drawn: Sequence[Rival] = ()) -> tuple[Rival, ...]:
        """The rivals that these draws leave no alternative to."""
        return tuple(sorted(c for _group, forced, _free in self._rest(drawn) for c in forced))

    def next_seat(self, drawn: Sequence[Rival] = ()) -> tuple[Rival, ...]:
        """The rivals for one seat: those of one district, or else of one party, where possible.

        Empty when `drawn` and `implied(drawn)` together are an outcome.
        """
        for group, _forced, free in self._rest(drawn):
            for axis in (0,) if self.tie.stage == "waiver" else (1, 0):
                lines: dict[int | None, list[Rival]] = {}
                for rival in free:
                    lines.setdefault(rival[axis], []).append(rival)
                for rivals in lines.values():
                    if not group.allows(drawn, passed=rivals):
                        return tuple(sorted(rivals))
            if free:
                return tuple(sorted(free))
        return ()

    def is_complete(self, drawn: Sequence[Rival]) -> bool:
        check_drawn(self.election, self._groups, drawn, "drawn")
        return len(drawn) == self.size

    def _rest(self, drawn: Sequence[Rival]) -> Iterator[tuple[Leeway, list[Rival], list[Rival]]]:
        check_drawn(self.election, self._groups, drawn, "drawn")
        return ((group, *group.remaining(set(drawn))) for group in self._groups)
