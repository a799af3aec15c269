"""The editable list of a model's parameters, variables or outputs."""

from dataclasses import dataclass
from itertools import count

from PySide6.QtWidgets import QWidget

from queuewright.model.names import taken_names
from queuewright.model.values import text_of
from queuewright.runtime.declaration import Key, Kind
from queuewright_studio.core.values import literal_of
from queuewright_studio.forms.completion import ExpressionLine
from queuewright_studio.forms.drafts import DraftLine, finish_drafts
from queuewright_studio.forms.field import LABEL_WIDTH, ProblemHolder
from queuewright_studio.forms.name_field import NameLine
from queuewright_studio.forms.place import Place
from queuewright_studio.widgets.controls import Button, Label, dispose
from queuewright_studio.widgets.layouts import Part, column, row


@dataclass(frozen=True)
class Listing:
    section: str
    noun: str
    help: str
    initial: object
    reads_state: bool = False  # then its expressions are long, and get a line of their own


LISTINGS = (
    Listing("parameters", "parameter", "Constants of a run, for use in any field.", 1),
    Listing("variables", "variable", "State that blocks change, and how it starts.", 0),
    Listing("outputs", "output", "Figures worked out when a run ends.", 0, True),
)


class NamedRow(ProblemHolder):
    """The step of its place is its name."""

    name: DraftLine

    def refresh(self, name: str) -> None:
        self.places[0].step = name


class NamedList(QWidget):
    def __init__(self, root: Place, listing: Listing) -> None:
        super().__init__()
        self._place, self._listing = root / listing.section, listing
        self._rows: list[NamedRow] = []
        self._list = column()
        adder = Button("plus", f"Add {listing.noun}", self._add_and_focus, "link")
        adder.setObjectName(f"add:{listing.section}")
        column(self, parts=[Label(listing.help, "muted"), self._list, adder])

    def names(self) -> list[str]:
        return list(self._place.value or ())

    def make_row(self, place: Place) -> NamedRow:
        return _ValueRow(place, self._listing)

    def refresh(self) -> None:
        names = self.names()
        # With as many names as rows, any difference is a renaming, and the row keeps the focus.
        if len(names) != len(self._rows):
            kept = {old.places[0].step: old for old in self._rows}
            self._rows = [
                kept.pop(name) if name in kept else self.make_row(self._place / name)
                for name in names
            ]
            for old in kept.values():
                self._list.removeWidget(old)
                dispose(old)
            for index, entry in enumerate(self._rows):
                self._list.insertWidget(index, entry)
        for name, entry in zip(names, self._rows, strict=True):
            entry.refresh(name)

    def add(self) -> None:
        noun, taken = self._listing.noun, taken_names(self._place.model)
        name = next(f"{noun}{n}" for n in count(1) if f"{noun}{n}" not in taken)
        (self._place / name).write(self._listing.initial, label=f"Add {name}")

    def _add_and_focus(self) -> None:
        finish_drafts(self)
        self.add()
        self._rows[-1].name.setFocus()
        self._rows[-1].name.selectAll()


class _ValueRow(NamedRow):
    name: NameLine

    def __init__(self, place: Place, listing: Listing) -> None:
        super().__init__(place)
        self.place = place
        self.name = NameLine(place)
        self._remover = Button("close", "Remove", self._remove)
        equals = Label("=", "muted")
        equals.setFixedWidth(10)
        key = Key("", Kind.NUMBER, "", "", fixed=not listing.reads_state, has_entity=False)
        self._value = ExpressionLine(place.document, key, self._write)
        if listing.reads_state:
            lines: list[Part] = [self.name, row(equals, self._value, self._remover, stretch=1)]
        else:
            self.name.setFixedWidth(LABEL_WIDTH + 20)
            lines = [row(self.name, equals, self._value, self._remover, stretch=2)]
        column(self, 3, parts=[*lines, self.name.refusal, self.message])
        self._value.draft.finishing.connect(self._value.refill_if_blank)
        self.outlined = self._value
        self.focus_target = self._value

    def refresh(self, name: str) -> None:
        super().refresh(name)
        self.name.refresh()
        self._value.show_text(text_of(self.place.value))
        self._value.setAccessibleName(name)
        self._value.setObjectName(f"field:{name}")
        self.name.setObjectName(f"name:{name}")
        self._remover.setObjectName(f"remove:{name}")
        self._remover.setAccessibleName(f"Remove {name}")

    def _write(self, text: str, merge: str) -> None:
        # Only the button removes an entry: its name would go with an emptied value.
        if text := text.strip():
            self.place.write(literal_of(text), merge)

    def _remove(self) -> None:
        self.place.write(None, label=f"Remove {self.place.step}")
