"""The vector icons of the block types, of tokens, of buttons and of the application."""

from functools import cache
from importlib.resources import files

from PySide6.QtCore import QByteArray, QRectF, Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from queuewright.model.entity_types import COLORS
from queuewright_studio.widgets import theme

# An icon is sharp only if it was drawn at the very size, in the screen's pixels, that it is shown.
_SCALES = (1, 1.25, 1.5, 1.75, 2, 3)
_SMALL = tuple(sorted({round(side * scale) for side in (16, 18, 20, 24) for scale in _SCALES}))
_SIZES = (*_SMALL, 64, 128, 256)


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


def symbol_icon(name: str, colour: str, disabled: str = "") -> QIcon:
    """One of resources/symbols, for a button or a list."""
    return _symbol(name, colour, disabled or theme.current().faint)


def paint_icon(painter: QPainter, name: str, rect: QRectF, colour: str, rim: str = "") -> None:
    """Draw an icon as vectors, so that it is sharp at any zoom. Only tokens have a `rim`."""
    _renderer(name, colour, rim).render(painter, rect)


@cache
def _drawings(kind: str) -> dict[str, str]:
    folder = files("queuewright_resources") / kind
    return {
        file.name.removesuffix(".svg"): file.read_text(encoding="utf-8")
        for file in folder.iterdir()
        if file.name.endswith(".svg")
    }


@cache
def _renderer(name: str, colour: str, rim: str) -> QSvgRenderer:
    drawing = _drawings("icons").get(name, _drawings("icons")["unknown"])
    drawing = drawing.replace("currentColor", colour).replace("white", rim or "none")
    return QSvgRenderer(QByteArray(drawing.encode()))


@cache
def _icon(name: str, colour: str, rim: str = "") -> QIcon:
    return _drawn(_renderer(name, colour, rim), _SIZES)


@cache
def _symbol(name: str, colour: str, disabled: str) -> QIcon:
    if name not in _drawings("symbols"):
        raise LookupError(f"There is no symbol {name}. Run: packaging/add_symbols.py {name}")

    def inked(ink: str) -> QSvgRenderer:
        drawing = _drawings("symbols")[name].replace("<svg ", f'<svg fill="{ink}" ', 1)
        return QSvgRenderer(QByteArray(drawing.encode()))

    icon = _drawn(inked(colour), _SMALL)
    for pixmap in _pixmaps(inked(disabled), _SMALL):
        icon.addPixmap(pixmap, QIcon.Mode.Disabled)
    return icon


def _drawn(renderer: QSvgRenderer, sizes: tuple[int, ...]) -> QIcon:
    icon = QIcon()
    for pixmap in _pixmaps(renderer, sizes):
        icon.addPixmap(pixmap)
        icon.addPixmap(pixmap, QIcon.Mode.Selected)  # or Qt would wash it with the highlight
    return icon


def _pixmaps(renderer: QSvgRenderer, sizes: tuple[int, ...]) -> list[QPixmap]:
    pixmaps = [QPixmap(size, size) for size in sizes]
    for pixmap in pixmaps:
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            renderer.render(painter, QRectF(pixmap.rect()))
    return pixmaps
