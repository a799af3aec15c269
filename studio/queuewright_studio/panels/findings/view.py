"""Findings in a scrolling column."""

from collections.abc import Callable
from itertools import groupby
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QWidget

from queuewright.charts.description import Chart, HeatMap
from queuewright.charts.surface import blend
from queuewright.experiments.findings import Action, Findings, Part, Table, Text
from queuewright_studio.panels.findings.chart_card import FindingCard
from queuewright_studio.panels.findings.table_card import TableCard
from queuewright_studio.panels.findings.text_cards import ActionCard, TextCard
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.cards import style_sheet
from queuewright_studio.widgets.controls import dispose
from queuewright_studio.widgets.layouts import grid_layout

Card = TextCard | ActionCard | TableCard | FindingCard

_CARDS: dict[type, Callable[[], Card]] = {
    Text: TextCard,
    Action: ActionCard,
    Table: TableCard,
    Chart: FindingCard,
    HeatMap: FindingCard,
}
_MOST_IN_HALF_A_ROW = 48  # categories
_ROOM_FOR_TWO = 740


class FindingsView(QScrollArea):
    """`cards` has a widget for each part of `findings`."""

    watch_requested = Signal(object)  # a Trial
    action_requested = Signal(object)  # an Action

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.findings: Findings = []
        self.cards: list[Card] = []
        self._tallest_table = 0
        self._places: list[tuple[Card, int, int, int]] = []
        self.setAccessibleName("Results")
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._page = QWidget()
        self._grid = grid_layout(self._page, 10, margin=12)
        for column in (0, 1):
            self._grid.setColumnStretch(column, 1)
        self.setWidget(self._page)
        theme.changes.changed.connect(self._restyle)
        self._restyle()

    def show_findings(self, findings: Findings | None) -> None:
        """Parts that were there before keep their widgets, folds, sorting and selection."""
        parts = list(findings or [])
        self.cards = self._cards_for(parts)
        self.findings = parts
        self._fill()
        self._arrange()

    def mark_applied(self, is_applied: Callable[[Action], bool]) -> None:
        for card in self.cards:
            if isinstance(card, ActionCard):
                card.mark_applied(is_applied)

    def limit_tables(self, height: int) -> None:
        """Tables scroll by themselves beyond this many pixels, however many rows they have."""
        if height != self._tallest_table:
            self._tallest_table = height
            self._fill()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()
        super().resizeEvent(event)

    def _fill(self) -> None:
        for card, part in zip(self.cards, self.findings, strict=True):
            if isinstance(card, TableCard):
                card.grid.tallest = self._tallest_table
            show: Callable[[Any], None] = card.show_part
            show(part)

    def _cards_for(self, parts: Findings) -> list[Card]:
        spare = list(zip(self.findings, self.cards, strict=True))
        found: dict[int, Card] = {}
        # A title may hold a count that grows, so any card of the same kind is the second choice.
        for key in (_name, _kind):
            for place, part in enumerate(parts):
                same = (at for at, (old, _) in enumerate(spare) if key(old) == key(part))
                if place not in found and (at := next(same, None)) is not None:
                    found[place] = spare.pop(at)[1]
        for _, card in spare:
            dispose(card)
        return [found.get(place) or self._make(part) for place, part in enumerate(parts)]

    def _make(self, part: Part) -> Card:
        card = _CARDS[type(part)]()
        card.setParent(self._page)
        if isinstance(card, ActionCard):
            card.action_requested.connect(self.action_requested)
        elif not isinstance(card, TextCard):
            card.watch_requested.connect(self.watch_requested)
        return card

    def _arrange(self) -> None:
        places: list[tuple[Card, int, int, int]] = []
        row = 0
        pairs = zip(self.cards, self.findings, strict=False)
        for is_plot, run in groupby(pairs, lambda pair: _may_share_a_row(pair[1])):
            cards = [card for card, _ in run]
            across = 2 if is_plot and self.width() >= _ROOM_FOR_TWO else 1
            while cards:
                # Of an odd number, the first has a row to itself, as it usually matters most.
                count = 1 if len(cards) % 2 else across
                places += [(cards.pop(0), row, column, 2 // count) for column in range(count)]
                row += 1
        if places == self._places:
            return
        self._places = places
        while self._grid.takeAt(0):
            pass
        for each in range(max(row + 1, self._grid.rowCount())):
            self._grid.setRowStretch(each, int(each == row))
        for card, at, column, span in places:
            self._grid.addWidget(card, at, column, 1, span)
            card.show()
        stops = [
            widget
            for card in self.cards
            for widget in card.findChildren(QWidget)
            if widget.focusPolicy() & Qt.FocusPolicy.TabFocus
        ]
        for before, after in zip([self, *stops], stops, strict=False):
            QWidget.setTabOrder(before, after)

    def _restyle(self) -> None:
        t = theme.current()
        self._page.setStyleSheet(f"""{style_sheet(t)}
            QTableView {{ border: 0; border-radius: 0; }}
            QFrame[tone="verdict"] {{ background: {t.selection}; border-radius: 6px;
                border: 1px solid {blend(t.selection, t.accent, 0.45)}; }}
            QFrame[tone="warning"] {{ background: {blend(t.surface, t.warning, 0.1)};
                border-radius: 6px; border: 1px solid {blend(t.surface, t.warning, 0.45)}; }}
            QLabel[role="verdict"] {{ font-weight: 600;
                font-size: {max(self.font().pointSize(), 9) + 2}pt; }}
            QToolButton[role="fold"] {{ font-weight: 600; padding: 3px 0; }}
        """)
        self._fill()


def _kind(part: Part) -> object:
    return type(part), isinstance(part, Table) and (part.columns, part.is_folded)


def _may_share_a_row(part: Part) -> bool:
    if isinstance(part, Chart):
        return part.is_horizontal or len(part.categories) <= _MOST_IN_HALF_A_ROW
    return isinstance(part, HeatMap)


def _name(part: Part) -> object:
    if isinstance(part, Text):
        return Text, part.tone
    return type(part), part.label if isinstance(part, Action) else part.title
