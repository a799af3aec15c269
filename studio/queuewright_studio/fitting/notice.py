"""The card shown in place of the results: an invitation, progress, a refusal or a question."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QGridLayout, QProgressBar, QPushButton

from queuewright_studio.widgets.controls import Label, button, dispose, set_role
from queuewright_studio.widgets.layouts import column

_ACROSS = 3
_MOST_ANSWERS = 18


class NoticeCard(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("card")
        self.message = Label()
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.buttons: list[QPushButton] = []
        self._progress = QProgressBar(minimum=0, maximum=0, textVisible=False)
        self._progress.setFixedSize(180, 6)
        self._grid = QGridLayout()
        self._grid.setAlignment(Qt.AlignmentFlag.AlignCenter)
        layout = column(self, 14, margin=(60, 20, 60, 20))
        layout.addStretch()
        layout.addWidget(self.message)
        layout.addWidget(self._progress, 0, Qt.AlignmentFlag.AlignCenter)
        layout.addLayout(self._grid)
        layout.addStretch()

    def say(
        self, text: str, role: str = "muted", answers: Sequence[tuple[str, Callable[[], None]]] = ()
    ) -> None:
        self.message.setText(text)
        set_role(self.message, role)
        self._progress.hide()
        for old in self.buttons:
            dispose(old)
        self.buttons = [
            button(words[:50].replace("&", "&&"), action)
            for words, action in answers[:_MOST_ANSWERS]
        ]
        for index, new in enumerate(self.buttons):
            self._grid.addWidget(new, *divmod(index, _ACROSS))

    def wait(self, text: str) -> None:
        self.say(text)
        self._progress.show()
