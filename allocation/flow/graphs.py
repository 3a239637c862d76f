"""What networkx does for us. It is slow to load, and an election without a tie does without it."""

from collections.abc import Iterable, Sequence

Arc = tuple[int, int]


def strong_components(size: int, arcs: Sequence[Arc]) -> list[int]:
    """A label for each node."""
    labels = list(range(size))
    if arcs:
        import networkx as nx

        graph: nx.DiGraph[int] = nx.empty_graph(size, nx.DiGraph)
        graph.add_edges_from(arcs)
        for label, nodes in enumerate(nx.strongly_connected_components(graph)):
            for node in nodes:
                labels[node] = label
    return labels


def generations(arcs: Sequence[Arc]) -> list[list[int]]:
    """The nodes of a graph without circles, each after all that lead to it."""
    if not arcs:
        return []
    import networkx as nx

    return list(nx.topological_generations(nx.DiGraph(arcs)))


def blocks(edges: Sequence[Arc]) -> Iterable[list[Arc]]:
    """The edges of each biconnected component."""
    if not edges:
        return []
    import networkx as nx

    return list(nx.biconnected_component_edges(nx.Graph(edges)))
