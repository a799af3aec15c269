"""Anything that can be painted, saved as PNG or SVG."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QBuffer, QRectF, QSize
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QWidget

from queuewright.charts.svg import writable
from queuewright.errors import QueuewrightError
from queuewright.output_files import write_whole
from queuewright_studio.widgets.file_dialogs import ask_save_path
from queuewright_studio.widgets.message_boxes import show_error

_KINDS = ("PNG picture (*.png)", "SVG drawing (*.svg)")
_DENSITY = 2.0  # pixels of a PNG to one on the screen, so that it stays sharp on a slide
_MOST_PIXELS = 40e6
_last_folder = Path()


class _Bitmap(QImage):
    """Gives its size in logical pixels, as a widget does, so that the legend is placed rightly."""

    def width(self) -> int:
        return round(super().width() / self.devicePixelRatio())

    def height(self) -> int:
        return round(super().height() / self.devicePixelRatio())


class _Vectors(QSvgGenerator):
    """Claims a high density, so that tokens, which are bitmaps, stay sharp when enlarged."""

    def devicePixelRatioF(self) -> float:
        return 4.0


@dataclass(frozen=True)
class Figure:
    title: str
    size: QSize
    background: str
    paint: Callable[[QPainter], None]
    markup: Callable[[], str] | None = None  # if it has a better SVG than painting gives

    def image(self, density: float = 1.0) -> QImage:
        bitmap = _Bitmap(self.size * density, QImage.Format.Format_RGB32)
        bitmap.setDevicePixelRatio(density)
        bitmap.fill(QColor(self.background))
        self._paint_on(bitmap)
        image = bitmap.copy()
        image.setDevicePixelRatio(1)
        return image

    def png(self) -> bytes:
        room = math.sqrt(_MOST_PIXELS / max(1, self.size.width() * self.size.height()))
        buffer = QBuffer()
        self.image(min(_DENSITY, room)).save(buffer, "PNG")  # type: ignore[call-overload]
        return bytes(buffer.data().data())

    def svg(self) -> bytes:
        if self.markup:
            return self.markup().encode()
        buffer, vectors = QBuffer(), _Vectors()
        vectors.setOutputDevice(buffer)
        vectors.setResolution(QImage(1, 1, QImage.Format.Format_RGB32).logicalDpiY())
        vectors.setSize(self.size)
        vectors.setViewBox(QRectF(0, 0, self.size.width(), self.size.height()))
        vectors.setTitle(self.title)
        vectors.setDescription("")
        self._paint_on(vectors)
        return writable(bytes(buffer.data().data()).decode(errors="replace")).encode()

    def save(self, path: Path) -> None:
        """The suffix chooses the format. Raises QueuewrightError."""
        make = {".png": self.png, ".svg": self.svg}.get(path.suffix.lower())
        if make is None:
            raise QueuewrightError(f"{path.name} must end in .png or .svg.")
        write_whole(path, make())

    def _paint_on(self, device: QImage | QSvgGenerator) -> None:
        with QPainter(device) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(0, 0, self.size.width(), self.size.height(), QColor(self.background))
            self.paint(painter)


def ask_where(parent: QWidget, title: str, name: str, kinds: Sequence[str]) -> Path | None:
    """Ask where to save a picture of `name`, starting in the folder of the last one."""
    global _last_folder
    stem = re.sub(r"\W+", "-", name.lower()).strip("-")[:60] or "picture"
    if path := ask_save_path(parent, title, _last_folder / stem, kinds):
        _last_folder = path.parent
    return path


def export(parent: QWidget, make: Callable[[], Figure]) -> Path | None:
    """Ask where, and save. None if the user cancelled or was told why it failed."""
    title = "Export as a picture"
    try:
        if path := ask_where(parent, title, make().title, _KINDS):
            make().save(path)  # made afresh, since a run may have gone on meanwhile
            return path
    except QueuewrightError as error:
        show_error(parent, title, str(error))
    return None
