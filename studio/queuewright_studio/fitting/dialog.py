"""From a data file to an expression: choose what to fit, compare the fits, use one."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from importlib.resources import files
from pathlib import Path

from PySide6.QtCore import QMargins, QMimeData, QSettings, QSize
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QFileDialog,
    QHBoxLayout,
    QSizePolicy,
    QStackedWidget,
    QWidget,
)

from queuewright import ordinary_files
from queuewright.errors import DataError
from queuewright.tables.notes import Question, note_of
from queuewright.tables.recipe import Recipe
from queuewright.tables.sample import Sample
from queuewright_studio.core.fit_origins import Origin
from queuewright_studio.fitting.analysis import Analysis, analyse_sample
from queuewright_studio.fitting.data_panel import DataPanel
from queuewright_studio.fitting.notice import NoticeCard
from queuewright_studio.fitting.offers import use_of
from queuewright_studio.fitting.options import with_controls
from queuewright_studio.fitting.outcome import FitOutcome, FitPurpose
from queuewright_studio.fitting.results import FitResults
from queuewright_studio.fitting.source import DataSource, in_order, partner
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.background import Background
from queuewright_studio.widgets.cards import style_sheet
from queuewright_studio.widgets.controls import Label, button, tooltip, use_form_style
from queuewright_studio.widgets.file_drops import accept_copy, dragged_file
from queuewright_studio.widgets.layouts import column, row

_SIZE = QSize(1280, 760)
_MARGINS = QMargins(20, 40, 20, 20)
_FOLDER_SETTING = "fitting/folder"
_FILE_SETTING = "fitting/file"
_FILE_TYPES = (
    "Tables (*.csv *.tsv *.txt *.dat *.dst *.xlsx *.xlsm *.xlsb *.xls *.ods);;All files (*)"
)
_INVITATION = (
    "Drop a spreadsheet, CSV or text file here, or paste cells from a spreadsheet.\n"
    "Durations, start and end times, time stamps and counts will all do."
)
_LONGEST_LIST = 20_000  # values that may be written into a model


def sample_path() -> Path:
    return Path(str(files("queuewright_resources") / "data" / "service_times.csv"))


def _last_file() -> Path | None:
    """One log often holds several of a model's times."""
    name = str(QSettings().value(_FILE_SETTING, ""))
    with suppress(DataError):
        if name:
            ordinary_files.examine(Path(name))
            return Path(name)
    return None


