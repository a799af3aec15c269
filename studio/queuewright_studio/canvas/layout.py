"""Automatic layout: the flow runs from left to right, in columns. Free of Qt."""

from collections.abc import Sequence
from statistics import fmean
from typing import Any

from queuewright.model.links import links
from queuewright.model.model import Model
from queuewright_studio.canvas.geometry import Point, snapped

COLUMN = 240
ROW = 160


def positions(model: Model) -> dict[str, Point]:
    """A centre for every block. Those without a place in the file go below the others."""
    placed = {name: place for name in model.blocks if (place := model.position(name))}
    if len(placed) == len(model.blocks):
        return placed
    left = min((x for x, _ in placed.values()), default=0)
    top = max((y + ROW for _, y in placed.values()), default=0)
    rest = arranged(model, [name for name in model.blocks if name not in placed])
    return placed | {name: snapped((left + x, top + y)) for name, (x, y) in rest.items()}


def arranged(model: Model, names: Sequence[str]) -> dict[str, Point]:
    """Fresh places for the named blocks. Parts with no link between them are stacked."""
    import networkx as nx  # slow to import, and most models bring their layout

    graph = nx.DiGraph()
    graph.add_nodes_from(names)
    graph.add_edges_from(
        (link.source, link.target)
        for link in links(model)
        if link.source in graph and link.target in graph
    )
    # In a depth-first search from the sources, only a feedback link leads to a block that
    # finishes later. Dropping those leaves no cycle.
    root = object()
    starts = sorted(names, key=lambda name: graph.in_degree(name) > 0)
    graph.add_edges_from((root, name) for name in starts)
    finish = {name: rank for rank, name in enumerate(nx.dfs_postorder_nodes(graph, root))}
    graph.remove_node(root)
    graph.remove_edges_from([(a, b) for a, b in graph.edges if finish[a] <= finish[b]])

    places: dict[str, Point] = {}
    top = 0.0
    for part in nx.weakly_connected_components(graph):
        columns = _columns(graph, sorted(part, key=finish.__getitem__))
        rows = _rows(graph, columns)
        top -= min(rows.values())
        for number, column in enumerate(columns):
            places |= {n: snapped((number * COLUMN, (top + rows[n]) * ROW)) for n in column}
        top += max(rows.values()) + 1
    return places


def _columns(graph: Any, downstream_first: list[str]) -> list[list[str]]:
    depth: dict[str, int] = {}
    for name in reversed(downstream_first):
        depth[name] = max((depth[before] + 1 for before in graph.pred[name]), default=0)
    columns: list[list[str]] = [[] for _ in range(max(depth.values()) + 1)]
    for name in downstream_first:
        if not graph.pred[name]:  # a source stands just before the first block that it feeds
            depth[name] = min((depth[after] - 1 for after in graph.succ[name]), default=0)
        columns[depth[name]].append(name)
    return columns


def _rows(graph: Any, columns: list[list[str]]) -> dict[str, float]:
    """Put each block level with those that feed it, as far as its column has room."""
    rows: dict[str, float] = {}
    for column in columns:
        wanted = {n: fmean(rows[p] for p in graph.pred[n]) for n in column if graph.pred[n]}
        rows |= _spread(wanted)
        below = max((rows[name] + 1 for name in wanted), default=0)
        sources = [name for name in column if name not in wanted]
        rows |= {name: below + number for number, name in enumerate(sources)}
    return rows


def _spread(wanted: dict[str, float]) -> dict[str, float]:
    """The rows nearest to those wanted that are 1 apart, by pooling neighbours that collide."""
    pools: list[tuple[float, list[str]]] = []  # the mean wanted row, and who shares it
    for name in sorted(wanted, key=wanted.__getitem__):
        middle, names = wanted[name], [name]
        while pools and middle - pools[-1][0] < (len(names) + len(pools[-1][1])) / 2:
            other, others = pools.pop()
            middle = (middle * len(names) + other * len(others)) / (len(names) + len(others))
            names = others + names
        pools.append((middle, names))
    return {
        name: round(2 * middle) / 2 + number - (len(names) - 1) / 2
        for middle, names in pools
        for number, name in enumerate(names)
    }
