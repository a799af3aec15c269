"""The vector icons of the block types, of tokens and of the application."""

from functools import cache
from importlib.resources import files

from PySide6.QtCore import QByteArray, QRectF, Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from queuewright.model.entity_types import COLORS
from queuewright_studio.widgets import theme

_SIZES = (16, 20, 24, 30, 32, 36, 40, 48, 64, 128, 256)


def block_icon(type: str) -> QIcon:
    """A block type's icon in the present theme's colour. Ask again when the theme changes."""
    return _icon(type, theme.current().accent)


def token_colour(color: str) -> str:
    """One of the entity types' COLORS in the present theme, as "#rrggbb"."""
    return theme.current().series[COLORS.index(color) if color in COLORS else 0]


def token_icon(color: str, icon: str) -> QIcon:
    """An entity type's token, from its COLORS and ICONS. Ask again when the theme changes."""
    return _icon(f"token-{icon}", token_colour(color), theme.current().surface)


def app_icon() -> QIcon:
    return _icon("app", theme.LIGHT.accent)


def paint_icon(painter: QPainter, name: str, rect: QRectF, colour: str, rim: str = "") -> None:
    """Draw an icon as vectors, so that it is sharp at any zoom. Only tokens have a `rim`."""
    _renderer(name, colour, rim).render(painter, rect)


@cache
def _drawings() -> dict[str, str]:
    folder = files("queuewright_resources") / "icons"
    return {
        file.name.removesuffix(".svg"): file.read_text(encoding="utf-8")
        for file in folder.iterdir()
        if file.name.endswith(".svg")
    }


@cache
def _renderer(name: str, colour: str, rim: str) -> QSvgRenderer:
    drawing = _drawings().get(name, _drawings()["unknown"])
    drawing = drawing.replace("currentColor", colour).replace("white", rim or "none")
    return QSvgRenderer(QByteArray(drawing.encode()))


def _icon(name: str, colour: str, rim: str = "") -> QIcon:
    icon = QIcon()
    for pixmap in _pixmaps(name, colour, rim):
        icon.addPixmap(pixmap)
        icon.addPixmap(pixmap, QIcon.Mode.Selected)  # or Qt would wash it with the highlight
    return icon


@cache
def _pixmaps(name: str, colour: str, rim: str) -> list[QPixmap]:
    pixmaps = [QPixmap(size, size) for size in _SIZES]
    for pixmap in pixmaps:
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            paint_icon(painter, name, QRectF(pixmap.rect()), colour, rim)
    return pixmaps
