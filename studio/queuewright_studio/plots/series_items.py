"""The plot items that draw one series, made once and then given new numbers."""

from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QPainterPath
from PySide6.QtWidgets import QGraphicsPathItem

from queuewright.kernel.vectors import Floats
from queuewright_studio.plots.plot_card import faded, line_pen
from queuewright_studio.plots.shapes import Shape, thin_line, thin_points
from queuewright_studio.widgets import theme

# pyqtgraph's symbols and their likenesses in a legend, so that colour is not the only clue.
SYMBOLS = (("o", "●"), ("s", "■"), ("t1", "▲"), ("d", "◆"), ("t", "▼"))
MOST_DOTS = 25
_MOST_SMOOTH = 150
_ALONG = 5  # symbols on a long line


class Look(NamedTuple):
    style: str
    colour: str
    turn: int  # among all the series, which gives its symbol
    rank: int  # among the lines, or among the bars
    rivals: int  # how many of those there are

    @property
    def symbol(self) -> tuple[str, str]:
        return SYMBOLS[self.turn % len(SYMBOLS)]

    @property
    def is_hollow(self) -> bool:
        return self.style == "bars" and self.rank % 2 == 1


class SeriesItems:
    def __init__(self, plot: pg.PlotItem, look: Look, is_horizontal: bool) -> None:
        style, colour = look.style, look.colour
        self._style, self._colour, self._look = style, colour, look
        self._is_horizontal = is_horizontal
        self.band = QGraphicsPathItem()
        self.band.setPen(pg.mkPen(None))
        self.band.setBrush(faded(colour, 25 if style == "faint" else 50))
        filling = faded(colour, 40 if look.is_hollow else 200)
        self.bars = pg.BarGraphItem(x0=[], x1=[], y0=[], y1=[], brush=filling)
        self.curve = pg.PlotCurveItem()
        self.dots = pg.ScatterPlotItem()
        layers = {
            "bars": ((self.bars, 1),),
            "faint": ((self.band, 0), (self.curve, 2)),
            "points": ((self.curve, 5), (self.dots, 6)),
        }.get(style, ((self.band, 3), (self.curve, 7), (self.dots, 8)))
        for item, height in layers:
            item.setZValue(height)
            plot.addItem(item, ignoreBounds=True)

    def draw(self, shape: Shape) -> None:
        x = shape.x + shape.shift
        if self._style == "bars":
            self._draw_bars(x, shape)
        elif self._style == "points":
            self._draw_points(x, shape)
        else:
            self._draw_line(x, shape)

    def _turned(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        return (y, x) if self._is_horizontal else (x, y)

    def _draw_bars(self, x: Floats, shape: Shape) -> None:
        low, high = shape.bar_ends()
        kept = thin_line(high) if (low == 0).all() else np.arange(len(x))
        kept = kept[~np.isnan(x + low + high)[kept]]
        x0, y0 = self._turned(x[kept] - shape.width / 2, low[kept])
        x1, y1 = self._turned(x[kept] + shape.width / 2, high[kept])
        is_parted = len(kept) <= 80 and not self._look.is_hollow
        pen = line_pen(theme.current().surface if is_parted else self._colour)
        self.bars.setVisible(bool(len(kept)))
        if len(kept):
            self.bars.setOpts(x0=x0, x1=x1, y0=y0, y1=y1, pen=pen)

    def _draw_points(self, x: Floats, shape: Shape) -> None:
        kept = thin_points(x, shape.y)
        size, alpha = (8, 255) if len(x) <= 40 else (6, 190) if len(x) <= 500 else (3, 170)
        self._draw_dots(x[kept], shape.y[kept], size, alpha)
        ended = np.flatnonzero(shape.has_ends)
        ends = np.column_stack((shape.low[ended], shape.high[ended])).ravel()
        pen = line_pen(self._colour, 2 if len(ended) <= 40 else 1)
        self.curve.setData(*self._turned(x[ended].repeat(2), ends), pen=pen, connect="pairs")

    def _draw_dots(self, x: Floats, y: Floats, size: int, alpha: int = 255) -> None:
        brush = pg.mkBrush(faded(self._colour, alpha))
        symbol = self._look.symbol[0]
        self.dots.setData(
            *self._turned(x, y), size=size, symbol=symbol, pen=pg.mkPen(None), brush=brush
        )

    def _draw_line(self, x: Floats, shape: Shape) -> None:
        is_faint, y = self._style == "faint", shape.y
        kept = thin_line(y)
        pen = line_pen(faded(self._colour, 95)) if is_faint else line_pen(self._colour, 2)
        # A long wide line is slow as one smoothed path, but quick as separate strokes.
        self.curve.setSegmentedLineMode("on" if len(kept) > _MOST_SMOOTH else "off")
        path = self._turned(*self._stepped(x[kept], y[kept]))
        self.curve.setData(*path, pen=pen, connect="finite", antialias=True)
        known = ~np.isnan(x + y)
        if len(x) > MOST_DOTS or self._style == "steps":
            # A value between two gaps has no line to show it.
            beside, places = np.pad(known, 1), np.flatnonzero(known)
            known &= ~beside[:-2] & ~beside[2:]
            if self._look.rivals > 1 and len(places):
                # A few symbols tell it from the other lines, each of which has its own places.
                shares = np.arange(_ALONG) + (self._look.rank + 0.5) / self._look.rivals
                known[places[(shares / _ALONG * len(places)).astype(int)]] = True
        if not is_faint:
            dotted = thin_points(x, np.where(known, y, np.nan))
            size = 7 if len(x) <= MOST_DOTS else 9 if self._look.rivals > 1 else 4
            self._draw_dots(x[dotted], y[dotted], size)
        self.band.setPath(self._band(x, shape))

    def _stepped(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        return (x.repeat(2)[1:], y.repeat(2)[:-1]) if self._style == "steps" else (x, y)

    def _band(self, x: Floats, shape: Shape) -> QPainterPath:
        path, has_ends = QPainterPath(), shape.has_ends
        if has_ends.any():
            kept = thin_line(shape.low, shape.high)
            for run in np.split(kept, np.flatnonzero(~has_ends[kept])):
                known = run[has_ends[run]]
                along, low = self._stepped(x[known], shape.low[known])
                _, high = self._stepped(x[known], shape.high[known])
                outline = self._turned(np.r_[along, along[::-1]], np.r_[low, high[::-1]])
                path.addPath(pg.arrayToQPath(*outline))
        return path
