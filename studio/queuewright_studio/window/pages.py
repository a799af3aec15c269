"""The pages that can fill the window, and the ways from one to another."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QStackedWidget

from queuewright.model.model import Model
from queuewright_studio.playback.player import Player
from queuewright_studio.window.editor import Editor
from queuewright_studio.window.files import Files
from queuewright_studio.window.start_page import StartPage


class Pages(QStackedWidget):
    def __init__(self, files: Files, player: Player) -> None:
        super().__init__()
        self._files = files
        self._player = player
        self.start = StartPage()
        self.editor = Editor(player.document, player)
        self.addWidget(self.start)
        self.addWidget(self.editor)
        self.start.new_wanted.connect(files.new)
        self.start.open_wanted.connect(files.choose_and_open)
        self.start.file_chosen.connect(files.open)
        self.start.example_chosen.connect(self.play_example)
        self.start.return_wanted.connect(self.show_editor)
        files.recent_changed.connect(self.start.list_recent)
        files.needs_model.connect(self.editor.inspector.commit)
        player.document.replaced.connect(self._show_opened)

    def show_start(self) -> None:
        self._player.pause()
        self.setCurrentWidget(self.start)

    def show_editor(self) -> None:
        self.setCurrentWidget(self.editor)
        self.start.return_button.show()
        self.editor.canvas.setFocus()

    def play_example(self, model: Model) -> None:
        if self._files.open_copy(model):
            self.editor.tabs.setCurrentWidget(self.editor.charts)
            self._player.run()

    def _show_opened(self) -> None:
        self.show_editor()
        # The canvas has its real size only once the page has been laid out.
        QTimer.singleShot(0, self.editor.canvas, self.editor.canvas.fit_to_view)
