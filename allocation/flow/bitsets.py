"""Searches in a directed graph whose successors are the bits of one integer per node.

Counting the outcomes of a tie copies and searches thousands of small graphs; this keeps it cheap.
"""

from collections.abc import Iterator, Sequence


def members(bits: int) -> Iterator[int]:
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest


def reachable(successors: Sequence[int], start: int) -> int:
    seen = waiting = 1 << start
    while waiting:
        node = waiting.bit_length() - 1
        new = successors[node] & ~seen
        seen |= new
        waiting ^= new | 1 << node
    return seen


def path(successors: Sequence[int], start: int, goal: int) -> list[int] | None:
    """The nodes of a shortest path, or None."""
    seen = 1 << start
    found = [(start, seen)]
    for _parent, nodes in found:
        for node in members(nodes):
            if new := successors[node] & ~seen:
                seen |= new
                found.append((node, new))
                if new >> goal & 1:
                    trail = [goal]
                    for parent, children in reversed(found[1:]):
                        if children >> trail[-1] & 1:
                            trail.append(parent)
                    return trail[::-1]
    return None


def has_circle(successors: Sequence[int]) -> bool:

    unvisited = (1 << len(successors)) - 1
    while unvisited:
        trail = [unvisited.bit_length() - 1]
        on_trail = 1 << trail[0]
        unvisited ^= on_trail
        while trail:
            if onward := successors[trail[-1]] & unvisited:
                node = onward.bit_length() - 1
                if successors[node] & on_trail:
                    return True
                trail.append(node)
                on_trail |= 1 << node
                unvisited ^= 1 << node
            else:
                on_trail ^= 1 << trail.pop()
    return False
