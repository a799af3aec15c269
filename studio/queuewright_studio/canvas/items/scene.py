"""The items of the diagram, kept in step with the document. Nothing here edits the model."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QGraphicsScene

from queuewright.errors import Problem
from queuewright.geometry import Box, BoxIndex, Point
from queuewright.model.diagram.layout import folded_centre, positions
from queuewright.model.diagram.routing import RIGHT, Ends, Route, Router, route, separated
from queuewright.model.groups import Groups
from queuewright.model.links import Link
from queuewright_studio.canvas.items.block_item import BlockItem
from queuewright_studio.canvas.items.connections import link_bundles, ring_links
from queuewright_studio.canvas.items.frame_item import FrameItem
from queuewright_studio.canvas.items.link_item import LinkItem, ends_of
from queuewright_studio.canvas.items.loads import loads_of
from queuewright_studio.core.document import Document
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import box_of

_EXTENT = 2e7  # beyond any position that a model can hold
_DANGLING_END = 24
_FEW_LINKS = 40  # up to which all links are rerouted while a block is being dragged


def _has_members(item: BlockItem) -> bool:
    return item.declaration is not None and "members" in item.declaration.by_name


class Diagram(QGraphicsScene):
    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(-_EXTENT, -_EXTENT, 2 * _EXTENT, 2 * _EXTENT, parent)
        self.setItemIndexMethod(QGraphicsScene.ItemIndexMethod.NoIndex)
        self.document = document
        self.is_read_only = False
        self.groups = Groups(document.model)
        self.places: dict[str, Point] = {}  # of all blocks without members, hidden or not
        self.blocks: dict[str, BlockItem] = {}  # those on show, with the folded submodels
        self.frames: dict[str, FrameItem] = {}  # the unfolded submodels, inner before outer
        self.link_bundles: dict[Link, list[Link]] = {}  # the links behind each line
        self.links: dict[Link, LinkItem] = {}
        self.selected_links: set[Link] = set()
        self._between: dict[tuple[str, str], LinkItem] = {}
        self._exit_counts: Counter[tuple[str, str]] = Counter()
        self._constants = document.model.parameters, document.model.timetables
        self._router = Router()
        self._marked: Collection[str] = ()  # the blocks that look selected
        document.changed.connect(self._follow_model)
        document.selection_changed.connect(self._follow_selection)
        document.problems_changed.connect(self._follow_problems)
        theme.changes.changed.connect(self._follow_theme)
        self._follow_model()
        self._follow_problems()

    def _follow_model(self) -> None:
        model = self.document.model
        is_only_moved = model.blocks is self.groups.model.blocks and bool(self.link_bundles)
        # A block at rest shows parameters' values, such as its number of servers.
        constants = model.parameters, model.timetables  # which give the number of seats
        are_stale, self._constants = constants != self._constants, constants
        groups = self.groups = Groups(model)
        self.places = positions(model)
        shown = [name for name in model.blocks if groups.shown_as(name) == name]
        open_groups = [n for n in shown if groups.members.get(n) and not groups.is_folded(n)]
        cards = dict.fromkeys(name for name in shown if name not in open_groups)
        badges = {}  # which a redrawn card keeps until the next check
        for name, item in list(self.blocks.items()):
            table = model.blocks.get(name)
            has_changed = table is not item.table and table != item.table
            # A submodel's port depends on its members, and so do a team's seats.
            if are_stale or has_changed or name not in cards or _has_members(item):
                badges[name] = item.problems
                self.removeItem(self.blocks.pop(name))
        for name in cards:
            if name not in self.blocks:
                self.blocks[name] = BlockItem(name, model)
                self.blocks[name].problems = badges.get(name, ())
                self.addItem(self.blocks[name])
        while self.frames:
            self.removeItem(self.frames.popitem()[1])
        for name in sorted(open_groups, key=lambda name: -len(groups.around(name))):
            self.frames[name] = FrameItem(name, model)
            self.frames[name].setZValue(len(groups.around(name)) - 20)
            self.addItem(self.frames[name])
        self._place(self.places)
        if not is_only_moved:
            self.link_bundles = link_bundles(groups)
        self._follow_links(list(self.link_bundles))
        self._follow_selection()

    def _place(self, places: dict[str, Point]) -> None:
        for name, item in self.blocks.items():
            item.place(folded_centre(self.groups, name, places))
        for name, frame in self.frames.items():
            frame.enclose(self.item_for(member).box for member in self.groups.members[name])

    def item_for(self, name: str) -> BlockItem:
        """A block's card or frame, or the folded submodel that hides it."""
        shown = self.groups.shown_as(name)
        return self.blocks.get(shown) or self.frames[shown]

    def shifted(self, names: Iterable[str], shift: Point) -> dict[str, Point]:
        """The places that blocks, or their members, would have if they were moved."""
        places = {name: self.places[name] for name in self.groups.leaves(names)}
        return {name: (x + shift[0], y + shift[1]) for name, (x, y) in places.items()}

    def _follow_links(self, wanted: list[Link]) -> None:
        old, self.links = self.links, {}
        for link in wanted:
            is_dangling = link.target not in self.blocks
            if link in old and old[link].is_dangling == is_dangling:
                self.links[link] = old.pop(link)
                continue
            item = self.links[link] = LinkItem(link, is_dangling)
            self.addItem(item)
            if item.label:
                self.addItem(item.label)
        for item in old.values():
            self.removeItem(item)
            if item.label:
                self.removeItem(item.label)
        self._between = {}
        for link, item in self.links.items():
            for real in self.link_bundles[link]:
                if real.port:
                    self._between[real.source, f"{real.target}.{real.port}"] = item
                # Where two blocks have several links, entities take the one that is for them.
                is_plain = real.carries == "entities" and not real.port
                pair = real.source, real.target
                if pair not in self._between or (is_plain and real.key == "to"):
                    self._between[pair] = item
        self._exit_counts = Counter((link.source, link.key) for link in wanted)
        self.select_links(self.selected_links & self.links.keys())
        self._route_all()

    def _follow_selection(self) -> None:
        selected = {self.groups.shown_as(name) for name in self.document.selection}
        self.mark_selected(selected)
        for name, item in self.blocks.items():
            item.setZValue(name in selected)
        if selected:
            self.select_links(())

    def set_read_only(self, is_read_only: bool) -> None:
        self.is_read_only = is_read_only
        self.select_links(())
        self._follow_selection()

    def mark_selected(self, names: Collection[str]) -> None:
        for name, item in (*self.blocks.items(), *self.frames.items()):
            is_selected = name in names and not self.is_read_only
            item.mark(is_selected=is_selected, is_read_only=self.is_read_only)
        self._marked = () if self.is_read_only else names
        self._show_staff_links()
        self.update()  # the names of ports lie outside the items

    def _show_staff_links(self) -> None:
        for link, item in self.links.items():
            if item.is_on_request:
                is_wanted = link.source in self._marked or link.target in self._marked
                item.set_shown(is_wanted or item.is_selected or item.is_in_ring)

    def _follow_problems(self) -> None:
        problems: dict[str, list[Problem]] = defaultdict(list)
        for problem in self.document.problems:
            for name in set(map(self.groups.shown_as, (problem.block, *problem.others))):
                problems[name].append(problem)
        loads = loads_of(self.document)
        for name, item in (*self.blocks.items(), *self.frames.items()):
            item.mark(problems=tuple(problems.get(name, ())), load=loads.get(name))
        ring = ring_links(self.document.model, self.document.problems)
        for link, line in self.links.items():
            line.is_in_ring = not ring.isdisjoint(self.link_bundles[link])
        self._show_staff_links()
        self.update()

    def _follow_theme(self) -> None:
        for item in self.blocks.values():
            item.update()
        self.update()

    def select_links(self, selected: Collection[Link]) -> None:
        """Links are selected here and blocks in the document, but never both at once."""
        self.selected_links = set(selected)
        for link, item in self.links.items():
            item.set_selected(link in self.selected_links)
        self._show_staff_links()

    def obstacles(self) -> BoxIndex:
        return BoxIndex(item.box for item in self.blocks.values())

    def _route_all(self) -> None:
        ends = {link: self._ends(link) for link in self.links if link.target in self.blocks}
        found = self._router.routes(ends.values(), [item.box for item in self.blocks.values()])
        for is_on_request in (False, True):  # lines that are mostly hidden push no other aside
            links = [link for link, one in self.links.items() if one.is_on_request == is_on_request]
            routes = [found[ends[n]] if n in ends else self._dangling_end(n) for n in links]
            for link, points in zip(links, separated(routes), strict=True):
                self.links[link].follow(points)

    def _ends(self, link: Link) -> Ends:
        fans_out = self._exit_counts[link.source, link.key] > 1
        return ends_of(link, self.blocks[link.source], self.blocks[link.target], fans_out)

    def _route(self, link: Link, obstacles: BoxIndex) -> Route:
        is_linked = link.target in self.blocks
        return route(self._ends(link), obstacles) if is_linked else self._dangling_end(link)

    def _dangling_end(self, link: Link) -> Route:
        source = self.blocks[link.source]
        start, heading = (source.box.right, source.centre[1]), RIGHT
        if link.key in source.ports:
            start, heading = source.port_position(link.key), source.ports[link.key].heading
        # It turns aside, to keep off the block that may stand next in line.
        x, y = start[0] + heading[0] * _DANGLING_END, start[1] + heading[1] * _DANGLING_END
        return start, (x, y), (x, y - 60) if heading == RIGHT else (x, y + 10)

    def preview_move(self, names: Iterable[str], shift: Point) -> None:
        """Show blocks shifted from their places, as during a drag. The model is untouched."""
        moved = self.shifted(names, shift)
        was = {name: self.item_for(name).centre for name in moved}
        self._place(self.places | moved)
        if len(self.links) <= _FEW_LINKS or shift == (0, 0):
            self._route_all()
            return
        name, (x, y) = next(iter(was.items()))
        dx, dy = self.item_for(name).centre[0] - x, self.item_for(name).centre[1] - y
        shown, obstacles = set(map(self.groups.shown_as, moved)), self.obstacles()
        for link, item in self.links.items():
            if link.source in shown and link.target in shown:
                item.follow(tuple((x + dx, y + dy) for x, y in item.points))
            elif link.source in shown or link.target in shown:
                item.follow(self._route(link, obstacles))

    def link_between(self, source: str, target: str) -> LinkItem | None:
        """The line that stands for a link, whose target may be written "Store.receive".

        There is none between two blocks of one folded submodel.
        """
        return self._between.get((source, target))

    def frame_at(self, point: Point) -> FrameItem | None:
        return next((frame for frame in self.frames.values() if frame.is_hit_at(point)), None)

    def drop_targets(self, dragged: Collection[str] = ()) -> dict[str, Box]:
        """The submodels on show that blocks could be dropped into, innermost first."""
        groups = self.groups
        boxes = {name: item.box for name, item in self.blocks.items() if name in groups.members}
        boxes |= {name: frame.box for name, frame in self.frames.items()}
        return {
            name: box
            for name, box in boxes.items()
            if not any(groups.refusal(g, name) or name in groups.around(g) for g in dragged)
        }

    def blocks_in(self, region: Box) -> list[BlockItem]:
        return [item for item in self.blocks.values() if item.box.meets(region)]

    def block_at(self, point: Point, reach: float = 0) -> BlockItem | None:
        found = self.blocks_in(Box.around([point]).grown(reach))
        return max(reversed(found), key=lambda item: item.is_selected, default=None)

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
            if item.isVisible()
            if item.label or item.rect().adjusted(-reach, -reach, reach, reach).contains(*point)
        ]
        nearest = min(near, key=lambda item: item.distance_to(point), default=None)
        return nearest if nearest and nearest.distance_to(point) <= reach else None

    def extent(self) -> Box | None:
        """The box round everything that is drawn."""
        whole = self.itemsBoundingRect()
        return None if whole.isEmpty() else box_of(whole)
