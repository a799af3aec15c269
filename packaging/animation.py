"""Records the README's animation from the real window. screenshots.py calls it.

The window runs on a clock that moves one frame at a time, so a slow machine gives the same film.
"""

from collections.abc import Iterator
from pathlib import Path
from unittest.mock import patch

import numpy as np
from PIL import Image
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QPainter, QPen, QPolygonF
from PySide6.QtTest import QTest
from scipy.spatial import KDTree

from queuewright.model.reading import load
from queuewright_studio.core import examples
from queuewright_studio.window.main_window import MainWindow
from queuewright_studio.workspaces.stage.film import pixels_of, write_frames

RATE = 20  # frames a second
START, LENGTH = 24, 60  # minutes: a short run, so that the timeline is seen to move
_ARROW = [(0, 0), (0, 17), (4, 13), (7, 20), (10, 19), (7, 12), (12, 12)]


def record(window: MainWindow, path: Path) -> None:
    now, frames = 0.0, []
    with (
        patch.object(window.editor.canvas.animation, "clock", lambda: now),
        patch("queuewright_studio.core.player.perf_counter", lambda: now),
    ):
        for pointer in _scenes(window):
            now += 1 / RATE
            window.player.show_soon()
            QTest.qWait(60)
            window.editor.charts.refresh()
            frames.append(_frame(window, pointer))
    write_frames(path, _with_one_palette(frames), RATE)


def _scenes(window: MainWindow) -> Iterator[QPoint | None]:
    """Run, then drag the timeline back to where it began. Yields each frame's pointer."""
    player, timeline, left = window.player, window.editor.timeline, Qt.MouseButton.LeftButton
    model = load(examples.folder() / "coffee-shop.qwm")
    window.document.open(model.with_value(("run", "length"), LENGTH), None)
    window.editor.tabs.setCurrentWidget(window.editor.charts)
    player.seek(START)
    window.speed.faster()
    QTest.qWait(600)
    player.run()
    yield from [None] * (6 * RATE)

    assert player.controller is not None
    first, last = timeline.x_of(player.controller.now), timeline.x_of(START)
    place = QPoint(round(first), timeline.height() // 2)
    yield from [timeline.mapTo(window, place)] * (RATE // 2)
    QTest.mousePress(timeline, left, pos=place)
    for share in (1 - np.cos(np.linspace(0, np.pi, 5 * RATE // 2))) / 2:
        place.setX(round(first + share * (last - first)))
        QTest.mouseMove(timeline, place)
        yield timeline.mapTo(window, place)
    QTest.mouseRelease(timeline, left, pos=place)
    yield from [timeline.mapTo(window, place)] * (RATE // 2)


def _frame(window: MainWindow, pointer: QPoint | None) -> Image.Image:
    image = window.grab().toImage()
    if pointer is not None:
        with QPainter(image) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.translate(pointer)
            painter.setPen(QPen(Qt.GlobalColor.white, 1.2))
            painter.setBrush(Qt.GlobalColor.black)
            painter.drawPolygon(QPolygonF([QPointF(*corner) for corner in _ARROW]))
    return pixels_of(image)


def _with_one_palette(frames: list[Image.Image]) -> list[Image.Image]:
    """The commonest colours stay exact, so that what stands still costs nothing after one frame."""
    sample = np.concatenate([np.asarray(frame).reshape(-1, 3) for frame in frames[:: RATE * 2]])
    weights = np.array([1 << 16, 1 << 8, 1])
    codes, counts = np.unique(sample @ weights, return_counts=True)
    colours = (codes[np.argsort(-counts), None] // weights) % 256
    palette = colours[:1]
    for colour in colours:  # near twins would crowd out the rarer hues
        least_gap = 12 if len(palette) > 16 else 0
        if len(palette) < 255 and np.abs(palette - colour).sum(axis=1).min() > least_gap:
            palette = np.vstack([palette, colour])
    tree, indexed = KDTree(palette), []
    for frame in frames:
        codes, places = np.unique(np.asarray(frame) @ weights, return_inverse=True)
        nearest = np.asarray(tree.query(codes[:, None] // weights % 256)[1], np.uint8)
        image = Image.fromarray(nearest[places].reshape(frame.height, frame.width))
        image.putpalette(palette.astype(np.uint8).tobytes())
        indexed.append(image)
    return indexed
