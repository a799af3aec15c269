"""Small painting aids, for the canvas and for widgets that paint themselves."""

from functools import cache, lru_cache
from html import escape

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen

from queuewright.geometry import Box

CENTRE = Qt.AlignmentFlag.AlignCenter
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
DETAIL_ZOOM = 0.3  # below it, text and fine lines can't be made out, and are not drawn


def rect_of(box: Box) -> QRectF:
    return QRectF(box.left, box.top, box.right - box.left, box.bottom - box.top)


def box_of(rect: QRectF) -> Box:
    return Box(rect.left(), rect.top(), rect.right(), rect.bottom())


def faded(colour: str, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


def pen(colour: str | QColor, width: float, dashed: bool = False) -> QPen:
    style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
    return QPen(QColor(colour), width, style, Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin)


def plate(
    painter: QPainter, rect: QRectF, radius: float, fill: str | QColor | None, edge: QPen | None
) -> None:
    """A rounded rectangle, with or without its inside and its edge."""
    painter.setPen(Qt.PenStyle.NoPen if edge is None else edge)
    painter.setBrush(Qt.BrushStyle.NoBrush if fill is None else QColor(fill))
    painter.drawRoundedRect(rect, radius, radius)


@cache
def font(size: int, bold: bool = False) -> QFont:
    result = QFont()
    result.setPixelSize(size)
    result.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
    result.setHintingPreference(QFont.HintingPreference.PreferNoHinting)  # widths must scale
    return result


@lru_cache(maxsize=4096)
def text_width(text: str, size: int, bold: bool = False) -> float:
    return QFontMetricsF(font(size, bold)).horizontalAdvance(text)


@lru_cache(maxsize=4096)
def _fitted(text: str, width: float, size: int, bold: bool) -> tuple[str, QFont]:
    text = " ".join(text[:200].split())
    for smaller in range(size, max(10, size - 5), -1):
        if text_width(text, smaller, bold) <= width:
            return text, font(smaller, bold)
    small = font(max(12, size - 4), bold)
    return QFontMetricsF(small).elidedText(text, Qt.TextElideMode.ElideRight, width), small


def write(
    painter: QPainter,
    rect: QRectF,
    text: str,
    colour: str,
    size: int,
    bold: bool = False,
    align: Qt.AlignmentFlag = CENTRE,
) -> None:
    """One line of plain text. If it is too long it is set a little smaller, and then cut."""
    text, fitting = _fitted(text, rect.width(), size, bold)
    painter.setFont(fitting)
    painter.setPen(QColor(colour))
    painter.drawText(rect, align | Qt.TextFlag.TextDontClip, text)


def tooltip(heading: str, *lines: str) -> str:
    """Rich text in which the given words stay plain."""
    body = "".join(f"<br>{escape(line[:400])}" for line in lines if line)
    return f"<qt><b>{escape(heading)}</b>{body}</qt>"


def amount(number: float) -> str:
    """A count or a stock, in few characters."""
    if abs(number) >= 1e6:
        return f"{number / 1e6:.3g}M"
    if abs(number) >= 1e4:
        return f"{number / 1e3:.0f}k"
    return f"{number:.0f}" if abs(number) >= 100 else f"{number:.3g}"
