"""Choosing one of a model's statistics from a list that narrows as one types."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QComboBox, QLineEdit, QListWidget, QListWidgetItem, QMenu, QWidget

from queuewright.kernel.cycle import in_period
from queuewright.model.building import Builder
from queuewright.model.model import Model
from queuewright.model.statistics import describe, kept_by_period
from queuewright.runtime.declaration import Measure
from queuewright.runtime.run import Run
from queuewright_studio.core.document import Document
from queuewright_studio.forms.drafts import finish_drafts
from queuewright_studio.widgets.controls import Choice, Label, tooltip
from queuewright_studio.widgets.layouts import column
from queuewright_studio.workspaces.experiments.starters import key_statistics

_SUMMARIES = {
    "mean": "The average.",
    "sd": "The standard deviation.",
    "min": "The least.",
    "max": "The greatest.",
    "count": "How many there were.",
    "total": "The sum.",
    "final": "At the end of the run.",
}


def meanings(model: Model) -> dict[str, str]:
    """Each statistic in words, the likeliest first."""
    found = dict.fromkeys(key_statistics(model), "")
    for info in describe(Builder(model).run):
        for summary in info.summaries:
            words = [info.statistic.help, _SUMMARIES.get(summary, "")]
            if summary[1:].isdecimal():
                words.append(f"The {summary[1:]}th percentile.")
            if info.statistic.is_time and summary != "count":
                words.append(f"In {model.time_unit}s.")
            if info.statistic.measure is Measure.RATIO:
                words.append("A share, from 0 to 1.")
            if info.name in model.outputs:
                words = [f"Your output: {model.outputs[info.name]}"[:140]]
            found[f"{info.name}.{summary}" if summary else info.name] = " ".join(
                filter(None, words)
            )
    return found


def in_periods(run: Run, names: Iterable[str], words: list[str]) -> dict[str, str]:
    """The statistics of the one period that the words name, as in "wait 09:00" or "period_9".

    Each is given with the name of its whole. There are too many to list them unasked.
    """
    labels = run.periods.cycle.labels() if run.periods else []
    for period, label in enumerate(labels):
        for naming in (label.casefold().split(), [f"period_{period}"]):
            if set(naming) <= set(words):
                rest = [word for word in words if word not in naming]
                return {
                    in_period(name.removesuffix(f".{kept[1]}"), period, kept[1]): name
                    for name in names
                    if all(word in name.casefold() for word in rest)
                    if (kept := kept_by_period(run, name))
                }
    return {}


class StatisticList(QMenu):
    """Pops up under `anchor`. The likeliest statistics come first."""

    def __init__(self, anchor: QWidget, model: Model, chosen: Callable[[str], object]) -> None:
        super().__init__(anchor)
        self._chosen = chosen
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._helps = meanings(model)
        self._run = Builder(model).run
        self._wholes: dict[str, str] = {}  # of the listed statistics of one period
        labels = self._run.periods.cycle.labels() if self._run.periods else []
        period = f" or “wait {labels[len(labels) * 3 // 8]}”" if labels else ""
        self.search = QLineEdit(placeholderText=f"Search, as in “wait mean”{period}")
        self.search.setAccessibleName("Search the statistics")
        self.names = QListWidget()
        self.names.setAccessibleName("Statistics")
        self.names.setMouseTracking(True)
        self.meaning = Label(role="muted")
        self.meaning.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.meaning.setFixedHeight(3 * self.fontMetrics().lineSpacing() + 2)
        self.names.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._nothing = Label(
            "No statistic has those words. “Add up a cost…” makes one from prices, and any other "
            "formula goes under Outputs in the model's form.",
            "muted",
        )
        column(self, margin=6, parts=[self.search, self._nothing, self.names, self.meaning])
        self.search.textChanged.connect(self._narrow)
        self.names.itemClicked.connect(self._choose)
        self.names.itemEntered.connect(self.names.setCurrentItem)
        self.names.currentTextChanged.connect(self._explain)
        self._narrow("")
        self.setFixedSize(max(anchor.width(), 300), 360)
        self.popup(anchor.mapToGlobal(QPoint(0, anchor.height())))
        self.search.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            if self.names.count():
                self._choose(self.names.currentItem())
        elif event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self.names.keyPressEvent(event)
        else:
            super().keyPressEvent(event)

    def _narrow(self, text: str) -> None:
        words = text.casefold().split()

        def has_words(within: str) -> bool:
            return all(word in within.casefold() for word in words)

        self._wholes = in_periods(self._run, self._helps, words)
        found = [*self._wholes, *(name for name in self._helps if has_words(name))]
        found = found or [name for name, help in self._helps.items() if has_words(name + help)]
        self.names.clear()
        for name in found:
            item = QListWidgetItem(name, self.names)
            item.setData(Qt.ItemDataRole.AccessibleDescriptionRole, self._help(name))
        self.names.setCurrentRow(0)
        self._nothing.setVisible(not found)

    def _help(self, name: str) -> str:
        help = self._helps.get(self._wholes.get(name, name), "")
        return f"In one period only. {help}" if name in self._wholes else help

    def _explain(self, name: str) -> None:
        self.meaning.setText(self._help(name))
        self.search.setAccessibleDescription(f"{name} {self.meaning.text()}".strip())

    def _choose(self, item: QListWidgetItem) -> None:
        name = item.text()
        self.close()
        self._chosen(name)


class StatisticChoice(Choice):
    def __init__(self, document: Document, chosen: Callable[[str], object]) -> None:
        super().__init__(chosen)
        self._document = document

    def show_name(self, name: str) -> None:
        self.offer([(name, name or "choose…")], name)
        self.setToolTip(tooltip(name))

    def showPopup(self) -> None:
        finish_drafts(self.window())
        QComboBox.hidePopup(self)
        StatisticList(self, self._document.model, self._chosen)
