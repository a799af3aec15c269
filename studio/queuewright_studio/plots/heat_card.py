"""A heat map with its values written in, and a key."""

import math
from functools import cache

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPixmap
from PySide6.QtWidgets import QLabel, QSizePolicy

from queuewright.experiments.findings import HeatMap
from queuewright.experiments.reports.tables import shown
from queuewright.experiments.trials import Trial
from queuewright.formatting import format_number
from queuewright.kernel.vectors import Floats
from queuewright_studio.plots.probe import HEIGHT, ProbedPlot, Spot
from queuewright_studio.plots.shapes import floats
from queuewright_studio.plots.ticks import named_ticks
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.cards import label

_SHADES = 256


@cache
def _scale() -> NDArray[np.uint8]:
    """Viridis, whose lightness rises steadily, so that it reads with any colour vision."""
    colours = pg.colormap.get("viridis").getLookupTable(nPts=_SHADES, alpha=True)
    return np.array(colours, dtype=np.uint8)


def _image(colours: NDArray[np.uint8]) -> QImage:
    height, width, _ = colours.shape
    return QImage(colours.tobytes(), width, height, QImage.Format.Format_RGBA8888).copy()


class Cells(pg.GraphicsObject):  # type: ignore[misc]
    """Cell (i, j) is the unit square centred there. A missing value leaves it blank."""

    def __init__(self) -> None:
        super().__init__()
        self.z: Floats = np.zeros((0, 0))
        self.shades = np.zeros((0, 0), dtype=int)
        self.image = QImage()

    def set_values(self, z: Floats, low: float, high: float) -> None:
        self.prepareGeometryChange()
        shares = (z - low) / (high - low) if high > low else np.full(z.shape, 0.5)
        self.z, self.shades = z, np.round(np.nan_to_num(shares) * (_SHADES - 1)).astype(int)
        colours = _scale()[self.shades]
        colours[np.isnan(z)] = 0
        self.image = _image(colours)
        self.update()

    def boundingRect(self) -> QRectF:
        return QRectF(-0.5, -0.5, self.z.shape[1], self.z.shape[0])

    def paint(self, painter: QPainter, *_: object) -> None:
        painter.drawImage(self.boundingRect(), self.image)
        transform, metrics, colours = painter.transform(), painter.fontMetrics(), theme.current()
        cell = transform.mapRect(QRectF(0, 0, 1, 1))
        if cell.height() < metrics.height() or cell.width() < 20:
            return
        texts = {at: shown(float(value)) for at, value in np.ndenumerate(self.z)}
        fits = all(metrics.horizontalAdvance(text) + 4 <= cell.width() for text in texts.values())
        painter.resetTransform()
        for (j, i), text in texts.items():
            rect = transform.mapRect(QRectF(i - 0.5, j - 0.5, 1, 1))
            painter.setPen(QColor(colours.surface))
            painter.drawRect(rect)
            ink = "black" if self.shades[j, i] > _SHADES * 0.45 else "white"
            painter.setPen(QColor(colours.muted if math.isnan(self.z[j, i]) else ink))
            if fits:
                painter.drawText(rect, Qt.AlignmentFlag.AlignCenter, text)


class HeatCard(ProbedPlot):
    def __init__(self) -> None:
        super().__init__("cell")
        self.map = HeatMap("", "", "", "", [], [], [])
        self.cells = Cells()
        self.measure, self.least, self.most = (label(role="muted") for _ in range(3))
        self.measure.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        scale = QLabel()
        scale.setPixmap(QPixmap.fromImage(_image(_scale()[None]).scaled(110, 10)))
        self.key_row.addWidget(self.measure, 1)
        for widget in (self.least, scale, self.most):
            self.key_row.addWidget(widget)
        self._theme: theme.Theme | None = None

    def show_part(self, heat: HeatMap) -> None:
        self.map = heat
        if self._theme is not theme.current():
            self._theme = theme.current()
            self.restart()
            self.plot.addItem(self.cells)
        across, up = len(heat.x), len(heat.y)
        z = np.full((up, across), np.nan)
        for j, values in enumerate(heat.z[:up]):
            z[j] = floats(values, across)
        known = z[~np.isnan(z)]
        low, high = (float(known.min()), float(known.max())) if known.size else (math.nan,) * 2
        self.cells.set_values(z, low, high)
        self.measure.setText(heat.z_label)
        self.least.setText(shown(low))
        self.most.setText(shown(high))
        self.plot.setRange(QRectF(-0.5, -0.5, max(across, 1), max(up, 1)), padding=0)
        self.setMinimumHeight(min(max(HEIGHT, 140 + 24 * up), 480))
        self.finish(heat.title, heat.x_label, heat.y_label, any(map(any, heat.trials)))

    def fit_labels(self) -> None:
        super().fit_labels()
        x, y = ([format_number(value) for value in values] for values in (self.map.x, self.map.y))
        self.set_ticks("bottom", named_ticks(x, self.width() - 90, self.fontMetrics()))
        self.set_ticks("left", named_ticks(y, self._view.height() - 50, self.fontMetrics(), 120))

    def spot_at(self, across: float, up: float) -> Spot | None:
        heat, i, j = self.map, round(across), round(up)
        if not (0 <= i < len(heat.x) and 0 <= j < len(heat.y)):
            return None
        names = heat.x_label, heat.y_label, heat.z_label
        values = heat.x[i], heat.y[j], float(self.cells.z[j, i])
        lines = (f"{name}: {shown(value)}" for name, value in zip(names, values, strict=True))
        trials = heat.trials[j] if j < len(heat.trials) else []
        return Spot(i, j, "\n".join(lines), trials[i] if i < len(trials) else None, is_cell=True)

    def spot_of(self, trial: Trial, near: Spot) -> Spot | None:
        spot = self.spot_at(near.across, near.up)
        return spot if spot and spot.trial else None
