"""The panel of statistics, with its filter and its Copy button."""

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtGui import QGuiApplication, QKeySequence
from PySide6.QtWidgets import QCheckBox, QHeaderView, QTableView

from queuewright.control.controller import Controller
from queuewright.model.building import Builder
from queuewright.model.entity_types import has_one_type
from queuewright.model.model import Model
from queuewright_studio.core.player import Player
from queuewright_studio.core.theory_cache import expected, solution_of
from queuewright_studio.core.wording import amount, moment
from queuewright_studio.panels.live import LivePanel
from queuewright_studio.panels.statistics.table import (
    THEORY_COLUMN,
    StatisticsTable,
    is_split,
    with_splits_under_wholes,
)
from queuewright_studio.widgets.command import Command
from queuewright_studio.widgets.controls import Label, button, filter_line, tooltip
from queuewright_studio.widgets.layouts import column, row
from queuewright_studio.widgets.tables import table_view

_MOST_CHANGES = 3  # named in the note; its tooltip has more


class StatisticsPanel(LivePanel):
    def __init__(self, player: Player) -> None:
        super().__init__(player, "Press Run to see every statistic of the model as it grows.")
        self._model: Model | None = None
        self._replications = 1
        self.filter = filter_line("Filter by name", "Filter statistics", 220, self.refresh)
        self.by_type = QCheckBox("By type")
        self.by_type.setToolTip("Show each statistic for each entity type too")
        self.by_type.setChecked(True)
        self.by_type.toggled.connect(self.refresh)
        self.remark = Label(role="muted")
        self.changes = Label(role="warning")
        self.changes.setContentsMargins(6, 2, 6, 0)
        self.copy_button = button("Copy", self.copy)
        self.copy_button.setToolTip("Copy the selected rows, or all, for a spreadsheet")
        self.table = StatisticsTable()
        self.view = self._make_view()
        tools = self.filter, self.by_type, self.remark, self.copy_button
        top = row(*tools, stretch=2, spacing=12, margin=(6, 0, 6, 0))
        column(self.body, 2, margin=(8, 6, 4, 0), parts=[top, self.changes, self.view])

    def _make_view(self) -> QTableView:
        view = table_view(self.table, "Statistics", padding=7)
        view.setAlternatingRowColors(True)
        view.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        header = view.horizontalHeader()
        header.setMinimumSectionSize(self.fontMetrics().horizontalAdvance("000,000,00"))
        header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Interactive)
        header.resizeSection(0, 220)
        header.setSectionResizeMode(THEORY_COLUMN, QHeaderView.ResizeMode.Interactive)
        width = self.fontMetrics().horizontalAdvance("≈ 0.000000  approx.")
        header.resizeSection(THEORY_COLUMN, width + 12)
        view.clicked.connect(self._go_to_peak)
        view.activated.connect(self._go_to_peak)
        Command(view, "Copy", self.copy, QKeySequence.StandardKey.Copy, is_local=True)
        view.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        return view

    def draw(self, controller: Controller) -> None:
        wanted = self.filter.text().casefold().split()
        quantities = controller.quantities()
        if controller.model is not self._model:
            self._follow_model(controller)
        shows_splits = self.by_type.isChecked() and not self.by_type.isHidden()
        rows = [
            info
            for info in with_splits_under_wholes(quantities)
            if (shows_splits or not is_split(info))
            and all(_matches(word, info.name, info.summaries) for word in wanted)
        ]
        unit = self.player.document.model.time_unit
        self.table.theory = expected(controller)
        self.table.reasons = solution_of(controller.model).reasons
        self.view.setColumnHidden(THEORY_COLUMN, not (self.table.theory or self.table.reasons))
        self._note_changes(controller)
        self.table.show(rows, controller.statistics(), unit)
        remark = _remark(controller, self._replications, unit)
        self.remark.setText(remark if rows else "No statistic has such a name.")

    def _follow_model(self, controller: Controller) -> None:
        self._model, quantities = controller.model, controller.quantities()
        self._replications = Builder(self._model).replications
        self.by_type.setVisible(any(map(is_split, quantities)) and not has_one_type(self._model))
        longest = max((info.name for info in quantities), key=len)
        width = self.fontMetrics().horizontalAdvance(longest) + 44
        self.view.horizontalHeader().resizeSection(0, min(max(width, 220), 320))

    def _note_changes(self, controller: Controller) -> None:
        notes = [
            f"{one.change.describe().rstrip('.')} (at {moment(one.time, controller.model.calendar)}"
            f"{', no longer possible' if one.fault else ''}"
            f"{', still to come' if index >= controller.timeline.present.applied else ''})"
            for index, one in enumerate(controller.timeline.changes)
        ]
        rest = f"; and {len(notes) - _MOST_CHANGES} more" if len(notes) > _MOST_CHANGES else ""
        self.changes.setText(f"Changed by hand: {'; '.join(notes[:_MOST_CHANGES])}{rest}.")
        self.changes.setToolTip(tooltip("\n".join(notes[:30])))
        self.changes.setVisible(bool(notes))

    def _go_to_peak(self, index: QModelIndex) -> None:
        controller, quantity = self.player.controller, self.table.peak_quantity(index)
        if controller and quantity and (time := controller.peak_time(quantity)) is not None:
            self.player.seek(time)

    def copy(self) -> None:
        selected = sorted(index.row() for index in self.view.selectionModel().selectedRows())
        text = self.table.as_text(selected or range(self.table.rowCount()))
        QGuiApplication.clipboard().setText(text)


def _matches(word: str, name: str, summaries: tuple[str, ...]) -> bool:
    return any(word in f"{name}.{summary}".casefold() for summary in summaries)


def _remark(controller: Controller, replications: int, unit: str) -> str:
    warmup = controller.run.warmup
    sentences = []
    if controller.now < warmup:
        restart = moment(warmup, controller.model.calendar)
        sentences.append(f"Warming up: statistics restart at {restart}.")
    elif warmup and controller.model.calendar.is_shown:
        sentences.append(
            f"Counted from {moment(warmup, controller.model.calendar)}, after the warm-up."
        )
    elif warmup:
        sentences.append(f"Counted after a warm-up of {amount(warmup, unit)}.")
    if replications > 1:
        sentences.append(
            f"This is replication 1 of {replications:,}. "
            "For intervals over them all, go to Experiments."
        )
    return " ".join(sentences)
