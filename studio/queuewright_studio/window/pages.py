"""The pages that can fill the window, and the ways from one to another."""

from functools import cached_property
from pathlib import Path

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QStackedWidget

from queuewright.errors import Problem
from queuewright.experiments.trials import Trial
from queuewright.model.model import Model
from queuewright_studio.core.player import Player
from queuewright_studio.forms.drafts import finish_drafts
from queuewright_studio.window.editor_page import EditorPage
from queuewright_studio.window.files import Files
from queuewright_studio.window.start_page import StartPage
from queuewright_studio.workspaces.experiments.runner import ExperimentRunner
from queuewright_studio.workspaces.experiments.workspace import ExperimentWorkspace


class Pages(QStackedWidget):
    said = Signal(str)  # for the status bar

    def __init__(self, files: Files, player: Player) -> None:
        super().__init__()
        self._files = files
        self._player = player
        self.start = StartPage(files)
        self.editor = EditorPage(player.document, player)
        self.runner = ExperimentRunner(player.document, self)
        self.addWidget(self.start)
        self.addWidget(self.editor)
        self.start.gallery.chosen.connect(self.play_example)
        self.start.return_wanted.connect(self.show_editor)
        files.needs_model.connect(self.commit)
        files.needs_results.connect(self.runner.cancel)
        self.editor.trial_banner.results_wanted.connect(self.show_experiments)
        player.document.replaced.connect(self._show_opened)
        player.document.experiment_revealed.connect(self._reveal)

    @cached_property
    def workspace(self) -> ExperimentWorkspace:
        """Made when it is first wanted, since the methods take a while to load."""
        workspace = ExperimentWorkspace(self._player.document, self.runner)
        workspace.watch_wanted.connect(self._watch)
        workspace.said.connect(self.said)
        self.addWidget(workspace)
        return workspace

    @property
    def shows_experiments(self) -> bool:
        return isinstance(self.currentWidget(), ExperimentWorkspace)

    def commit(self) -> None:
        """Write any half-typed field into the document."""
        finish_drafts(self)

    def say_saved(self, path: Path | None) -> None:
        """None stands for an export that the user gave up."""
        if path:
            self.said.emit(f"Saved as {path}.")

    def show_experiments(self) -> None:
        self.commit()
        self._player.pause()
        self.setCurrentWidget(self.workspace)
        self.workspace.list.names.setFocus()
        self.said.emit("")

    def show_start(self) -> None:
        self._player.pause()
        self.setCurrentWidget(self.start)
        self.start.setFocus()

    def show_editor(self) -> None:
        self.commit()
        self.setCurrentWidget(self.editor)
        self.start.return_button.show()
        self.editor.canvas.setFocus()

    def play_example(self, model: Model) -> None:
        if self._files.open_copy(model):
            self.editor.tabs.setCurrentWidget(self.editor.charts)
            self._player.run()

    def _reveal(self, problem: Problem) -> None:
        self.show_experiments()
        self.workspace.reveal(problem)

    def _watch(self, trial: Trial, experiment: str, is_stale: bool) -> None:
        self._player.watch(trial)
        self.editor.trial_banner.introduce(experiment, is_stale)
        self._show_opened()
        self._player.run()

    def _show_opened(self) -> None:
        self.show_editor()
        # The canvas has its real size only once the page has been laid out.
        QTimer.singleShot(0, self.editor.canvas, self.editor.canvas.fit_to_view)
