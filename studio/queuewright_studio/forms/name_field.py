"""The field that renames a block, parameter, variable or output."""

from PySide6.QtGui import QFocusEvent

from queuewright.errors import ModelError
from queuewright.model.model import spelled
from queuewright.model.names import name_fault, taken_names
from queuewright.model.renaming import rename
from queuewright_studio.forms.drafts import DraftLine
from queuewright_studio.forms.field import Message
from queuewright_studio.forms.place import Place
from queuewright_studio.widgets.controls import restyle


class NameLine(DraftLine):
    """Checks the name while it is typed, and renames when the typing ends.

    The owner lays out `refusal`, which says why a name cannot be used.
    """

    def __init__(self, place: Place) -> None:
        super().__init__(place.document, self._check)
        self._place = place
        self.refusal = Message()
        self.setAccessibleName("Name")
        self.setToolTip("The name. Everything that refers to it follows a change.")
        self.draft.finishing.connect(self._rename)

    def refresh(self) -> None:
        self.show_text(str(self._place.step))

    def revert(self) -> None:
        super().revert()
        self._refuse("")

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if self.refusal.text() and self.window().focusWidget() is not self:
            # The reason stays, but the field shows the name that holds.
            super().revert()
            restyle(self, "problem", "")

    def _check(self, text: str, merge: str) -> None:
        old, new = str(self._place.step), text.strip()
        taken = taken_names(self._place.model) - {spelled(old)}
        self._refuse("" if new == old else name_fault(new, self._place.section, taken))

    def _rename(self) -> None:
        place, old, new = self._place, str(self._place.step), self.text().strip()
        if old not in place.model.section(place.section):
            return
        try:
            model = rename(place.model, place.section, old, new)
        except ModelError as error:
            self._refuse(error.problems[0].message)
        else:
            place.document.edit(f"Rename {old} to {new}", model)

    def _refuse(self, reason: str) -> None:
        self.refusal.say([reason] if reason else [])
        restyle(self, "problem", self.refusal.severity)
