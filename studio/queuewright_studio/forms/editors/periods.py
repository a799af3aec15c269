"""The editor of a run's periods: one of the usual cycles, or any other."""

from collections.abc import Mapping

from PySide6.QtWidgets import QWidget

from queuewright.model.periods import USUAL_PERIODS
from queuewright_studio.forms.drafts import finish_drafts
from queuewright_studio.forms.editor import Editor
from queuewright_studio.forms.field import Field
from queuewright_studio.forms.unknown_keys import FormEntry, UnknownKeys
from queuewright_studio.widgets.controls import Choice
from queuewright_studio.widgets.layouts import column

_OTHER = "other"
_OPTIONS = [("", "None"), *((noun, f"By {noun}") for noun in USUAL_PERIODS), (_OTHER, "Other…")]


class PeriodsEditor(Editor):
    def build(self) -> None:
        self.control = self._choice = Choice(self._choose)
        self._is_asked = False  # for other periods, whose fields then stay whatever is typed
        fields = [Field(self.make(part, self.place / part.name), 84) for part in self.key.parts]
        names = [part.name for part in self.key.parts]
        self._parts: list[FormEntry] = [*fields, UnknownKeys(self.place, names)]
        self._content = QWidget()
        column(self._content, parts=self._parts)
        column(self, parts=[self._choice, self._content])

    def refresh(self) -> None:
        value = self.place.value
        usual = [noun for noun, table in USUAL_PERIODS.items() if table == value]
        self._is_asked = value is not None and (self._is_asked or not usual)
        self._choice.offer(_OPTIONS, _OTHER if self._is_asked else "".join(usual))
        self._content.setVisible(self._is_asked)
        self.is_wide = self._is_asked
        self.reshaped.emit()
        for part in self._parts:
            part.refresh()

    def can_show(self, value: object) -> bool:
        return isinstance(value, Mapping)

    def _choose(self, choice: str) -> None:
        finish_drafts(self.window())
        self._is_asked = choice == _OTHER
        if not self._is_asked:
            self.place.write(USUAL_PERIODS.get(choice), label="Change the periods")
        elif self.place.value is None:
            self.place.write({"every": "30 minutes", "cycle": "1 day"}, label="Change the periods")
        self.refresh()
