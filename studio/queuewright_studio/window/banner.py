"""A message that floats over the top of the canvas, so that nothing shifts under the mouse."""

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QFrame

from queuewright.errors import Problem
from queuewright_studio.widgets.controls import Label, button, set_role
from queuewright_studio.widgets.layouts import row

_NOTICE_MS = 5000
_LONGEST_TEXT = 400  # the list of problems has all of it


class Banner(QFrame):
    accepted = Signal()  # the offer
    followed = Signal(object)  # the Problem that the user wants to see

    def __init__(self) -> None:
        super().__init__()
        self.label = Label()
        self.show_button = button("Show me", self._follow)
        self.offer_button = button("", self.accepted.emit)
        close = button("Close", self.hide, "link")
        buttons = self.show_button, self.offer_button, close
        row(self.label, *buttons, owner=self, spacing=6, margin=(14, 6, 8, 6))
        self._problem: Problem | None = None
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self.hide)
        self.hide()

    def notify(self, text: str) -> None:
        """Say something for a few seconds."""
        self._say(text, None)
        self._timer.start(_NOTICE_MS)

    def offer(self, text: str, action: str) -> None:
        """Show a button until the banner is closed or withdrawn."""
        self._say(text, None)
        self._timer.stop()
        self.offer_button.setText(action)
        self.offer_button.show()

    def alarm(self, lead: str, problem: Problem) -> None:
        """Show a problem until the banner is closed or withdrawn."""
        self._say(f"{lead} {problem}", problem)
        self._timer.stop()

    def hide_if_fixed(self, problems: list[Problem]) -> None:
        if self._problem is not None and self._problem not in problems:
            self.hide()

    def _say(self, text: str, problem: Problem | None) -> None:
        self._problem = problem
        self.label.setText(text if len(text) <= _LONGEST_TEXT else f"{text[:_LONGEST_TEXT]}…")
        self.show_button.setVisible(problem is not None)
        self.offer_button.hide()
        set_role(self, "alarm" if problem else "banner")
        self.show()
        self.raise_()

    def _follow(self) -> None:
        self.followed.emit(self._problem)
