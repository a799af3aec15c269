"""The page on which a new experiment is chosen, by the question that it answers."""

from collections import Counter
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QPushButton, QSizePolicy, QWidget

from queuewright.experiments.method import MethodSpec
from queuewright.experiments.methods import declarations
from queuewright_studio.widgets.controls import Label, button
from queuewright_studio.widgets.layouts import SPACE, column, grid_layout, scroller


class Questions(QWidget):
    chosen = Signal(object)  # a Declaration

    def __init__(self) -> None:
        super().__init__()
        layout = column(spacing=12, margin=20, parts=[Label("What do you want to know?", "title")])
        self.cards: dict[str, QPushButton] = {}
        asked = Counter(one.question for one in declarations().values())
        groups: dict[str, list[MethodSpec]] = {}
        for one in declarations().values():
            groups.setdefault(one.question if asked[one.question] > 1 else "", []).append(one)
        for shared, members in groups.items():
            if shared:
                layout.addWidget(Label(shared, "heading"))
            grid, width = grid_layout(spacing=10), 3 if len(members) % 3 == 0 else 4
            layout.addLayout(grid)
            for index, one in enumerate(members):
                heading = one.label if shared else one.question
                grid.addWidget(self._card(one, heading), *divmod(index, width))
                grid.setColumnStretch(index % width, 1)
        layout.addStretch(1)
        column(self).addWidget(scroller(layout))

    def _card(self, one: MethodSpec, heading: str) -> QPushButton:
        card = self.cards[one.type] = button("", partial(self.chosen.emit, one), "card")
        card.setAccessibleName(heading)
        card.setAccessibleDescription(one.help)
        card.setCursor(Qt.CursorShape.PointingHandCursor)
        card.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        words = Label(heading, "heading"), Label(one.help, "muted")
        column(card, 4, margin=12, parts=[*words, SPACE])
        return card
