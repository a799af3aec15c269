"""Automatic layout: the flow runs from left to right, in columns."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import count
from statistics import fmean
from typing import Any

from queuewright.geometry import Box, Point, snapped, union
from queuewright.model.groups import Groups
from queuewright.model.links import Link, links, resource_links
from queuewright.model.model import Model

COLUMN = 240
ROW = 160
FRAME_MARGIN = 16
FRAME_HEADING = 32
_SUPPLY_GAP = 40  # more room between rows that a supplier link joins, for its two ends and label
Cells = dict[str, Point]  # a column and a row for each block
_Layout = Callable[[Sequence[str]], tuple[dict[str, Point], Box]]


def positions(model: Model) -> dict[str, Point]:
    """A centre for every block without members. Those the file doesn't place go below the rest."""
    names = Groups(model).leaves(model.blocks)
    placed = {name: place for name in names if (place := model.position(name))}
    if len(placed) == len(names):
        return placed
    left = min((x for x, _ in placed.values()), default=0)
    top = max((y + ROW for _, y in placed.values()), default=0)
    rest = arranged(model, [name for name in names if name not in placed])
    return placed | {name: snapped((left + x, top + y)) for name, (x, y) in rest.items()}


def folded_centre(groups: Groups, name: str, places: Mapping[str, Point]) -> Point:
    """A folded submodel stands in the middle of its members."""
    if not groups.members.get(name):
        return places[name]
    return snapped(Box.around(places[leaf] for leaf in groups.leaves([name])).centre)


def arranged(model: Model, names: Sequence[str]) -> dict[str, Point]:
    """Fresh places for the named blocks. Each submodel is laid out alone, and then as one block."""
    groups, wanted = Groups(model), set(names)
    every = [
        link for link in (*links(model), *resource_links(model)) if link.target in model.blocks
    ]

    def lay_out(siblings: Sequence[str]) -> tuple[dict[str, Point], Box]:
        """The places of the blocks, and the box round those that are on show."""
        owner = {n: top for top in siblings for n in groups.leaves([top]) if n in wanted}
        nodes = list(dict.fromkeys(owner.values()))
        inner = {node: _Cluster(node, groups, lay_out) for node in nodes}
        among = [
            replace(link, source=owner[link.source], target=owner[link.target])
            for link in every
            if link.source in owner and owner.get(link.target) not in (None, owner[link.source])
        ]
        cells = _cells(nodes, among)
        supplied = {link.target for link in among if link.carries == "supplies"}
        xs = _stretched([(cells[n][0], inner[n].extra[0]) for n in nodes], COLUMN)
        heights = {n: max(inner[n].extra[1], 2 * _SUPPLY_GAP * (n in supplied)) for n in nodes}
        ys = _stretched([(cells[n][1], heights[n]) for n in nodes], ROW)
        places: dict[str, Point] = {}
        boxes = []
        for node, unit in inner.items():
            x, y = snapped((xs[cells[node][0]], ys[cells[node][1]]))
            places |= {name: (x + dx, y + dy) for name, (dx, dy) in unit.offsets.items()}
            boxes.append(Box.centred((x, y), *unit.extra))
        return places, union(boxes)

    return lay_out(groups.outermost(model.blocks))[0] if names else {}


class _Cluster:
    """A block or a whole submodel: its blocks round its centre, and its size beyond one block's."""

    def __init__(self, name: str, groups: Groups, lay_out: _Layout) -> None:
        self.offsets: dict[str, Point] = {name: (0, 0)}
        self.extra: Point = (0, 0)
        if members := groups.members.get(name):
            places, box = lay_out(members)
            if groups.is_folded(name):
                box = Box.around(places.values())
            else:
                rim = 2 * (FRAME_MARGIN + FRAME_HEADING)
                self.extra = box.right - box.left + rim / 2, box.bottom - box.top + rim
            x, y = snapped(box.centre)
            self.offsets = {n: (px - x, py - y) for n, (px, py) in places.items()}


def _stretched(cells: Sequence[tuple[float, float]], pitch: float) -> dict[float, float]:
    """Where each row or column lies, given the extra room that the things in it need."""
    extras: dict[float, float] = {}
    for cell, extra in cells:
        extras[cell] = max(extras.get(cell, 0), extra)
    places, used = {}, 0.0
    for cell in sorted(extras):
        places[cell] = cell * pitch + used + extras[cell] / 2
        used += extras[cell]
    return places


def _cells(names: Sequence[str], among: Sequence[Link]) -> dict[str, Point]:
    """A column and a row for each. Resources and suppliers go below those that use them."""
    flow = [link for link in among if link.carries in ("entities", "orders")]
    # Goods that come back to an inventory close a loop, wherever its orders have been.
    flow = [link for link in flow if not link.port]
    parts = _flow_parts(names, flow)
    part_of = {name: number for number, part in enumerate(parts) for name in part}
    uses: dict[int, list[Link]] = {number: [] for number in range(len(parts))}
    for link in among:
        is_aside = link.carries in ("supplies", "resources", "staff")
        if is_aside and part_of[link.source] != part_of[link.target]:
            uses[part_of[link.target]].append(link)
    cells: dict[str, Point] = {}
    while uses:
        ready = [number for number in uses if all(use.source in cells for use in uses[number])]
        for number in ready or list(uses)[:1]:  # none is ready if suppliers form a circle
            cells |= _below(
                parts[number], [u for u in uses.pop(number) if u.source in cells], cells
            )
    return cells


def _below(part: Cells, uses: Sequence[Link], taken: Cells) -> Cells:
    """A part moved to the nearest free place under its users, or under everything."""
    if not uses:
        top = max((row + 1 for _, row in taken.values()), default=0)
        return {name: (column, top + row) for name, (column, row) in part.items()}
    left = round(fmean(taken[use.source][0] - part[use.target][0] for use in uses))
    top = max(taken[use.source][1] for use in uses) + 1
    near = {(column, row + half) for column, row in taken.values() for half in (-0.5, 0, 0.5)}
    tries = (
        {name: (left + aside + column, top + down + row) for name, (column, row) in part.items()}
        for down in count()
        for aside in (0, 1, -1)
    )
    return next(cells for cells in tries if near.isdisjoint(cells.values()))


def _flow_parts(names: Sequence[str], flow: Sequence[Link]) -> list[Cells]:
    """The parts with no flow between them, each laid out from column 0 and row 0."""
    import networkx as nx  # slow to import, and most models bring their layout

    graph = nx.DiGraph()
    graph.add_nodes_from(names)
    graph.add_edges_from((link.source, link.target) for link in flow)
    # In a depth-first search from the sources, only a feedback link leads to a block that
    # finishes later. Dropping those leaves no cycle.
    root = object()
    starts = sorted(names, key=lambda name: graph.in_degree(name) > 0)
    graph.add_edges_from((root, name) for name in starts)
    finish = {name: rank for rank, name in enumerate(nx.dfs_postorder_nodes(graph, root))}
    graph.remove_node(root)
    graph.remove_edges_from([(a, b) for a, b in graph.edges if finish[a] <= finish[b]])

    parts: list[Cells] = []
    for part in nx.weakly_connected_components(graph):
        columns = _columns(graph, sorted(part, key=finish.__getitem__))
        rows = _rows(graph, columns)
        top = min(rows.values())
        parts.append({n: (x, rows[n] - top) for x, column in enumerate(columns) for n in column})
    return parts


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
