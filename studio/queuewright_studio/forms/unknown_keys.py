"""Keys in a file that mean nothing where they are, shown so that they can be corrected."""

from collections.abc import Collection
from difflib import get_close_matches

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from queuewright.model.values import text_of
from queuewright_studio.forms.field import Field, ProblemHolder
from queuewright_studio.forms.place import Place
from queuewright_studio.widgets.controls import Button, Label, dispose
from queuewright_studio.widgets.layouts import column, frame, row


class UnknownKeys(QWidget):
    """The keys of the table at `place` that are not among `known`."""

    def __init__(self, place: Place, known: Collection[str]) -> None:
        super().__init__()
        self._place, self.known = place, known
        self._shown: list[tuple[str, str, str]] = []
        self._rows: list[_UnknownKey] = []
        self._body = column(self)
        self.hide()

    def refresh(self) -> None:
        table = self._place.table
        free = [name for name in self.known if name not in table]
        unknown = [
            (name, text_of(value), "".join(get_close_matches(name.lower(), free, n=1)))
            for name, value in table.items()
            if name not in self.known
        ]
        if unknown != self._shown:
            self._shown = unknown
            for old in self._rows:
                dispose(old)
            self._rows = [_UnknownKey(self._place, *one) for one in unknown]
            for new in self._rows:
                self._body.addWidget(new)
            self.setVisible(bool(unknown))


FormEntry = Field | UnknownKeys


class _UnknownKey(ProblemHolder):
    def __init__(self, table: Place, name: str, text: str, meant: str) -> None:
        place = table / name
        super().__init__(place)
        self._table, self._name, self._meant = table, name, meant
        remove = Button("close", "Remove", lambda: place.write(None, label=f"Remove {place.key}"))
        remove.setObjectName(f"remove:{place.key}")
        card = frame("card")
        column(self).addWidget(card)
        heading = row(Label(f"{name} = {text}"[:160]), remove)
        layout = column(card, 2, margin=6, parts=[heading, self.message])
        self.focus_target = remove
        if meant:
            correct = Button("auto-fix", f"Change to {meant}", self._correct, "link")
            correct.setObjectName(f"mend:{place.key}")
            layout.addWidget(correct, 0, Qt.AlignmentFlag.AlignLeft)

    def _correct(self) -> None:
        table = self._table.value
        corrected = {self._meant if name == self._name else name: table[name] for name in table}
        self._table.write(corrected, label=f"Change {self._name} to {self._meant}")
