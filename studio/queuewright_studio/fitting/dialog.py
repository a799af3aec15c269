"""From a data file to an expression: choose a column, compare the fits, use one."""

from collections.abc import Callable
from functools import partial
from importlib.resources import files
from pathlib import Path

from PySide6.QtCore import QMargins, QSettings, QSize, Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QFileDialog,
    QFormLayout,
    QFrame,
    QHBoxLayout,
    QPushButton,
    QSizePolicy,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from queuewright.fitting.reading.table import Table, read_table
from queuewright.fitting.units import SECONDS, conversion, unit_in_name
from queuewright_studio import theme
from queuewright_studio.fitting.background import Background
from queuewright_studio.fitting.candidates import title
from queuewright_studio.fitting.look import label, style_sheet
from queuewright_studio.fitting.preview import Preview
from queuewright_studio.fitting.results import Analysis, Results, analyse
from queuewright_studio.style import set_role

_SIZE = QSize(1160, 680)
_MARGINS = QMargins(20, 40, 20, 20)
_FOLDER_SETTING = "fitting/folder"
_FILE_TYPES = "Tables (*.csv *.tsv *.txt *.dat *.dst);;All files (*)"
_INVITATION = (
    "Choose a CSV or text file with one recorded value on each row.\n"
    "Queuewright fits the usual distributions to it and ranks them."
)


def sample_path() -> Path:
    return Path(str(files("queuewright_resources") / "data" / "service_times.csv"))


