"""With no data: a distribution from an expert's low, likely and high values."""

import numpy as np
from PySide6.QtWidgets import (
    QDialog,
    QGridLayout,
    QHBoxLayout,
    QHeaderView,
    QLineEdit,
    QPushButton,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from queuewright.errors import DataError
from queuewright.fitting import charts
from queuewright.fitting.expert import FAMILIES, Opinion, opinion
from queuewright.kernel.time_units import SECONDS
from queuewright_studio.fitting.candidates import family_title, swatch
from queuewright_studio.plots.card import ChartCard
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.cards import style_sheet
from queuewright_studio.widgets.controls import Label, button, set_role

_QUESTIONS = {"&Low": "the least it can be", "L&ikely": "most often", "&High": "the most it can be"}
_INVITATION = "Type the three values to see the distributions that they give."


class ExpertDialog(QDialog):
    """Once accepted, `expression` is the text for the field. An empty `time_unit` means none."""

    def __init__(self, parent: QWidget | None, time_unit: str) -> None:
        super().__init__(parent)
        self.expression = ""
        self._unit = f"{time_unit}s" if time_unit in SECONDS else time_unit
        self._opinions: dict[str, Opinion] = {}
        self._faults: dict[str, str] = {}
        self.setWindowTitle("Estimate without data")
        self.fields = self.low, self.likely, self.high = QLineEdit(), QLineEdit(), QLineEdit()
        self.densities = ChartCard("Each dashed line marks a mean.")
        self.families = QTreeWidget()
        self.families.setRootIsDecorated(False)
        self.families.setAllColumnsShowFocus(True)
        self.families.setAccessibleName("Families")
        self.families.setHeaderLabels(["Family", "Expression", "Mean", "9 in 10 lie in"])
        self._items = [QTreeWidgetItem(self.families, [family_title(name)]) for name in FAMILIES]
        self.families.setCurrentItem(self._items[0])
        self.message = Label()
        self.use_button = QPushButton(default=True)
        self._lay_out()
        for field in self.fields:
            field.textChanged.connect(self._read)
        self.families.currentItemChanged.connect(self._show)
        self.use_button.clicked.connect(self._use)
        theme.changes.changed.connect(self._restyle)
        self._restyle()
        self.resize(680, 560)

    def _lay_out(self) -> None:
        values = QGridLayout()
        values.setVerticalSpacing(4)
        for column, (name, field) in enumerate(zip(_QUESTIONS, self.fields, strict=True)):
            caption = Label(f"{name} ({self._unit})" if self._unit else name, wrap=False)
            caption.setBuddy(field)
            field.setPlaceholderText(_QUESTIONS[name])
            values.addWidget(caption, 0, column)
            values.addWidget(field, 1, column)
        header = self.families.header()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        self.families.setFixedHeight(4 * (self.fontMetrics().height() + 10) + 4)
        cancel = button("Cancel", self.reject)
        buttons = QHBoxLayout()
        buttons.addWidget(cancel)
        buttons.addStretch()
        buttons.addWidget(self.use_button)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(16, 14, 16, 14)
        layout.setSpacing(10)
        layout.addLayout(values)
        layout.addWidget(self.densities, 1)
        layout.addWidget(self.families)
        layout.addWidget(self.message)
        layout.addLayout(buttons)

    def _restyle(self) -> None:
        self.setStyleSheet(style_sheet(theme.current()))
        self._show()

    def _read(self) -> None:
        self._opinions, self._faults = {}, {}
        texts = [field.text().strip() for field in self.fields]
        for family in FAMILIES if all(texts) else ():
            try:
                self._opinions[family] = opinion(family, *map(_number, texts))
            except DataError as error:
                self._faults[family] = str(error)
        self._show()

    def _family(self) -> str:
        return FAMILIES[max(self.families.currentIndex().row(), 0)]

    def _show(self) -> None:
        family = self._family()
        chosen, fault = self._opinions.get(family), self._faults.get(family)
        self.message.setText(chosen.meaning if chosen else fault or _INVITATION)
        set_role(self.message, "error" if fault else "muted")
        self.use_button.setText(f"&Use the {family_title(family)} distribution")
        self.use_button.setEnabled(chosen is not None)
        shapes = {}
        for colour, (name, item) in enumerate(zip(FAMILIES, self._items, strict=True)):
            item.setIcon(0, swatch(colour))
            for column, text in enumerate(_figures(self._opinions.get(name)), 1):
                item.setText(column, text)
            if name in self._opinions:
                shapes[colour] = self._opinions[name].distribution
        given = [_number(field.text()) for field in self.fields] if shapes else []
        unit = self._unit or "value"
        self.densities.show_chart(charts.opinions(shapes, FAMILIES.index(family), given, unit))

    def _use(self) -> None:
        if chosen := self._opinions.get(self._family()):
            self.expression = chosen.expression
            self.accept()


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise DataError(f'"{text[:20]}" is not a number. Write one like 2.5.') from None


def _figures(given: Opinion | None) -> list[str]:
    if given is None:
        return ["", "", ""]
    low, high = given.distribution.inverse(np.array([0.05, 0.95]))
    return [given.expression, f"{given.distribution.expectation():.4g}", f"{low:.4g} to {high:.4g}"]
