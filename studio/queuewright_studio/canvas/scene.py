"""The items of the diagram, kept in step with the document. Nothing here edits the model."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QGraphicsScene

from queuewright.errors import Problem
from queuewright.model.links import Link, links
from queuewright_studio import theme
from queuewright_studio.canvas.block_item import BlockItem
from queuewright_studio.canvas.drawing import box_of
from queuewright_studio.canvas.geometry import Box, BoxIndex, Point
from queuewright_studio.canvas.layout import positions
from queuewright_studio.canvas.link_item import LinkItem
from queuewright_studio.canvas.routing import RIGHT, Ends, Route, route, separated
from queuewright_studio.document import Document

_EXTENT = 2e7  # beyond any position that a model can hold
_LOOSE_END = 24
_FEW_LINKS = 40  # up to which all links make way for a block while it is being dragged


class Diagram(QGraphicsScene):
    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(-_EXTENT, -_EXTENT, 2 * _EXTENT, 2 * _EXTENT, parent)
        self.setItemIndexMethod(QGraphicsScene.ItemIndexMethod.NoIndex)
        self.document = document
        self.blocks: dict[str, BlockItem] = {}
        self.links: dict[Link, LinkItem] = {}
        self.chosen_links: set[Link] = set()
        self._between: dict[tuple[str, str], LinkItem] = {}
        self._exit_counts: Counter[tuple[str, str]] = Counter()
        self._parameters = document.model.parameters
        document.changed.connect(self._follow_model)
        document.selection_changed.connect(self._follow_selection)
        document.problems_changed.connect(self._follow_problems)
        theme.changes.changed.connect(self._follow_theme)
        self._follow_model()
        self._follow_problems()

    def _follow_model(self) -> None:
        model = self.document.model
        # A block at rest shows parameters' values, such as its number of servers.
        are_stale, self._parameters = model.parameters != self._parameters, model.parameters
        for name, item in list(self.blocks.items()):
            table = model.blocks.get(name)
            if are_stale or (table is not item.table and table != item.table):
                self.removeItem(self.blocks.pop(name))
        for name, centre in positions(model).items():
            if name not in self.blocks:
                self.blocks[name] = BlockItem(name, model)
                self.addItem(self.blocks[name])
            self.blocks[name].place(centre)
        self._follow_links(links(model))
        self._follow_selection()

    def _follow_links(self, wanted: list[Link]) -> None:
        old, self.links = self.links, {}
        for link in wanted:
            is_loose = link.target not in self.blocks
            if link in old and old[link].is_loose == is_loose:
                self.links[link] = old.pop(link)
                continue
            item = self.links[link] = LinkItem(link, is_loose)
            self.addItem(item)
            if item.label:
                self.addItem(item.label)
        for item in old.values():
            self.removeItem(item)
            if item.label:
                self.removeItem(item.label)
        self._between = {(link.source, link.target): item for link, item in self.links.items()}
        self._exit_counts = Counter((link.source, link.key) for link in wanted)
        self.choose_links(self.chosen_links & self.links.keys())
        self._route_all()

    def _follow_selection(self) -> None:
        chosen = set(self.document.selection)
        for name, item in self.blocks.items():
            item.mark(is_chosen=name in chosen)
            item.setZValue(name in chosen)
        if chosen:
            self.choose_links(())

    def _follow_problems(self) -> None:
        problems: dict[str, list[Problem]] = defaultdict(list)
        for problem in self.document.problems:
            for name in {problem.block, *problem.others}:
                problems[name].append(problem)
        for name, item in self.blocks.items():
            item.mark(problems=tuple(problems.get(name, ())))

    def _follow_theme(self) -> None:
        for item in self.blocks.values():
            item.update()
        self.update()

    def choose_links(self, chosen: Collection[Link]) -> None:
        """Links are selected here and blocks in the document, but never both at once."""
        self.chosen_links = set(chosen)
        for link, item in self.links.items():
            item.choose(link in self.chosen_links)

    def obstacles(self) -> BoxIndex:
        return BoxIndex(item.box for item in self.blocks.values())

    def _route_all(self) -> None:
        obstacles = self.obstacles()
        routes = separated([self._route(link, obstacles) for link in self.links])
        for item, points in zip(self.links.values(), routes, strict=True):
            item.follow(points)

    def _route(self, link: Link, obstacles: BoxIndex) -> Route:
        source = self.blocks[link.source]
        start, heading = source.port_position(link.key), source.ports[link.key].heading
        if link.target not in self.blocks:
            # It turns aside, to keep off the block that may stand next in line.
            x, y = start[0] + heading[0] * _LOOSE_END, start[1] + heading[1] * _LOOSE_END
            return start, (x, y), (x, y - 60) if heading == RIGHT else (x, y + 10)
        fans_out = self._exit_counts[link.source, link.key] > 1
        return route(Ends(start, heading, self.blocks[link.target].entry, fans_out), obstacles)

    def preview_move(self, origins: Mapping[str, Point], shift: Point) -> None:
        """Show blocks shifted from their `origins`, as during a drag. The model is untouched."""
        name, (x, y) = next(iter(origins.items()))
        was = self.blocks[name].centre
        dx, dy = x + shift[0] - was[0], y + shift[1] - was[1]
        for name, (x, y) in origins.items():
            self.blocks[name].place((x + shift[0], y + shift[1]))
        if len(self.links) <= _FEW_LINKS or shift == (0, 0):
            self._route_all()
            return
        obstacles = self.obstacles()
        for link, item in self.links.items():
            if link.source in origins and link.target in origins:
                item.follow(tuple((x + dx, y + dy) for x, y in item.points))
            elif link.source in origins or link.target in origins:
                item.follow(self._route(link, obstacles))

    def link_between(self, source: str, target: str) -> LinkItem | None:
        return self._between.get((source, target))

    def blocks_in(self, region: Box) -> list[BlockItem]:
        return [item for item in self.blocks.values() if item.box.meets(region)]

    def block_at(self, point: Point, reach: float = 0) -> BlockItem | None:
        found = self.blocks_in(Box.around([point]).grown(reach))
        return max(reversed(found), key=lambda item: item.is_chosen, default=None)

    def port_at(self, point: Point, reach: float) -> tuple[BlockItem, str] | None:
        for item in self.blocks_in(Box.around([point]).grown(reach)):
            for key in item.ports:
                if math.dist(item.port_position(key), point) <= reach:
                    return item, key
        return None

    def link_at(self, point: Point, reach: float) -> LinkItem | None:
        near = [
            item
            for item in self.links.values()
            if item.label or item.rect().adjusted(-reach, -reach, reach, reach).contains(*point)
        ]
        nearest = min(near, key=lambda item: item.distance_to(point), default=None)
        return nearest if nearest and nearest.distance_to(point) <= reach else None

    def extent(self) -> Box | None:
        """The box round everything that is drawn."""
        return box_of(self.itemsBoundingRect()) if self.blocks else None
