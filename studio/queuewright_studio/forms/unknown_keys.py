"""Keys in a file that mean nothing where they are, shown so that they can be mended."""

from collections.abc import Collection, Mapping
from difflib import get_close_matches

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from queuewright.model.values import text_of
from queuewright_studio.forms.field import Marked
from queuewright_studio.forms.place import Place
from queuewright_studio.widgets.controls import Button, Label, column, dispose, frame, row


class Strays(QWidget):
    """The keys of the table at `place` that are not among `known`."""

    def __init__(self, place: Place, known: Collection[str]) -> None:
        super().__init__()
        self._place, self.known = place, known
        self._shown: list[tuple[str, str, str]] = []
        self._rows: list[_Stray] = []
        self._body = column(self)
        self.hide()

    def refresh(self) -> None:
        table = self._place.value if isinstance(self._place.value, Mapping) else {}
        free = [name for name in self.known if name not in table]
        strays = [
            (name, text_of(value), "".join(get_close_matches(name.lower(), free, n=1)))
            for name, value in table.items()
            if name not in self.known
        ]
        if strays != self._shown:
            self._shown = strays
            for old in self._rows:
                dispose(old)
            self._rows = [_Stray(self._place, *stray) for stray in strays]
            for new in self._rows:
                self._body.addWidget(new)
            self.setVisible(bool(strays))


class _Stray(Marked):
    def __init__(self, table: Place, name: str, text: str, meant: str) -> None:
        place = table / name
        super().__init__(place)
        self._table, self._name, self._meant = table, name, meant
        remove = Button("close", "Remove", lambda: place.write(None, label=f"Remove {place.key}"))
        remove.setObjectName(f"remove:{place.key}")
        card = frame("card")
        column(self).addWidget(card)
        layout = column(card, 2, margin=6)
        layout.addLayout(row(Label(f"{name} = {text}"[:160]), remove))
        layout.addWidget(self.message)
        self.lead = remove
        if meant:
            mend = Button("auto-fix", f"Change to {meant}", self._mend, "link")
            mend.setObjectName(f"mend:{place.key}")
            layout.addWidget(mend, 0, Qt.AlignmentFlag.AlignLeft)

    def _mend(self) -> None:
        table = self._table.value
        mended = {self._meant if name == self._name else name: table[name] for name in table}
        self._table.write(mended, label=f"Change {self._name} to {self._meant}")
