"""The cards of findings that hold a sentence or a button."""

from collections.abc import Callable

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QLabel, QSizePolicy, QWidget

from queuewright.experiments.findings import Action, Text
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.controls import (
    Label,
    button,
    button_text,
    restyle,
    set_role,
    tooltip,
)
from queuewright_studio.widgets.icons import symbol_icon
from queuewright_studio.widgets.layouts import row

_SYMBOLS = {"verdict": "arrow-right-circle", "note": "information-outline", "warning": "alert"}


class TextCard(QFrame):
    """Each tone has a symbol as well as a colour."""

    def __init__(self) -> None:
        super().__init__()
        self.symbol = QLabel()
        self.words = Label()
        self.words.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._look: object = None
        self._row = row(self.symbol, self.words, owner=self, stretch=1, spacing=9)
        self._row.setAlignment(self.symbol, Qt.AlignmentFlag.AlignTop)

    def show_part(self, text: Text) -> None:
        self.words.setText(text.text)
        colours, tone = theme.current(), text.tone
        if self._look == (colours, tone):
            return
        self._look = colours, tone
        restyle(self, "tone", tone)
        set_role(self.words, {"verdict": "verdict", "note": "muted"}.get(tone, ""))
        above = {"verdict": 11, "warning": 7}.get(tone, 0)
        self._row.setContentsMargins(12, above, 12, above)
        self.setAccessibleName(tone.capitalize() if tone in _SYMBOLS else "")
        self.symbol.setVisible(tone in _SYMBOLS)
        if tone in _SYMBOLS:
            ink = {"verdict": colours.accent, "warning": colours.warning}.get(tone, colours.muted)
            self.symbol.setPixmap(
                symbol_icon(_SYMBOLS[tone], ink).pixmap(20 if tone == "verdict" else 18)
            )


class ActionCard(QWidget):
    action_requested = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._action: Action | None = None
        self.button = button("", lambda: self.action_requested.emit(self._action))
        self.button.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Fixed)
        self.button.setMinimumWidth(60)
        self.state = Label("✓ The model has this now", "muted", wrap=False)
        self.state.hide()
        self.state.setMinimumWidth(1)
        row(self.button, self.state, owner=self, stretch=-1, spacing=10).addStretch()

    def show_part(self, action: Action) -> None:
        self._action = action
        self.button.setText(button_text(action.label))
        values = ", ".join(f"{name} = {value}" for name, value in action.values.items())
        self.button.setToolTip(tooltip(f"Sets {values} in the model"))

    def mark_applied(self, is_applied: Callable[[Action], bool]) -> None:
        self.state.setVisible(self._action is not None and is_applied(self._action))
