"""The Gantt tab: which window of time is shown, and the replay that fills it."""

from collections.abc import Iterable

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QWidget

from queuewright.blocks.parts.servers import pool_of
from queuewright.control.controller import Controller
from queuewright.control.trace.gantt import Gantt
from queuewright_studio.core.player import Player
from queuewright_studio.core.slices import TimeSlicer
from queuewright_studio.panels.live import LivePanel
from queuewright_studio.panels.tracing.gantt_style import NAMES, RARE, paint_bar
from queuewright_studio.panels.tracing.gantt_view import GanttView
from queuewright_studio.widgets.controls import Choice, Label, button
from queuewright_studio.widgets.layouts import column, row

_SPELLS = 25  # busy spells of one server in view, until the user zooms


class _Swatch(QWidget):
    def __init__(self, state: str) -> None:
        super().__init__()
        self._state = state
        self.setFixedSize(34, 14)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            paint_bar(painter, QRectF(self.rect()).adjusted(10, 0, 0, 0), self._state)


class GanttPanel(LivePanel):
    def __init__(self, player: Player) -> None:
        super().__init__(player, "Run the model to see what each server does over time.")
        self._start, self._span, self._now = 0.0, 1.0, -1.0
        self.view = GanttView()
        self.block = Choice(lambda _: self.refresh())
        self.block.setAccessibleName("Block")
        self.block.setFixedWidth(170)
        self.status = Label(role="muted")
        self.status.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.zoom_in = button("Zoom in", lambda: self._zoom(0.5, self._focus()))
        self.zoom_out = button("Zoom out", lambda: self._zoom(2.0, self._focus()))
        self.whole = button("Whole run", lambda: self._set_window(0.0, self._horizon()))
        self.view.zoomed.connect(self._zoom)
        self.view.panned.connect(lambda time: self._set_window(self._start + time, self._span))
        self.view.time_clicked.connect(self._go_to)
        self.view.entity_chosen.connect(self.entity_chosen)
        player.state_changed.connect(self._drop_old_run)
        self._slicer = TimeSlicer(self, self.refresh)
        self._is_sized = False  # by the user
        self.legend = {state: (_Swatch(state), QLabel(name)) for state, name in NAMES.items()}
        legend = [part for parts in self.legend.values() for part in parts]
        buttons = self.zoom_in, self.zoom_out, self.whole
        bar = row(self.block, *legend, self.status, *buttons, stretch=len(legend) + 1)
        bar.setContentsMargins(8, 6, 8, 2)
        column(self.body, 0, parts=[bar, self.view])
        self._explain(RARE, False)

    def _explain(self, states: Iterable[str], is_explained: bool) -> None:
        for state in states:
            for part in self.legend[state]:
                part.setVisible(is_explained)

    def draw(self, controller: Controller) -> None:
        names = [block.name for block in controller.run.blocks if pool_of(block)]
        block = self.block.currentData() if self.block.currentData() in names else ""
        self.block.offer([("", "All servers"), *((name, name) for name in names)], block)
        gantt = self.view.gantt
        if gantt is None or gantt.timeline is not controller.timeline:
            gantt, self._start, self._now, self._is_sized = None, 0.0, -1.0, False
            self._explain(RARE, False)
        self._follow(controller)
        start, end = self._start, self._start + self._span
        if gantt is None or gantt.block != block or not gantt.suits(start, end):
            gantt = Gantt(controller.timeline, start, end, block)
        is_done = self._slicer.work(lambda events: gantt.update(end, events))
        unseen = [state for state in RARE if self.legend[state][0].isHidden()]
        self._explain(filter(gantt.has, unseen), True)
        self.view.calendar = controller.run.scope.calendar
        self.view.show_chart(gantt, start, end, controller.now)
        is_roomy = all(self.legend[state][0].isHidden() for state in RARE)
        hint = "Scroll to zoom, drag to pan, click to go there." * is_roomy
        if gantt.omitted:
            hint = f"{gantt.omitted:,} more servers are not shown."
        self.status.setText(hint if is_done else "Replaying…")

    def _follow(self, controller: Controller) -> None:
        """Keep the present in view when it moves, and otherwise leave the user free to pan."""
        now = controller.now
        if now == self._now:
            return
        if not self._is_sized:
            suited = _suited_span(controller)
            if self._now < 0 or not 0.5 < suited / self._span < 2:
                self._span = suited
        self._now = now
        if not self._start <= now <= self._start + self._span:
            last = (controller.length or float("inf")) - self._span
            self._start = max(0.0, min(now - self._span / 2, last))

    def _horizon(self) -> float:
        controller = self.player.controller
        return (controller.frontier.time if controller else 0.0) or 1.0

    def _focus(self) -> float:
        is_in_view = self._start <= self._now <= self._start + self._span
        return self._now if is_in_view else self._start + self._span / 2

    def _zoom(self, factor: float, anchor: float) -> None:
        horizon = self._horizon()
        span = max(horizon * 1e-9, min(self._span * factor, max(horizon, self._span)))
        self._set_window(anchor - (anchor - self._start) * span / self._span, span)

    def _set_window(self, start: float, span: float) -> None:
        self._start, self._span = max(0.0, min(start, self._horizon() - span / 2)), span
        self._is_sized = True
        self.refresh()

    def _go_to(self, time: float) -> None:
        if controller := self.player.controller:
            self._is_sized = True
            self.player.seek(min(time, controller.frontier.time))

    def _drop_old_run(self) -> None:
        if self.player.controller is None:
            self.view.gantt = None


def _suited_span(controller: Controller) -> float:
    pools = [pool for block in controller.run.blocks if (pool := pool_of(block))]
    servers, frontier = sum(len(pool.servers) for pool in pools), controller.frontier
    length = controller.length or float("inf")
    if frontier.time == 0:
        return min(length, 10.0)
    return min(length, 2 * _SPELLS * max(1, servers) * frontier.time / max(1, frontier.events))