class FitDialog(QDialog):
    """Once accepted, `outcome` is what goes into the model, in its `time_unit`."""

    def __init__(
        self, parent: QWidget | None, time_unit: str, purpose: FitPurpose | None = None
    ) -> None:
        super().__init__(parent)
        self.outcome: FitOutcome | None = None
        self._time_unit, self._purpose = time_unit, purpose or FitPurpose()
        self._sample: Sample | None = None
        self._kept: Mapping[str, object] = {}  # the options of a fit whose file has gone
        self._background = Background(self)
        self.setWindowTitle(" – ".join(filter(None, ("Fit from data", self._purpose.title))))
        self.setAcceptDrops(True)

        self.file_name = Label("Fit a distribution to your data", wrap=False)
        self.file_name.setObjectName("file")
        self.file_name.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.open_button = button("&Choose a file…", self._choose_file)
        self.paste_button = button("&Paste", self._paste)
        self.paste_button.setToolTip("Fit cells that you have copied from a spreadsheet")
        self.data = DataPanel(self._background, time_unit, self._purpose)
        self.notice = NoticeCard()
        self.results = FitResults(self._purpose.takes_rates)
        self.remark = Label(role="warning")
        self.trace_button = button("Use the recorded values in &order", self._use_in_order)
        self.trace_button.setToolTip("Replay the values one after another, with no randomness")
        self.empirical_button = button("Use the &empirical distribution", self._use_empirical)
        self.empirical_button.setToolTip("Draw at random from the recorded values")
        self.fit_button = button("", self._use_fit)
        self.fit_button.setAccessibleName("Use the selected fit")
        self.use_button = button("", self._use_advice)
        self._lay_out()

        QShortcut(QKeySequence.StandardKey.Paste, self).activated.connect(self._paste)
        self._background.refused.connect(self._show_refusal)
        self.data.started.connect(self._start_again)
        self.data.sampled.connect(self._fit)
        self.results.changed.connect(self._update_buttons)
        self.results.candidates.entered.connect(self._use_fit)
        self.results.corrected.connect(self.data.change)
        self.results.offered.connect(self._use)
        use_form_style(self.data.options)
        theme.changes.changed.connect(self._restyle)
        self._restyle()
        self._clear()
        ways: list[tuple[str, Callable[[], None]]]
        ways = [("Try sample data", self._open_sample), ("No data? Estimate…", self._estimate)]
        if last := _last_file():
            ways.append((f"Open {last.name[:36]} again", partial(self.load, last)))
        self.notice.say(_INVITATION, answers=ways)
        self.resize(self.screen().availableSize().shrunkBy(_MARGINS).boundedTo(_SIZE))

    @property
    def busy(self) -> bool:
        """Whether a file is being read or a column fitted."""
        return self._background.busy

    def load(self, path: Path, options: Mapping[str, object] | None = None) -> None:
        """Read a file in the background and fit it, with a Recipe's fields if there are any."""
        self._open(DataSource(path.name, path.absolute()), options or {})

    def done(self, result: int) -> None:
        self._background.abandon()
        self.results.stop()
        super().done(result)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if dragged_file(event.mimeData()) or event.mimeData().hasText():
            accept_copy(event)

    def dropEvent(self, event: QDropEvent) -> None:
        accept_copy(event)
        self._receive(event.mimeData())

    def _lay_out(self) -> None:
        top = QHBoxLayout()
        top.addWidget(self.file_name, 1)
        top.addWidget(self.paste_button)
        top.addWidget(self.open_button)

        self._pages = QStackedWidget()
        self._pages.addWidget(self.notice)
        self._pages.addWidget(self.results)
        middle = row(self.data, self._pages, stretch=1, spacing=16)
        self.data.hide()

        bottom = QHBoxLayout()
        bottom.addWidget(button("Cancel", self.reject))
        bottom.addWidget(self.remark, 1)
        for use in (self.trace_button, self.empirical_button, self.fit_button, self.use_button):
            bottom.addWidget(use)

        column(self, 10, margin=(16, 12, 16, 12), parts=[top, middle, bottom], stretch=1)

    def _restyle(self) -> None:
        self.setStyleSheet(style_sheet(theme.current()))
        self.results.candidates.recolour()

    # Getting data

    def _choose_file(self, options: Mapping[str, object] | None = None) -> None:
        settings = QSettings()
        model = self._purpose.model_path
        folder = str(settings.value(_FOLDER_SETTING, model.parent if model else ""))
        name, _ = QFileDialog.getOpenFileName(self, "Choose a data file", folder, _FILE_TYPES)
        if name:
            settings.setValue(_FOLDER_SETTING, str(Path(name).parent))
            self.load(Path(name), options)

    def _paste(self) -> None:
        self._receive(QApplication.clipboard().mimeData())

    def _receive(self, data: QMimeData | None) -> None:
        if data and (path := dragged_file(data)):
            self.load(path)
        elif data and data.text().strip():
            self._open(DataSource("Pasted text", text=data.text()), {})
        else:
            self.remark.setText("There is no text to paste. Copy some cells first.")

    def _open_sample(self) -> None:
        text = sample_path().read_text(encoding="utf-8")
        self._open(DataSource("Sample service times (generated)", text=text), {})

    def _open(self, source: DataSource, options: Mapping[str, object]) -> None:
        self.file_name.setText(source.name)
        self._kept = options
        self.open_button.setFocus()  # or it would pass from the notice's buttons to Cancel
        try:
            self.data.open(source, Recipe.from_dict(options))
        except DataError as error:
            self.data.open(source, Recipe())
            self._kept = {}
            self.file_name.setText(f"{source.name}. Its saved options were not used: {error}")

    def _estimate(self) -> None:
        from queuewright_studio.fitting.expert import ExpertDialog

        dialog = ExpertDialog(self, self._time_unit if self._purpose.is_time else "")
        if dialog.exec():
            self.outcome = FitOutcome(dialog.expression)
            self.accept()
        dialog.deleteLater()

    # Showing where things stand

    def _clear(self) -> None:
        self._sample = None
        self.remark.clear()
        self.results.stop()
        self.results.show_analysis(None)
        self._pages.setCurrentWidget(self.notice)
        self._update_buttons()

    def _start_again(self, activity: str) -> None:
        self._clear()
        self.notice.wait(activity)

    def _show_refusal(self, error: Exception) -> None:
        path = self.data.source.path
        if self._kept and path and not self.data.loaded and str(error).startswith("There is no"):
            self.data.hide()
            text = f"{error}\nIf it has moved, find it, and it is read with the same options."
            find = partial(self._choose_file, self._kept)
            self.notice.say(text, "warning", [("Find the file…", find)])
        else:
            answers = [
                (
                    offer.label[:1].upper() + offer.label[1:],
                    partial(self.data.change, offer.changes),
                )
                for offer in note_of(error).offers
            ]
            role = "" if isinstance(error, Question) else "error"
            self.notice.say(with_controls(error), role, answers)

    def _fit(self, sample: Sample) -> None:
        self._sample = sample
        self._update_buttons()
        self.notice.wait(f"Fitting {len(sample.values):,} values…")
        self._background.start(
            partial(analyse_sample, sample, self._purpose.takes_rates), self._show_analysis
        )

    def _show_analysis(self, analysis: Analysis) -> None:
        loaded, recipe = self.data.loaded, self.data.recipe
        if loaded is None or self._sample is None:
            return
        sample_has_rows = recipe.counts is None and not recipe.pool
        used = {loaded.index(name) for name in (recipe.column, recipe.minus, recipe.censored)}
        others = {
            loaded.label(index): index
            for index in loaded.of_kind("number", "duration")
            if index not in used and index in loaded.measured and sample_has_rows
        }
        self.results.set_partners(list(others), partial(partner, loaded, recipe, others))
        self.results.show_analysis(analysis, self.data.unit_of(self._sample) or "value")
        self._pages.setCurrentWidget(self.results)

    def _update_buttons(self) -> None:
        """The default button is always for the verdict, and no other repeats it."""
        analysis, advice = self.results.analysis, self.results.advice
        fit = self.results.candidates.selected()
        selected = use_of(analysis, fit) if analysis and fit else None
        self.use_button.setText(f"&{advice.text}" if advice else "&Use what is advised")
        self.use_button.setToolTip(tooltip(advice.tip) if advice else "")
        self.use_button.setEnabled(advice is not None)
        self.fit_button.setText(selected.text if selected else "")
        self.fit_button.setVisible(selected not in (None, advice))
        self.empirical_button.setEnabled(analysis is not None)
        self.empirical_button.setHidden(analysis is not None and advice == use_of(analysis, None))
        self.trace_button.setEnabled(self._sample is not None and self._sample.is_ordered)
        (self.use_button if analysis else self.open_button).setDefault(True)

    # Answering

    def _use_advice(self) -> None:
        if self.results.advice:
            self._use(self.results.advice.value)

    def _use_fit(self) -> None:
        if fit := self.results.candidates.selected():
            self._use(fit.expression)

    def _use_empirical(self) -> None:
        if self.results.analysis:
            self._use(self.results.analysis.empirical)

    def _use_in_order(self) -> None:
        source, sample = self.data.source, self._sample
        if sample and source.path is None and len(sample.values) > _LONGEST_LIST:
            self.remark.setText(
                "That is too many values to write into a model. Save them to a file."
            )
        elif sample:
            self._use(in_order(source, self.data.recipe, sample, self._purpose.model_path))

    def _use(self, value: str | Mapping[str, object]) -> None:
        path = self.data.source.path
        if path:
            QSettings().setValue(_FILE_SETTING, str(path))
        self.outcome = FitOutcome(value, Origin(path, self.data.recipe.to_dict()) if path else None)
        self.accept()
