"""The verdict in plain words, the warnings, and a button for each offer."""

from collections.abc import Callable, Sequence
from functools import partial
from html import escape

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QPushButton, QScrollArea, QVBoxLayout, QWidget

from queuewright_studio.widgets import theme
from queuewright_studio.widgets.controls import Label, tooltip
from queuewright_studio.widgets.layouts import row

_LINES = 5
_MOST_OFFERS = 3

Action = tuple[str, str, Callable[[], object]]  # a button's text, its tip and what it does


class VerdictCard(QFrame):
    """Keeps its height whatever it says, so that the plots and the list never move."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("card")
        self._offers: Sequence[Action] = ()
        self.verdict = Label(role="heading")
        self.warnings = Label()
        self.warnings.setTextFormat(Qt.TextFormat.RichText)
        words = QWidget()
        lines = QVBoxLayout(words)
        lines.setContentsMargins(0, 0, 4, 0)
        lines.setSpacing(3)
        for widget in (self.verdict, self.warnings):
            widget.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            lines.addWidget(widget)
        lines.addStretch()
        scroll = QScrollArea(widgetResizable=True)
        scroll.setAccessibleName("Verdict and warnings")
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        scroll.setWidget(words)
        scroll.setStyleSheet("QScrollArea, QScrollArea > .QWidget, .QWidget { background: none; }")
        words.setAutoFillBackground(False)
        scroll.viewport().setAutoFillBackground(False)

        self.buttons = [QPushButton(autoDefault=False) for _ in range(_MOST_OFFERS)]
        column = QVBoxLayout()
        column.setSpacing(4)
        for place, button in enumerate(self.buttons):
            button.clicked.connect(partial(self._take, place))
            column.addWidget(button)
        column.addStretch()
        row(scroll, column, owner=self, spacing=6, margin=(12, 9, 9, 7))
        self.setFixedHeight(_LINES * self.fontMetrics().lineSpacing() + 40)

    def say(self, verdict: str, warnings: Sequence[str], offers: Sequence[Action]) -> None:
        self.verdict.setText(verdict)
        colours = theme.current()
        mark = f'<td width="16" style="color: {colours.warning}">▲</td>'
        rows = "".join(f"<tr>{mark}<td>{escape(text, quote=False)}</td></tr>" for text in warnings)
        calm = (
            f'<span style="color: {colours.muted}">No warnings about the data or this fit.</span>'
        )
        self.warnings.setText(f'<table cellspacing="0">{rows}</table>' if rows else calm)
        self._offers = offers
        for place, button in enumerate(self.buttons):
            button.setVisible(place < len(offers))
            if place < len(offers):
                button.setText(offers[place][0][:40].replace("&", "&&"))
                button.setToolTip(tooltip(offers[place][1]))

    def _take(self, place: int, *_: object) -> None:
        self._offers[place][2]()
