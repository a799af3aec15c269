"""Putting widgets in rows, columns, grids, cards, scroll areas and splitters."""

from collections.abc import Sequence
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QLayout,
    QScrollArea,
    QSplitter,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

Layout = TypeVar("Layout", bound=QBoxLayout)
Margin = int | tuple[int, int, int, int]  # left, top, right and bottom
Part = QWidget | QLayout | None
SPACE = None  # a part that is empty, and takes the room that is left


def column(
    owner: QWidget | None = None,
    spacing: int = 6,
    margin: Margin = 0,
    parts: Sequence[Part] = (),
    stretch: int = -1,
) -> QVBoxLayout:
    """Parts one under another. The one at index `stretch` takes the spare height."""
    return _filled(QVBoxLayout(owner) if owner else QVBoxLayout(), parts, stretch, spacing, margin)


def row(
    *parts: Part,
    owner: QWidget | None = None,
    stretch: int = 0,
    spacing: int = 4,
    margin: Margin = 0,
) -> QHBoxLayout:
    """Parts side by side. The one at index `stretch` takes the spare width."""
    return _filled(QHBoxLayout(owner) if owner else QHBoxLayout(), parts, stretch, spacing, margin)


def _filled(
    layout: Layout, parts: Sequence[Part], stretch: int, spacing: int, margin: Margin
) -> Layout:
    _set_margin(layout, margin)
    layout.setSpacing(spacing)
    for index, part in enumerate(parts):
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part, int(index == stretch))
        elif isinstance(part, QToolButton) and isinstance(layout, QVBoxLayout):
            layout.addWidget(part, 0, Qt.AlignmentFlag.AlignLeft)  # or it would narrow the column
        else:
            layout.addWidget(part, int(index == stretch))
    return layout


def grid_layout(
    owner: QWidget | None = None, spacing: int | tuple[int, int] = 6, margin: Margin = 0
) -> QGridLayout:
    """`spacing` may be given as across and down."""
    layout = QGridLayout(owner)
    across, down = (spacing, spacing) if isinstance(spacing, int) else spacing
    layout.setHorizontalSpacing(across)
    layout.setVerticalSpacing(down)
    _set_margin(layout, margin)
    return layout


def _set_margin(layout: QLayout, margin: Margin) -> None:
    layout.setContentsMargins(*((margin,) * 4 if isinstance(margin, int) else margin))


def frame(role: str) -> QFrame:
    made = QFrame()
    made.setProperty("role", role)
    return made


def card(parts: Sequence[QWidget]) -> QFrame:
    made = frame("card")
    column(made, 4, margin=6, parts=parts)
    return made


def rule() -> QFrame:
    line = frame("rule")
    line.setFixedHeight(1)
    return line


def scroller(content: QLayout) -> QScrollArea:
    page, area = QWidget(), QScrollArea()
    page.setLayout(content)
    area.setWidget(page)
    area.setWidgetResizable(True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
    return area


def split(splitter: QSplitter, parts: Sequence[QWidget], sizes: Sequence[int] = ()) -> None:
    """Fill a splitter with parts that cannot be dragged shut, with thin lines between them."""
    for part in parts:
        splitter.addWidget(part)
    splitter.setHandleWidth(1)
    splitter.setChildrenCollapsible(False)
    splitter.setSizes(sizes)
