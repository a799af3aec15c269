"""The board's items on the canvas, kept in step with the document and with a run."""

from collections.abc import Iterable

from PySide6.QtCore import QObject, QRectF, QTimer, Signal
from PySide6.QtGui import QPainter

from queuewright.control.controller import Controller
from queuewright.control.timeline import ALL
from queuewright.geometry import GRID, Box, Point, union
from queuewright.model.board import Item, items
from queuewright.model.building import Builder
from queuewright.model.model import Model
from queuewright.runtime.run import Run
from queuewright_studio.canvas.board.charts import CHARTS, ChartItem
from queuewright_studio.canvas.board.items import (
    BoardItem,
    NumberItem,
    PictureItem,
    SliderItem,
    TextItem,
)
from queuewright_studio.canvas.items.scene import Diagram
from queuewright_studio.core.slices import TimeSlicer
from queuewright_studio.plots.colours import ChartColours
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import pen, plate

_TYPES: dict[str, type[BoardItem]] = {
    "text": TextItem,
    "picture": PictureItem,
    "number": NumberItem,
    "slider": SliderItem,
}
_REDRAW_MS = 120
Corner = tuple[int, int]  # 0 for left or top, 1 for right or bottom


def make_item(item: Item, model: Model) -> BoardItem:
    return (CHARTS.get(item.kind) or _TYPES.get(item.type, BoardItem))(item, model)


class Board(QObject):
    changed = Signal()

    def __init__(self, diagram: Diagram, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.diagram = diagram
        self.document = diagram.document
        self.items: dict[str, BoardItem] = {}
        self.controller: Controller | None = None
        self.is_playing = False  # while a run plays, sampling gets one slice for each frame
        self._companions: tuple[Model, ...] = ()  # all the models on show, if there are several
        self._unstarted: Run | None = None
        self._slicer = TimeSlicer(self, self._sample_again)
        self._redraw = QTimer(self, singleShot=True, interval=_REDRAW_MS)
        self._redraw.timeout.connect(self.changed)
        self.document.changed.connect(self._follow_model)
        self.document.problems_changed.connect(self.show_warnings)
        self.document.selection_changed.connect(self.changed)
        theme.changes.changed.connect(self._follow_theme)
        self._follow_model(self.document.model)
        self.show_warnings()

    def _follow_model(self, before: Model) -> None:
        model, old = self.document.model, self.items
        if not model.behaves_like(before):
            self._unstarted = None
        is_same_setting = (before.path, before.calendar) == (model.path, model.calendar)
        self.items = {}
        for name, item in items(model).items():
            # One that has only moved keeps its samples. A missing picture is looked for again.
            was = old.get(name)
            is_kept = was and is_same_setting and _content(was.item) == _content(item)
            if is_kept and not isinstance(was, PictureItem):
                self.items[name] = old.pop(name)
                self.items[name].item = item
            else:
                self.items[name] = make_item(item, model)
                self.diagram.addItem(self.items[name])
        for gone in old.values():
            self.diagram.removeItem(gone)
        self.place_all()
        self._give_colours()
        self.show_run(self.controller)

    def share_colours(self, models: Iterable[Model]) -> None:
        """Colour the blocks as on the boards of these models, which include this one."""
        self._companions = tuple(models)
        self._give_colours()

    def _give_colours(self) -> None:
        if charts := self._charts():
            colours = ChartColours(*self._companions, self.document.model)
            for chart in charts:
                chart.colours = colours

    def place_all(self) -> None:
        """Put each where the model says. Those with no place go in a row under the blocks."""
        boxes = [item.box for item in self.diagram.blocks.values()]
        x, _, _, top = union(boxes) if boxes else Box(0, 0, 0, 0)
        for index, one in enumerate(self.items.values()):
            width, height = one.size()
            centre = one.item.at or (x + width / 2, top + 2 * GRID + height / 2)
            x += 0 if one.item.at else width + GRID
            one.place(Box.centred(centre, width, height))
            one.setZValue(one.depth + index / len(self.items))
            one.update()

    def show_warnings(self) -> None:
        problems = [problem for problem in self.document.problems if problem.section == "board"]
        for name, one in self.items.items():
            own = [problem for problem in problems if problem.key.rpartition(".")[0] == name]
            warnings = [f"{p.key.rpartition('.')[2]}: {p.message}" for p in own]
            state = warnings, not self.diagram.is_read_only
            if state != (one.warnings, one.shows_warnings):
                one.warnings, one.shows_warnings = state
                one.update()

    def _follow_theme(self) -> None:
        for one in self.items.values():
            one.update()

    # The run

    def show_run(self, controller: Controller | None) -> None:
        self.controller = controller
        if not self.items:
            return
        if controller is None and self._unstarted is None:
            self._unstarted = Builder(self.document.model).run
        run = controller.run if controller else self._unstarted
        assert run is not None
        for one in self.items.values():
            one.follow(controller, run)
        self._sample()

    def catch_up(self) -> None:
        """Take all the samples up to the present now, however long that takes, as for an export."""
        while not self._sample_some(ALL):
            pass

    def _charts(self) -> list[ChartItem]:
        return [one for one in self.items.values() if isinstance(one, ChartItem)]

    def _sample_some(self, most_events: int) -> bool:
        are_done = [chart.sample(most_events) for chart in self._charts()]  # each gets its turn
        return all(are_done)

    def _sample(self) -> None:
        self._slicer.work(self._sample_some)
        self.changed.emit()

    def _sample_again(self) -> None:
        if not self.is_playing:
            self._sample()

    # The mouse

    def item_at(self, point: Point) -> BoardItem | None:
        under = [one for one in self.items.values() if one.card.contains(*point)]
        return max(under, key=BoardItem.zValue, default=None)

    def selected(self) -> list[BoardItem]:
        return [self.items[name] for name in self.document.selected_items if name in self.items]

    def within(self, region: Box) -> list[str]:
        """Those that a rubber band catches. A picture must lie wholly inside it."""
        return [
            name
            for name, one in self.items.items()
            if one.box.meets(region)
            and (not isinstance(one, PictureItem) or union([region, one.box]) == region)
        ]

    def corner_at(self, point: Point, reach: float) -> Corner | None:
        """The handle under the mouse. They show while a single item is selected."""
        selected = self.selected()
        for corner, (x, y) in _corners(selected[0].box) if len(selected) == 1 else ():
            if max(abs(x - point[0]), abs(y - point[1])) <= reach:
                return corner
        return None

    def paint_selection(self, painter: QPainter) -> None:
        colours, zoom, selected = theme.current(), painter.worldTransform().m11(), self.selected()
        edge, half = pen(colours.accent, 1.8 / zoom), 4 / zoom
        for one in selected:
            plate(painter, one.card, 2, None, edge)
            for _, (x, y) in _corners(one.box) if len(selected) == 1 else ():
                handle = QRectF(x - half, y - half, 2 * half, 2 * half)
                plate(painter, handle, 0, colours.surface, edge)

    def painted(self, region: Box) -> None:
        """Schedule another frame if a chart in view skipped its redraw in this one."""
        if any(chart.is_stale and chart.box.meets(region) for chart in self._charts()):
            self._redraw.start()


def _corners(box: Box) -> list[tuple[Corner, Point]]:
    return [((x, y), (box[2 * x], box[1 + 2 * y])) for x in (0, 1) for y in (0, 1)]


def _content(item: Item) -> dict[str, object]:
    return {key: value for key, value in item.table.items() if key not in ("at", "size")}
