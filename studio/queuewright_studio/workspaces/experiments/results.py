"""An experiment's results, under the button that runs it and a line on their status."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QProgressBar, QPushButton, QWidget

from queuewright.errors import Problem
from queuewright.experiments.findings import Findings
from queuewright.experiments.session import Session
from queuewright.experiments.storage import Record
from queuewright_studio.core.document import Document
from queuewright_studio.panels.findings.view import FindingsView
from queuewright_studio.widgets.controls import Label, set_role
from queuewright_studio.widgets.layouts import column, frame, row
from queuewright_studio.workspaces.experiments import edits
from queuewright_studio.workspaces.experiments.form import declaration_of
from queuewright_studio.workspaces.experiments.runner import ExperimentRunner

_STEPS = 1000
_STALE = (
    "Stale: the model or these settings have changed since this was run. "
    "Run it again to bring it up to date."
)
_FIRST_STEP = (
    "First choose what to vary. Press “Vary a parameter” on the right,\n"
    "and pick a number of the model, such as a station's servers."
)


class ResultsPane(QWidget):
    def __init__(self, document: Document, runner: ExperimentRunner) -> None:
        super().__init__()
        self._document, self._runner = document, runner
        self._name = ""
        self._shown: Findings | None = None
        self.is_stale = False
        self.run, self.report = QPushButton("Run"), QPushButton("Report…")
        self.run.setMinimumWidth(84)
        self.report.setToolTip("Save as HTML, PDF, Excel or CSV")
        self.status, self.notice = Label(role="muted"), Label()
        self.notice.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.progress = QProgressBar(maximum=_STEPS, textVisible=False)
        self.progress.setAccessibleName("Progress")
        self.progress.setFixedHeight(3)
        self._strip = frame("sheet")
        column(self._strip, margin=10).addWidget(self.notice)
        self.view, self.invitation = FindingsView(), Label(role="muted")
        self.invitation.setAlignment(Qt.AlignmentFlag.AlignCenter)
        head = row(self.run, self.status, self.report, stretch=1, spacing=12, margin=(14, 8, 14, 6))
        layout = column(self, 0, parts=[head, self.progress, self._strip, self.view], stretch=3)
        layout.addWidget(self.invitation, 1)
        runner.progressed.connect(self._show_progress)

    @property
    def session(self) -> Session | None:
        """If it is this experiment that is running."""
        return self._runner.session if self._runner.name == self._name else None

    def refresh(self, name: str, problems: list[Problem], varies_nothing: bool) -> None:
        if name != self._name:
            self._show(None)  # so that it starts from the top, at the verdict
        self._name = name
        document, runner, session = self._document, self._runner, self.session
        record = None if session else document.records.get(name)
        self.is_stale = bool(record and record.is_stale(document.model))
        mistake = next(iter(document.mistakes), None)
        error = runner.error if runner.name == name else ""
        error = error or (f"The model cannot run yet. {mistake}" if mistake and not session else "")
        self.notice.setText(error[:600] or (_STALE if self.is_stale else ""))
        set_role(self._strip, "alarm" if error else "sheet")
        set_role(self.notice, "" if error else "warning")
        self._strip.setVisible(bool(self.notice.text()))
        is_waiting = bool(runner.session and not session)
        self.run.setText("Cancel" if session else "Run")
        self.run.setToolTip("Stop, and keep what is finished" if session else "Run (F5)")
        self.run.setEnabled(not is_waiting)
        set_role(self.run, "" if session else "primary")
        self.report.setEnabled(record is not None)
        if is_waiting:
            self.status.setText(f"“{runner.name}” is running.")
        elif problems and varies_nothing:
            self.status.setText("Choose what to vary first.")
        elif problems:
            self.status.setText("Mend the settings on the right first.")
        else:
            self.status.setText(_about(record) if record else "")
        self._show_progress()
        self._show(runner.findings if session else record.findings if record else None)
        declaration = declaration_of(document.model, name)
        question = f"{declaration.question}\n\n" if declaration else ""
        step = (
            "Mend the settings on the right, and press Run."
            if problems
            else "Press Run to find out."
        )
        step = _FIRST_STEP if varies_nothing else step
        self.invitation.setText(question + ("" if session else step))
        self.view.mark_applied(partial(edits.is_applied, document.model))

    def _show(self, findings: Findings | None) -> None:
        if findings is not self._shown:
            self._shown = findings
            self.view.show_findings(findings)
            if not findings:
                self.view.verticalScrollBar().setValue(0)
        self.view.setVisible(bool(findings))
        self.invitation.setVisible(not findings)

    def _show_progress(self) -> None:
        if not (session := self.session):
            self.progress.setValue(0)
            return
        done, expected = session.finished_trials, session.expected_trials
        self.progress.setValue(min(_STEPS, _STEPS * done // max(expected, 1)))
        words = f"{done:,} of {expected:,} runs{time_left(session.seconds_left)}"
        self.status.setText(words if done else "Starting…")


def time_left(seconds: float | None) -> str:
    if seconds is None:
        return ""
    size, unit = (3600, "h") if seconds > 7200 else (60, "min") if seconds > 90 else (1, "s")
    return f", about {max(1, round(seconds / size)):,} {unit} left"


def _about(record: Record) -> str:
    runs = "1 run" if record.runs == 1 else f"{record.runs:,} runs"
    return f"{runs} with seed {record.seed}, {str(record.finished)[:16].replace('T', ' at ')}"
