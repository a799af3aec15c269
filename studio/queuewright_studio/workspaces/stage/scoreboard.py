"""A few statistics of two runs, next to each other."""

from functools import partial

from PySide6.QtWidgets import QFrame, QPushButton

from queuewright.formatting import format_number
from queuewright_studio.widgets.controls import Label, button
from queuewright_studio.widgets.drawing import RIGHT
from queuewright_studio.widgets.layouts import grid_layout
from queuewright_studio.workspaces.experiments.starters import key_statistics
from queuewright_studio.workspaces.experiments.statistic_picker import StatisticList
from queuewright_studio.workspaces.stage.paired_runs import PairedRuns
from queuewright_studio.workspaces.stage.screen import one_line

_ROWS = 4


def likely_statistics(pair: PairedRuns) -> list[str]:
    """Those that both sides have, the most important first."""
    first, second = (run.statistics() for run in pair.runs)
    names = [*key_statistics(pair.sides[0].model), "model.contents.mean", *first]
    return [name for name in dict.fromkeys(names) if name in first and name in second][:_ROWS]


class Scoreboard(QFrame):
    """A click on a statistic's name swaps it for another."""

    def __init__(self, pair: PairedRuns, names: list[str]) -> None:
        super().__init__()
        self.setProperty("role", "sheet")
        self.names = list(names or likely_statistics(pair))
        self.buttons: list[QPushButton] = []
        self.cells: list[list[Label]] = []
        self._pair = pair
        grid = grid_layout(self, (6, 0), margin=(20, 8, 24, 8))
        grid.addWidget(one_line(" So far", "muted"), 0, 0)
        for column, text in enumerate([*(side.name for side in pair.sides), "Difference"], 1):
            heading = one_line(text, "muted")
            heading.setAlignment(RIGHT)
            grid.addWidget(heading, 0, column)
        for row in range(len(self.names)):
            link = button("", partial(self._ask, row), "link")
            link.setAutoDefault(True)  # so that Enter presses it: Space runs and pauses
            link.setToolTip("Choose another statistic")
            link.setStyleSheet("font-size: 14pt; padding: 1px 4px")
            self.buttons.append(link)
            self.cells.append([one_line(role="heading") for _ in range(3)])
            grid.addWidget(link, row + 1, 0)
            for column, cell in enumerate(self.cells[row], 1):
                cell.setAlignment(RIGHT)
                grid.addWidget(cell, row + 1, column)
        for column in range(4):
            grid.setColumnStretch(column, 1)
        self.refresh()

    def refresh(self) -> None:
        found = [run.statistics() for run in self._pair.runs]
        for name, link, cells in zip(self.names, self.buttons, self.cells, strict=True):
            first, second = (side.get(name) for side in found)
            gap = None if first is None or second is None else second - first
            link.setText(name.replace("&", "&&"))
            cells[0].setText(format_number(first))
            cells[1].setText(format_number(second))
            cells[2].setText(("+" if gap and gap > 0 else "") + format_number(gap))

    def choose(self, row: int, name: str) -> None:
        self.names[row] = name
        self.refresh()

    def _ask(self, row: int) -> None:
        StatisticList(self.buttons[row], self._pair.sides[0].model, partial(self.choose, row))
