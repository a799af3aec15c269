"""A chart on a card, under its title. It tells the values under the pointer."""

from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QSizePolicy

from queuewright.charts.description import Chart, HeatMap
from queuewright.charts.spots import Spot, spot_at
from queuewright_studio.plots.export import offer_export
from queuewright_studio.plots.view import ChartView
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.controls import Label
from queuewright_studio.widgets.drawing import pen, rect_of
from queuewright_studio.widgets.layouts import column, row


class _OutlinedView(ChartView):
    def __init__(self) -> None:
        super().__init__()
        self.outlined: list[Spot] = []

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for spot in self.outlined:
                if spot.cell:
                    painter.setPen(pen(theme.DARK.series[4], 3))  # unlike any cell
                    painter.drawRect(rect_of(spot.cell.grown(-2)))
                else:
                    painter.setPen(pen(theme.current().text, 2))
                    painter.drawEllipse(QPointF(*spot.at), 7.5, 7.5)


class ChartCard(QFrame):
    """`top` is the heading's row, which has room for controls. `tip` explains the chart."""

    def __init__(self, tip: str = "") -> None:
        super().__init__()
        self.setObjectName("card")
        self.setMouseTracking(True)
        offer_export(self)
        self.heading = Label(role="heading", wrap=False)
        self.heading.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.heading.setToolTip(tip)
        self.view = _OutlinedView()
        self.view.setMinimumHeight(110)
        self.top = row(self.heading)
        self.body = column(self, 4)
        self.body.setContentsMargins(12, 8, 12, 6)
        self.body.addLayout(self.top)
        self.body.addWidget(self.view, 1)
        self.readout = Label(wrap=False)
        self.readout.setParent(self)
        self.readout.setObjectName("readout")
        self.readout.hide()
        for widget in (self.view, self.readout):
            widget.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.pointer: QPoint | None = None

    def show_chart(self, chart: Chart | HeatMap) -> None:
        self.heading.setText(chart.title)
        self.setAccessibleName(chart.title)
        self.view.show_chart(chart)
        self.follow_pointer()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.pointer = event.position().toPoint()
        self.follow_pointer()

    def leaveEvent(self, event: QEvent) -> None:
        self.pointer = None
        self.follow_pointer()

    def spot_under_pointer(self) -> Spot | None:
        if self.pointer is None:
            return None
        inside = self.view.mapFrom(self, self.pointer)
        return spot_at(self.view.plot, (inside.x(), inside.y()))

    def follow_pointer(self) -> None:
        spot = self.spot_under_pointer()
        self.show_spot(spot, spot.text if spot else "")

    def show_spot(self, spot: Spot | None, text: str, chosen: Spot | None = None) -> None:
        """Outline both spots, and put the text beside the pointer."""
        self.view.outlined = [one for one in (spot, chosen) if one]
        self.view.update()
        self.readout.setVisible(bool(spot))
        if spot and self.pointer is not None:
            elided = self.view.plot.style.elided
            self.readout.setText(
                "\n".join(elided(one, self.width() - 30) for one in text.split("\n"))
            )
            self.readout.adjustSize()
            left = min(self.pointer.x() + 14, self.width() - self.readout.width() - 4)
            top = self.pointer.y() - self.readout.height() - 14
            self.readout.move(max(left, 4), top if top >= 4 else self.pointer.y() + 20)
