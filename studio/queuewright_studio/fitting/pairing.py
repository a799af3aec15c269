"""Another column against this one, and the pair of draws that keeps their correlation."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from queuewright.charts.description import Chart
from queuewright.errors import DataError
from queuewright.fitting.api import with_contenders_tested
from queuewright.fitting.charts import row_by_row
from queuewright.fitting.dependence import check_pairable, correlated_pair, paired_values
from queuewright.fitting.ranking import rank
from queuewright.fitting.verdict import marginal_of, verdict
from queuewright.kernel.vectors import Floats
from queuewright.tables.sample import Sample
from queuewright_studio.plots.card import ChartCard
from queuewright_studio.widgets.background import Background
from queuewright_studio.widgets.controls import Label

Getter = Callable[[str], Sample]

_MOST_PAIRS = 20_000


@dataclass(frozen=True)
class _Partner:
    """The values of the rows that have both, and a draw for the other column."""

    name: str
    own: Floats
    other: Floats
    marginal: str


def _find(sample: Sample, getter: Getter, name: str) -> _Partner:
    check_pairable(sample)
    partner = getter(name)
    own, other = paired_values(sample, partner)
    every = len(own) // _MOST_PAIRS + 1
    ranking = with_contenders_tested(rank(partner))
    marginal = marginal_of(ranking, verdict(ranking).fit)
    return _Partner(partner.column, own[::every], other[::every], marginal)


class CorrelationPage(QWidget):
    """Reads a partner only while it is on show. `offered` carries this column's draw."""

    offered = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._getter: Getter | None = None
        self._sample: Sample | None = None
        self._marginal = ""
        self._partner: _Partner | None = None
        self._draws = "", ""
        self._is_stale = True
        self._background = Background(self)
        self._background.failed.connect(self._say)
        self.scatter = ChartCard()
        self.column = QComboBox()
        self.column.setAccessibleName("The other column")
        self.column.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.column.currentIndexChanged.connect(self._forget)
        self.finding = Label()
        self.finding.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.use_button = QPushButton("Use the correlated draw", autoDefault=False)
        self.use_button.setToolTip("Draw from the selected fit, in step with the other column")
        self.use_button.clicked.connect(self._use)
        self.copy_button = QPushButton("Copy the other column's draw", autoDefault=False)
        self.copy_button.setToolTip(
            "What is advised for it, to paste into the field for that column"
        )
        self.copy_button.clicked.connect(self._copy)
        side = QVBoxLayout()
        side.setSpacing(6)
        side.addWidget(self.column)
        side.addWidget(self.finding, 1)
        side.addWidget(self.copy_button)
        side.addWidget(self.use_button)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(10)
        layout.addWidget(self.scatter, 3)
        layout.addLayout(side, 2)

    @property
    def busy(self) -> bool:
        return self._background.busy

    def set_partners(self, names: Sequence[str], getter: Getter) -> None:
        self._getter = getter
        chosen = self.column.currentText()
        self.column.blockSignals(True)
        self.column.clear()
        self.column.addItems(list(names))
        self.column.setCurrentIndex(names.index(chosen) if chosen in names else 0)
        self.column.blockSignals(False)
        self._forget()

    def draw(self, sample: Sample, marginal: str) -> None:
        """`marginal` is the draw for the sample itself."""
        if sample is not self._sample:
            self.stop()
        self._sample, self._marginal = sample, marginal
        if self._is_stale:
            self._load()
        elif self._partner:
            self._show(self._partner)

    def stop(self) -> None:
        self._background.abandon()
        self._partner, self._is_stale = None, True

    def _forget(self) -> None:
        self.stop()
        if self.isVisible():
            self._load()

    def _load(self) -> None:
        if self._sample and self._getter and self.column.count():
            self._is_stale = False
            self._say("Reading…")
            work = partial(_find, self._sample, self._getter, self.column.currentText())
            self._background.start(work, self._show)

    def _show(self, partner: _Partner) -> None:
        assert self._sample is not None
        self._partner, own = partner, self._sample.column
        # The same name from either side, so that each column can be fitted in its own field.
        name = "_".join(sorted((own, partner.name)))
        try:
            pair = correlated_pair(
                partner.own, partner.other, (self._marginal, partner.marginal), name
            )
        except DataError as error:
            self._say(str(error))
            return
        self._draws = pair.first, pair.second
        way = "rise together" if pair.rho > 0 else "move in opposite ways"
        self._say(
            f"The two {way} (correlation {pair.rho:.2f}). To keep that, this field and the "
            "other column's both need a correlated draw."
            if pair.is_clear
            else f"No clear link (correlation {pair.rho:.2f}). Independent draws will do.",
            can_use=True,
        )
        self.scatter.show_chart(row_by_row(partner.own, partner.other, own, partner.name))

    def _say(self, text: str, can_use: bool = False) -> None:
        self.finding.setText(text)
        self.scatter.show_chart(Chart("Row by row", "", "", []))
        self.use_button.setEnabled(can_use)
        self.copy_button.setEnabled(can_use)

    def _use(self) -> None:
        self.offered.emit(self._draws[0])

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(self._draws[1])
        self.finding.setText("Copied. Paste it into the field for the other column.")