class FitDialog(QDialog):
    """Once accepted, `expression` is the text for the field, in the model's `time_unit`."""

    def __init__(self, parent: QWidget | None, time_unit: str, path: Path | None = None) -> None:
        super().__init__(parent)
        self.expression = ""
        self._time_unit = time_unit
        self._table: Table | None = None
        self._unit_was_chosen = False
        self._background = Background(self)
        self._background.failed.connect(self._show_error)
        self.setWindowTitle("Fit from data")

        self.file_name = label("Fit a distribution to your data")
        self.file_name.setObjectName("file")
        self.file_name.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.open_button = _button("&Choose a file…", self._choose_file)
        self.sample_button = _button("Try &sample data", self._open_sample)
        self.sample_button.setToolTip("200 generated service times, in seconds")
        self.column = QComboBox()
        self.column.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.unit = QComboBox()
        if time_unit in SECONDS:
            for unit in SECONDS:
                self.unit.addItem(f"{unit}s", unit)
        self.unit.addItem("no unit of time", "")
        self.summary = label(role="muted", wrap=True)
        self.preview = Preview()
        self.results = Results()
        self.message = label(wrap=True)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.empirical_button = _button("Use the &empirical distribution", self._use_empirical)
        self.empirical_button.setToolTip("Draw from the recorded values themselves")
        self.use_button = _button("&Use this fit", self._use_fit)
        self._lay_out()

        self.column.currentIndexChanged.connect(self._column_changed)
        self.unit.currentIndexChanged.connect(self._unit_changed)
        self.preview.column_clicked.connect(self.column.setCurrentIndex)
        self.results.candidates.changed.connect(self._update_buttons)
        theme.changes.changed.connect(self._restyle)
        self._restyle()
        self._show_message(_INVITATION)
        self.resize(self.screen().availableSize().shrunkBy(_MARGINS).boundedTo(_SIZE))
        if path is not None:
            self.load(path)

    @property
    def busy(self) -> bool:
        """Whether a file is being read or a column fitted."""
        return self._background.busy

    def load(self, path: Path) -> None:
        """Read a file in the background, then fit its likeliest column."""
        self._table, self._unit_was_chosen = None, False
        self.file_name.setText(path.name)
        self.preview.show_table(None)
        self._data_panel.hide()
        self._show_message("Reading…")
        self._background.start(partial(read_table, path), self._show_table)

    def done(self, result: int) -> None:
        self._background.abandon()
        super().done(result)

    def _lay_out(self) -> None:
        top = QHBoxLayout()
        top.addWidget(self.file_name, 1)
        top.addWidget(self.sample_button)
        top.addWidget(self.open_button)

        form = QFormLayout()
        form.addRow("Co&lumn", self.column)
        form.addRow("&Values are in", self.unit)
        self._data_panel = QWidget()
        self._data_panel.setFixedWidth(self.fontMetrics().averageCharWidth() * 20 + 170)
        self._data_panel.hide()
        data = QVBoxLayout(self._data_panel)
        data.setContentsMargins(0, 0, 0, 0)
        data.addLayout(form)
        data.addWidget(self.preview, 1)
        data.addWidget(self.summary)

        self._notice = QFrame()
        self._notice.setObjectName("card")
        notice = QVBoxLayout(self._notice)
        notice.setContentsMargins(60, 20, 60, 20)
        notice.addWidget(self.message)
        self._pages = QStackedWidget()
        self._pages.addWidget(self._notice)
        self._pages.addWidget(self.results)
        middle = QHBoxLayout()
        middle.setSpacing(16)
        middle.addWidget(self._data_panel)
        middle.addWidget(self._pages, 1)

        bottom = QHBoxLayout()
        bottom.addWidget(_button("Cancel", self.reject))
        bottom.addStretch()
        bottom.addWidget(self.empirical_button)
        bottom.addWidget(self.use_button)

        layout = QVBoxLayout(self)
        layout.setContentsMargins(16, 14, 16, 14)
        layout.setSpacing(12)
        layout.addLayout(top)
        layout.addLayout(middle, 1)
        layout.addLayout(bottom)

    def _restyle(self) -> None:
        self.setStyleSheet(style_sheet(theme.current()))
        self.results.candidates.recolour()

    def _choose_file(self) -> None:
        settings = QSettings()
        folder = str(settings.value(_FOLDER_SETTING, ""))
        name, _ = QFileDialog.getOpenFileName(self, "Choose a data file", folder, _FILE_TYPES)
        if name:
            settings.setValue(_FOLDER_SETTING, str(Path(name).parent))
            self.load(Path(name))

    def _open_sample(self) -> None:
        self.load(sample_path())
        self.file_name.setText("Sample service times (generated)")

    def _show_table(self, table: Table) -> None:
        self._table = table
        self.preview.show_table(table)
        self._data_panel.show()
        self.column.blockSignals(True)
        self.column.clear()
        for index, name in enumerate(table.headers):
            repeated = name and table.headers.count(name) > 1
            self.column.addItem(f"{name} (column {index + 1})" if repeated else table.label(index))
        self.column.setCurrentIndex(table.likeliest_column())
        self.column.blockSignals(False)
        self._column_changed()

    def _column_changed(self) -> None:
        if self._table is None:
            return
        named = unit_in_name(self._table.headers[self.column.currentIndex()])
        if named or not self._unit_was_chosen:
            self.unit.blockSignals(True)
            self.unit.setCurrentIndex(max(self.unit.findData(named or self._time_unit), 0))
            self.unit.blockSignals(False)
        self._fit()

    def _unit_changed(self) -> None:
        self._unit_was_chosen = True
        self._fit()

    def _fit(self) -> None:
        if self._table is None:
            return
        index, unit = self.column.currentIndex(), self.unit.currentData()
        factor = conversion(unit, self._time_unit) if unit else 1.0
        self.preview.show_column(index, self._table.skipped)
        self._show_message("Fitting…")
        self._background.start(partial(analyse, self._table, index, factor), self._show_analysis)

    def _show_analysis(self, analysis: Analysis) -> None:
        ranking, recorded = analysis.ranking, self.unit.currentData()
        unit = f"{self._time_unit}s" if recorded else ""
        converted = f", converted to {unit}" if recorded not in ("", self._time_unit) else ""
        self.summary.setText(
            f"{len(analysis.ordered):,} values{converted}\n"
            f"Mean {ranking.mean:.4g}, sd {ranking.sd:.4g}\n"
            f"From {analysis.ordered[0]:.4g} to {analysis.ordered[-1]:.4g} {unit}"
        )
        self.preview.show_column(self.column.currentIndex(), ranking.sample.skipped)
        self.results.show_analysis(analysis, unit or "value")
        self._pages.setCurrentWidget(self.results)

    def _show_error(self, text: str) -> None:
        self._show_message(text, "error")

    def _show_message(self, text: str, role: str = "muted") -> None:
        self.message.setText(text)
        set_role(self.message, role)
        self.summary.setText("\n\n")  # Keeps its height, so that the preview does not jump.
        self.results.show_analysis(None)
        self._pages.setCurrentWidget(self._notice)

    def _update_buttons(self) -> None:
        fit = self.results.candidates.selected()
        self.use_button.setText(f"&Use the {title(fit)} fit" if fit else "&Use this fit")
        self.use_button.setEnabled(fit is not None)
        self.empirical_button.setEnabled(fit is not None)
        (self.use_button if fit else self.open_button).setDefault(True)

    def _use_fit(self) -> None:
        if fit := self.results.candidates.selected():
            self.expression = fit.expression
            self.accept()

    def _use_empirical(self) -> None:
        if self.results.analysis:
            self.expression = self.results.analysis.empirical
            self.accept()


def _button(text: str, action: Callable[[], None]) -> QPushButton:
    button = QPushButton(text)
    button.setAutoDefault(False)
    button.clicked.connect(action)
    return button
