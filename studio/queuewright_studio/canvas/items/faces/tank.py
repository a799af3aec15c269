"""The face of an inventory: its line of customers, and a tank of stock."""

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QPainter

from queuewright.model.model import Model, Table
from queuewright.runtime.picture import Picture, Stock
from queuewright_studio.canvas.items.faces.base import (
    Face,
    TokenSpot,
    constant,
    track_colour,
)
from queuewright_studio.canvas.items.faces.lane import QueueLane
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import amount, faded, pen, plate, write


class InventoryFace(Face):
    width = 176.0
    height = 128.0
    margin = 8.0
    most_tokens = 60  # and shipments
    _TANK = QRectF(26, -26, 54, 56)
    _LANE = QueueLane(-82, 22, -13, 34)
    INBOUND_ROUTE = ((-64, -23), (8, -23))  # along which goods come from outside the model

    def at_rest(self, table: Table, model: Model) -> Picture:
        low, high = (constant(table.get(k), model) for k in ("reorder_point", "order_up_to"))
        start = constant(table.get("initial", 0), model)
        if start is None:
            return Picture()
        full = max(start, high or 0)
        return Picture(stock=Stock(max(start, 0), max(-start, 0), start, low, high, full))

    def paint(self, painter: QPainter, picture: Picture, now: float | None) -> None:
        colours, tank, stock = theme.current(), self._TANK, picture.stock
        self._LANE.paint(painter, picture, picture.waiting)
        plate(painter, tank, 7, track_colour(), None)
        if stock:
            painter.save()
            level = self._height(stock.on_hand, stock)
            painter.setClipRect(
                tank.adjusted(0, level - tank.top(), 0, 0), Qt.ClipOperation.IntersectClip
            )
            plate(painter, tank, 7, faded(colours.good, 0.42), None)
            painter.restore()
        is_short = stock is not None and stock.backorders > 0
        plate(painter, tank, 7, None, pen(colours.error if is_short else colours.muted, 1.5))
        if stock is None:
            return
        number = QRectF(tank.left() + 2, tank.top() + 3, tank.width() - 4, 22)
        if is_short:  # and so it is empty
            number.translate(0, 6)
            write(painter, number, amount(stock.backorders), colours.error, 18, bold=True)
            write(painter, number.translated(0, 18), "owed", colours.error, 14, bold=True)
            return
        if stock.reorder_point is not None and stock.reorder_point >= 0:
            y = self._height(stock.reorder_point, stock)
            painter.setPen(pen(colours.warning, 1.8, dashed=True))
            painter.drawLine(QLineF(tank.left() - 3, y, tank.right() + 3, y))
            if y < tank.center().y():
                number.moveBottom(tank.bottom() - 3)
        write(painter, number, amount(stock.on_hand), colours.text, 18, bold=True)

    def paint_from_afar(self, painter: QPainter, picture: Picture) -> None:
        self._LANE.paint_strip(painter, picture.waiting, picture.waiting)

    def caption(self, picture: Picture) -> str:
        """The tank already shows what is on hand."""
        stock = picture.stock
        coming = stock.position - stock.on_hand + stock.backorders if stock else 0
        return f"{amount(coming)} on order" if coming > 1e-6 else picture.caption

    def _height(self, quantity: float, stock: Stock) -> float:
        share = min(1, quantity / stock.full) if stock.full > 0 else 0
        return self._TANK.bottom() - share * self._TANK.height()

    def spots(self, picture: Picture, now: float) -> list[TokenSpot]:
        return self._LANE.spots(picture)

    def describe(self, picture: Picture) -> list[str]:
        stock = picture.stock
        if stock is None:
            return []
        owed = f", {stock.backorders:,.6g} owed" if stock.backorders else ""
        lines = [f"{stock.on_hand:,.6g} on hand{owed}, position {stock.position:,.6g}"]
        due = stock.shipments[:5]
        lines += [f"{one.units:,.6g} due at {self.calendar.describe(one.end)}" for one in due]
        return lines + super().describe(picture)
