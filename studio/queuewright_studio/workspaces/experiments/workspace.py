"""The page of experiments: their list, one's results and its form, wired together."""

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QSplitter, QStackedWidget

from queuewright.errors import Problem
from queuewright.experiments.findings import Action
from queuewright.experiments.trials import Trial
from queuewright.model.model import Model
from queuewright_studio.core.document import Document
from queuewright_studio.forms.drafts import finish_drafts
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.controls import dispose, use_form_style
from queuewright_studio.widgets.layouts import column, scroller, split
from queuewright_studio.workspaces.experiments import edits
from queuewright_studio.workspaces.experiments.experiment_list import ExperimentList
from queuewright_studio.workspaces.experiments.form import ExperimentForm, declaration_of
from queuewright_studio.workspaces.experiments.questions import Questions
from queuewright_studio.workspaces.experiments.results import ResultsPane
from queuewright_studio.workspaces.experiments.runner import ExperimentRunner


class ExperimentWorkspace(QSplitter):
    watch_wanted = Signal(object, str, bool)  # a Trial, its experiment, and whether that is stale
    said = Signal(str)

    def __init__(self, document: Document, runner: ExperimentRunner) -> None:
        super().__init__()
        self._document, self._runner = document, runner
        self.current: str | None = None
        self.form: ExperimentForm | None = None
        self.list = ExperimentList(document)
        self.questions = Questions()
        self.results = ResultsPane(document, runner)
        self._middle, self._forms = QStackedWidget(), column()
        self._middle.addWidget(self.questions)
        self._middle.addWidget(self.results)
        self._side = scroller(self._forms)
        self._side.setMinimumWidth(300)
        split(self, [self.list, self._middle, self._side], [210, 810, 340])
        self.setStretchFactor(1, 1)

        self.list.chosen.connect(self.choose)
        self.list.rename_wanted.connect(self._start_renaming)
        self.questions.chosen.connect(self.list.add)
        self.questions.chosen.connect(self._start_filling)
        self.results.run.clicked.connect(self.run_or_cancel)
        self.results.report.clicked.connect(self._report_this)
        self.results.view.watch_requested.connect(self._watch)
        self.results.view.action_requested.connect(self._apply)
        runner.changed.connect(self._show_results)
        document.records_changed.connect(self._show_results)
        document.changed.connect(self._follow_edit)
        document.replaced.connect(self._choose_first)
        document.experiment_renamed.connect(self._follow_rename)
        theme.changes.changed.connect(self._show_results)
        use_form_style(self.list)
        use_form_style(self._side)
        self._choose_first()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()

    def choose(self, name: str | None) -> None:
        """Show an experiment, or with None the questions from which a new one is made."""
        finish_drafts(self)
        self.current = name
        self._refresh()

    def run_or_cancel(self) -> None:
        finish_drafts(self)
        if self.results.session:
            self._runner.cancel()
        elif self.form and self.form.problems:
            self._go_to(self.form.problems[0])
        elif self.form and not self._runner.session:
            self._runner.start(self.form.name)

    def reveal(self, problem: Problem) -> None:
        """Show the experiment that has this problem, with the focus on its field."""
        names = self._document.model.section(edits.SECTION)
        owners = [name for name in names if f"{problem.key}.".startswith(f"{name}.")]
        if owners:
            self.choose(max(owners, key=len))
            self._go_to(replace(problem, is_error=True))

    def _go_to(self, problem: Problem) -> None:
        if self.form and (field := self.form.unfold(problem)):
            self._side.ensureWidgetVisible(field)
            field.setFocus()

    def _report_this(self) -> None:
        from queuewright_studio.workspaces.experiments.export import export_dialog

        finish_drafts(self)
        record = self._document.records[str(self.current)]
        if path := export_dialog(self, self._document.model, [record]):
            self.said.emit(f"Saved as {path}.")

    def _choose_first(self) -> None:
        self._drop_form()
        self.choose(next(iter(self._document.model.section(edits.SECTION)), None))

    def _follow_edit(self, before: Model) -> None:
        old, new = before.section(edits.SECTION), self._document.model.section(edits.SECTION)
        touched = [name for name in new if new[name] != old.get(name)]
        if len(touched) == 1:  # what an undo changes must be seen
            self.current = touched[0]
        elif self.current is not None and self.current not in new:
            self.current = next(reversed(list(new)), None)
        if self.form and self.form.name != self.current:
            self._drop_form()
        self._refresh()

    def _follow_rename(self, old: str, new: str) -> None:
        if self.form and self.form.name == old:
            self.current = self.form.place.step = new

    def _drop_form(self) -> None:
        form, self.form = self.form, None
        if form:
            dispose(form)

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        form, name, model = self.form, self.current, self._document.model
        if form and (form.name != name or form.declaration is not declaration_of(model, form.name)):
            self._drop_form()
        if name is not None and not self.form:
            self.form = ExperimentForm(self._document, name)
            self._forms.addWidget(self.form)
        if self.form:
            self.form.refresh()
        self._side.setVisible(self.form is not None)
        self._middle.setCurrentWidget(self.results if self.form else self.questions)
        self._show_results()

    def _show_results(self) -> None:
        if self.isVisible():
            self.list.refresh(self.current, self._runner.name if self._runner.session else None)
            if self.form:
                self.results.refresh(self.form.name, self.form.problems, self.form.varies_nothing)

    def _start_filling(self) -> None:
        if self.form and self.form.problems:
            self._go_to(self.form.problems[0])
        else:
            self.results.run.setFocus()

    def _start_renaming(self) -> None:
        if self.form:
            self.form.title.setFocus()
            self.form.title.selectAll()

    def _watch(self, trial: Trial) -> None:
        finish_drafts(self)
        session, model = self.results.session, self._document.model
        is_stale = not session.model.behaves_like(model) if session else self.results.is_stale
        self.watch_wanted.emit(trial, self.current, is_stale)

    def _apply(self, action: Action) -> None:
        finish_drafts(self)
        self._document.edit(action.label, edits.applied(self._document.model, action))
        values = ", ".join(f"{name} = {value}" for name, value in action.values.items())
        self.said.emit(f"The model now has {values}. Undo takes that back.")
