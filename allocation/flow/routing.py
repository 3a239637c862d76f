"""Moving seats from lines that have too many to lines that have too few, regardless of cost."""

import numpy as np

from allocation.flow.network import Ints, Network


def route(network: Network, seats: Ints, excess: Ints, low: Ints, high: Ints) -> None:
    """Remove as much excess as the bounds allow, in place (Dinic's maximum flow)."""
    edges = (low < high).nonzero()[0]
    count = len(edges)
    tails, heads = network.tails[edges].tolist(), network.heads[edges].tolist()
    # Arc a < count raises edge a and arc a + count lowers it, so a - count indexes the reverse.
    ends = heads + tails
    room = (high - seats)[edges].tolist() + (seats - low)[edges].tolist()
    leaving: list[list[int]] = [[] for _node in range(network.size)]
    for arc, start in enumerate(tails + heads):
        leaving[start].append(arc)
    left = excess.tolist()
    while _route_shortest_paths(leaving, ends, room, left):
        pass
    seats[edges] = low[edges] + room[count:]
    excess[:] = left


def _route_shortest_paths(
    leaving: list[list[int]], ends: list[int], room: list[int], excess: list[int]
) -> bool:
    sources = [node for node, amount in enumerate(excess) if amount > 0]
    level = [-1] * len(excess)
    for node in sources:
        level[node] = 0
    onward: dict[int, list[int]] = {}
    queue, found = sources[:], False
    for node in queue:
        found = found or excess[node] < 0
        following = level[node] + 1
        arcs = onward[node] = []
        for arc in leaving[node]:
            if room[arc]:
                end = ends[arc]
                if level[end] < 0:
                    level[end] = following
                    queue.append(end)
                    arcs.append(arc)
                elif level[end] == following:
                    arcs.append(arc)
    if found:
        for source in sources:
            _drain(source, onward, ends, room, excess)
    return found


def _drain(
    source: int, onward: dict[int, list[int]], ends: list[int], room: list[int], excess: list[int]
) -> None:
    count = len(ends) // 2
    path: list[int] = []
    node = source
    while excess[source]:
        if excess[node] < 0:
            amount = min(excess[source], -excess[node], *[room[arc] for arc in path])
            for arc in path:
                room[arc] -= amount
                room[arc - count] += amount
            excess[source] -= amount
            excess[node] += amount
            path, node = [], source
        elif arcs := onward[node]:
            if room[arcs[-1]]:
                path.append(arcs[-1])
                node = ends[arcs[-1]]
            else:
                arcs.pop()
        elif path:
            path.pop()
            node = ends[path[-1]] if path else source
            onward[node].pop()
        else:
            return


def fill(network: Network) -> tuple[Ints, Ints]:
    """Seats within the bounds that come as close to the totals as any, and the excess left."""
    seats, left = network.low.copy(), network.excess(network.low).tolist()
    # Filling the cells in turn is usually enough, and much quicker than a search for paths.
    for edge, (tail, head) in enumerate(
        zip(network.tails.tolist(), network.heads.tolist(), strict=True)
    ):
        if left[tail] > 0 > left[head]:
            amount = min(left[tail], -left[head], network.high.item(edge) - seats.item(edge))
            seats[edge] += amount
            left[tail] -= amount
            left[head] += amount
    excess = np.array(left, np.int64)
    if any(left):
        route(network, seats, excess, network.low, network.high)
    return seats, excess
