"""The outcomes of a tie. Any two differ by seats moving in circles along tight edges."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from allocation.flow import bitsets, graphs
from allocation.flow.solver import Solution
from allocation.values.parts import Rival


class Edge(NamedTuple):
    """An edge that carries `flow` of at most `capacity`. A rival is drawn if it carries 1."""

    tail: int
    head: int
    flow: int
    capacity: int
    rival: Rival | None = None


@dataclass
class _State:
    """One outcome: its flows where they differ from the first, and the moves still open."""

    successors: list[int]
    flows: dict[int, int]

    def copy(self) -> _State:
        return _State(self.successors[:], dict(self.flows))


class Leeway:
    """One independent group of a tie. No two of its edges may join the same nodes."""

    def __init__(self, edges: Iterable[Edge]) -> None:
        # Rivals come first, district by district, which keeps `count`'s states few.
        edges = sorted(edges, key=lambda e: (0, e.rival[::-1]) if e.rival else (1, ()))
        nodes: dict[int, int] = {}
        self._ends = [
            (nodes.setdefault(e.tail, len(nodes)), nodes.setdefault(e.head, len(nodes)))
            for e in edges
        ]
        self._edges, self._size = edges, len(nodes)
        self.rivals: list[Rival] = [edge.rival for edge in edges if edge.rival]
        self.draws = sum(edge.flow for edge in edges if edge.rival)

    @cached_property
    def _position(self) -> dict[Rival, int]:
        return {rival: k for k, rival in enumerate(self.rivals)}

    @cached_property
    def _between(self) -> dict[tuple[int, int], int]:
        return {ends: k for k, ends in enumerate(self._ends)}

    def _start(self) -> _State:
        state = _State([0] * self._size, {})
        for (tail, head), edge in zip(self._ends, self._edges, strict=True):
            state.successors[tail] |= (edge.flow < edge.capacity) << head
            state.successors[head] |= (edge.flow > 0) << tail
        return state

    def _flow(self, state: _State, k: int) -> int:
        return state.flows.get(k, self._edges[k].flow)

    def _close(self, state: _State, k: int) -> None:
        tail, head = self._ends[k]
        state.successors[tail] &= ~(1 << head)
        state.successors[head] &= ~(1 << tail)

    def _way_round(self, state: _State, k: int) -> list[int] | None:
        """A path that makes a circle with the change of rival k."""
        tail, head = self._ends[k]
        start, goal = (tail, head) if self._flow(state, k) else (head, tail)
        return bitsets.path(state.successors, start, goal)

    def _change(self, state: _State, k: int, path: Sequence[int], reopen: bool = True) -> _State:
        """Change the closed rival k and move a seat along its path."""
        state.flows[k] = 1 - self._flow(state, k)
        for start, end in pairwise(path):
            rises = (start, end) in self._between
            edge = self._between[(start, end) if rises else (end, start)]
            flow = state.flows[edge] = self._flow(state, edge) + (1 if rises else -1)
            if flow == (self._edges[edge].capacity if rises else 0):
                state.successors[start] &= ~(1 << end)
            state.successors[end] |= reopen << start
        return state

    def _branch(self, state: _State, k: int) -> _State | None:
        """Settle rival k as it is; return the other way to settle it, if there is one."""
        self._close(state, k)
        path = self._way_round(state, k)
        return self._change(state.copy(), k, path) if path else None

    def outcomes(self) -> Iterator[list[Rival]]:
        stack = [(self._start(), 0)]
        while stack:
            state, first = stack.pop()
            for k in range(first, len(self.rivals)):
                if other := self._branch(state, k):
                    stack.append((other, k + 1))
            yield [c for k, c in enumerate(self.rivals) if self._flow(state, k)]

    def count(self, most: int) -> int | None:
        """The number of outcomes, or None if there are more than `most`."""
        # A polytope has more corners than dimensions.
        if len(self.rivals) - self._size >= most or self._has_circles(most.bit_length()):
            return None
        # Ways to settle the first rivals that load every node alike end alike: keep one.
        width = len(self.rivals).bit_length() + 1
        states, total = {0: (self._start(), 1)}, 1
        for k in range(len(self.rivals)):
            tail, head = self._ends[k]
            load = (1 << width * tail) - (1 << width * head)
            following: dict[int, tuple[_State, int]] = {}
            for key, (state, ways) in states.items():
                other = self._branch(state, k)
                total += ways if other else 0
                if other and not bitsets.has_circle(other.successors):
                    other = None
                for branch in filter(None, (state, other)):
                    new_key = key + load * self._flow(branch, k)
                    known = following.get(new_key)
                    following[new_key] = (known[0], known[1] + ways) if known else (branch, ways)
                if total > most:
                    return None
            states = following
        return total

    def _has_circles(self, wanted: int) -> bool:
        """Whether so many circles can be used independently, each doubling the outcomes."""
        state = self._start()
        for k, edge in enumerate(self._edges[: len(self.rivals)]):
            if self._flow(state, k) == edge.flow and (path := self._way_round(state, k)):
                self._close(state, k)
                self._change(state, k, path, reopen=False)
                if not (wanted := wanted - 1):
                    return True
        return False

    def _settled(self, drawn: Iterable[Rival], passed: Iterable[Rival]) -> _State | None:
        state = self._start()
        for flow, rivals in ((1, drawn), (0, passed)):
            for k in (self._position[c] for c in rivals if c in self._position):
                self._close(state, k)
                if self._flow(state, k) != flow:
                    if not (path := self._way_round(state, k)):
                        return None
                    self._change(state, k, path)
        return state

    def allows(self, drawn: Iterable[Rival], passed: Iterable[Rival] = ()) -> bool:
        """Whether some outcome has all of `drawn` and none of `passed`."""
        return self._settled(drawn, passed) is not None

    def remaining(self, drawn: Collection[Rival]) -> tuple[list[Rival], list[Rival]]:
        """After an allowed draw: the rivals that must follow, and those that may."""
        state = self._settled(drawn, ())
        if state is None:
            raise ValueError("no outcome has these rivals")
        reach = [bitsets.reachable(state.successors, node) for node in range(self._size)]
        forced, free = [], []
        for k, rival in enumerate(self.rivals):
            tail, head = self._ends[k]
            if rival in drawn:
                continue
            if reach[tail] >> head & 1 and reach[head] >> tail & 1:
                free.append(rival)
            elif self._flow(state, k):
                forced.append(rival)
        return forced, free


def leeways(
    solution: Solution, rivals: Mapping[int, Rival], drawn_rise: bool = True
) -> list[Leeway]:
    """The groups in which these edges vary among the valid allocations."""
    network, labels = solution.potentials.network, solution.components
    low, high = solution.potentials.window()
    inside = ((low < high) & (labels[network.tails] == labels[network.heads])).nonzero()[0]
    columns = (network.tails, network.heads, solution.seats - low, high - low)
    edges: dict[tuple[int, int], Edge] = {}
    for k, tail, head, flow, capacity in zip(
        inside.tolist(), *(column[inside].tolist() for column in columns), strict=True
    ):
        way = (tail, head, flow) if drawn_rise else (head, tail, capacity - flow)
        edges[tail, head] = Edge(*way, capacity, rivals.get(k))
    # Every circle stays within one biconnected block, so blocks are independent.
    blocks = graphs.blocks(list(edges))
    groups = (Leeway(edges[min(ends), max(ends)] for ends in block) for block in blocks)
    return sorted((group for group in groups if group.rivals), key=lambda g: min(g.rivals))
