"""Editors of numbers that may be drawn from a distribution."""

from queuewright_studio.forms.distributions import is_draw
from queuewright_studio.forms.editors.simple import ExpressionEditor
from queuewright_studio.forms.picker import Picker


class NumberEditor(ExpressionEditor):
    """Shows the picker while it holds a draw, or once its dice button has been clicked."""

    always_picks = False
    has_dice_button = True
    opens_itself = True  # for a draw

    def build(self) -> None:
        super().build()
        self._picker: Picker | None = None
        self._is_asked = False
        self._dice_button = None
        if not (self.always_picks or self.key.fixed) and self.has_dice_button and self.key.can_draw:
            words = "Draw from a distribution"
            self._dice_button = self.line.add_button("dice-5-outline", words, self._ask)
            self._dice_button.setObjectName(f"draw:{self.place.key}")

    def refresh(self) -> None:
        super().refresh()
        draws = self.opens_itself and is_draw(self.text())
        # Once shown it stays, so that a half-typed parameter doesn't take it away.
        self._is_asked = self._is_asked or draws
        self.is_wide = self.always_picks or self._is_asked
        if self.is_wide and self._picker is None:
            self._picker = Picker(self.key, self.place, self.is_time)
            self.body.addWidget(self._picker)
        if self._picker:
            self._picker.setVisible(self.is_wide)
            self._picker.refresh()
        if self._dice_button:
            self._dice_button.setVisible(not draws)
        self.reshaped.emit()

    def _ask(self) -> None:
        self.line.draft.finish()
        self._is_asked = not self._is_asked
        self.refresh()


class TimeEditor(NumberEditor):
    has_dice_button = False
    is_time = True


class DurationEditor(NumberEditor):
    is_time = True
    always_picks = True

    def worth(self) -> str:
        return ""  # the picker tells
