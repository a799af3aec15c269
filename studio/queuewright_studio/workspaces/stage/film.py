"""A stretch of animation as GIF or WebP, rendered from a run of its own at a fixed frame rate."""

import io
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from pathlib import Path

import shiboken6
from PIL import Image
from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QImage, QPainter

from queuewright.control.controller import Controller
from queuewright.errors import QueuewrightError
from queuewright.model.model import Model
from queuewright.output_files import write_whole
from queuewright_studio.canvas.view import CanvasView
from queuewright_studio.core import seeking
from queuewright_studio.core.document import Document
from queuewright_studio.core.moves import FrameMoves
from queuewright_studio.core.wording import moment, reading
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import LEFT, RIGHT, write
from queuewright_studio.widgets.figures import Figure
from queuewright_studio.workspaces.stage.diagram_export import paint_diagram, region_of

MOST_PIXELS = 300e6  # in all frames together, which are held in memory at a byte each
_HEADING = 36  # pixels
_TALLEST = 2000


@dataclass(frozen=True)
class Shot:
    start: float  # on the model's clock
    end: float
    seconds: float = 10  # that the film lasts
    width: int = 900  # pixels
    rate: int = 20  # frames a second

    @property
    def frames(self) -> int:
        return max(2, round(self.seconds * self.rate))


@contextmanager
def _canvas_of(model: Model) -> Iterator[CanvasView]:
    """Left to the garbage collector, it could go while one of its timers fires, and crash Qt."""
    document = Document()
    document.open(model, None)
    canvas = CanvasView(document)
    try:
        yield canvas
    finally:
        shiboken6.delete(canvas)
        shiboken6.delete(document)


class Film:
    """Needs a QApplication. Raises QueuewrightError for a model or shot that cannot be filmed."""

    def __init__(
        self, model: Model, shot: Shot, replication: int = 0, antithetic: bool = False
    ) -> None:
        self.shot = shot
        self.run = Controller(model, replication, antithetic)
        self._check_shot()
        self._model = model
        with _canvas_of(model) as canvas:
            region = region_of(canvas)
        self._zoom = zoom = min(shot.width / region.width(), _TALLEST / region.height())
        spare = (shot.width / zoom - region.width()) / 2
        self._region = region.adjusted(-spare, -_HEADING / zoom, spare, 0)
        self.size = QSize(shot.width, math.ceil(self._region.height() * zoom))
        most = int(MOST_PIXELS / (self.size.width() * self.size.height()))
        if shot.frames > most:
            raise QueuewrightError(
                f"The animation would be too large: {shot.frames:,} frames, where {most:,} of this "
                "size are the most. Make it shorter or narrower, or lower the frame rate."
            )

    def _check_shot(self) -> None:
        shot, length = self.shot, self.run.length
        if not 0 <= shot.start < shot.end < math.inf:
            raise QueuewrightError("The stretch must start at 0 or later, and end after it starts.")
        if length is not None and shot.end > length:
            end = moment(length, self.run.model.calendar)
            raise QueuewrightError(f"The stretch goes past the end of the run, at {end}.")
        if not (0 < shot.seconds <= 600 and 1 <= shot.rate <= 50 and 200 <= shot.width <= 4000):
            raise QueuewrightError(
                "An animation lasts up to 600 seconds, at 1 to 50 frames a second, "
                "and is 200 to 4,000 pixels wide."
            )

    def save(self, path: Path, on_progress: Callable[[float], bool] = lambda share: True) -> bool:
        """`on_progress` is told the share done. If it returns False, so does this, with no file."""
        if path.suffix.lower() not in (".gif", ".webp"):
            raise QueuewrightError(f"{path.name} must end in .gif or .webp.")
        frames: list[Image.Image] = []
        with _canvas_of(self._model) as canvas:
            for image in self._frames(canvas):
                if image is not None:
                    frames.append(_with_palette(image))
                if not on_progress(len(frames) / self.shot.frames):
                    return False
        write_frames(path, frames, self.shot.rate)
        return True

    def _frames(self, canvas: CanvasView) -> Iterator[QImage | None]:
        """None comes between frames while the run is at work."""
        shot, run = self.shot, self.run
        index, moves = 0, FrameMoves()
        canvas.animation.clock = lambda: index / shot.rate  # however long a frame takes to draw
        figure = Figure("", self.size, theme.current().canvas, partial(self._paint, canvas))
        canvas.show_run(run, [], False)
        for index in range(shot.frames):
            share = index / (shot.frames - 1)
            until = shot.start * (1 - share) + shot.end * share
            for _ in seeking.run_to(run, until, moves=moves if index else None):
                yield None
            if index == 0 and run.now < shot.start:
                end = moment(run.now, run.model.calendar)
                raise QueuewrightError(f"The run ends at {end}, before the stretch starts.")
            canvas.show_run(run, *moves.take(run))
            yield figure.image()

    def _paint(self, canvas: CanvasView, painter: QPainter) -> None:
        paint_diagram(canvas, self._region, self._zoom, painter)
        colours, run = theme.current(), self.run
        half = self.size.width() / 2 - 14
        write(painter, QRectF(14, 4, half, _HEADING), run.model.title, colours.text, 16, True, LEFT)
        clock = reading(run.now, run.length, run.model.calendar)
        write(painter, QRectF(14 + half, 4, half, _HEADING), clock, colours.muted, 15, align=RIGHT)


def write_frames(path: Path, frames: Sequence[Image.Image], rate: int) -> None:
    """As a GIF or a WebP that loops, by the path's suffix."""
    kind = path.suffix.lower()[1:]
    # A GIF counts in hundredths of a second. Rounding the ends keeps the whole length right.
    ends = [10 * round(100 * index / rate) for index in range(len(frames) + 1)]
    content = io.BytesIO()
    frames[0].save(
        content,
        kind,
        save_all=True,
        append_images=frames[1:],
        duration=[end - start for start, end in pairwise(ends)],
        loop=0,
        **({"lossless": True, "method": 1, "quality": 30} if kind == "webp" else {}),
    )
    write_whole(path, content.getvalue())


def pixels_of(image: QImage) -> Image.Image:
    rgb = image.convertToFormat(QImage.Format.Format_RGB888)
    size, pixels = (rgb.width(), rgb.height()), bytes(rgb.constBits())
    return Image.frombytes("RGB", size, pixels, "raw", "RGB", rgb.bytesPerLine())


def _with_palette(image: QImage) -> Image.Image:
    return pixels_of(image).quantize(255, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
