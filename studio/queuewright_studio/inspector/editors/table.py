"""Which editor each kind of key gets. A new kind needs one class and one line here."""

from collections.abc import Mapping

from queuewright.blocks.declaration import Key, Kind
from queuewright_studio.inspector.editors import lists, numbers, simple
from queuewright_studio.inspector.editors.base import Editor
from queuewright_studio.inspector.field import Field
from queuewright_studio.inspector.place import Place
from queuewright_studio.inspector.strays import Strays
from queuewright_studio.inspector.widgets import column


class TableEditor(Editor):
    """A form within the form, with a field for each part."""

    is_wide = True

    def build(self) -> None:
        fields = [Field(self.make(part, self.place / part.name)) for part in self.key.parts]
        self._parts: list[Field | Strays] = [
            *fields,
            Strays(self.place, [part.name for part in self.key.parts]),
        ]
        layout = column(self)
        for part in self._parts:
            layout.addWidget(part)
        self.setFocusProxy(self._parts[0])

    def refresh(self) -> None:
        for part in self._parts:
            part.refresh()

    def can_show(self, value: object) -> bool:
        return isinstance(value, Mapping)


EDITORS: dict[Kind, type[Editor]] = {
    Kind.DURATION: numbers.DurationEditor,
    Kind.TIME: numbers.TimeEditor,
    Kind.NUMBER: numbers.NumberEditor,
    Kind.COUNT: numbers.NumberEditor,
    Kind.CONDITION: simple.ConditionEditor,
    Kind.TIMES: simple.TimesEditor,
    Kind.STATEMENTS: lists.StatementsEditor,
    Kind.CHOICE: simple.ChoiceEditor,
    Kind.FLAG: simple.FlagEditor,
    Kind.TEXT: simple.TextEditor,
    Kind.EXIT: simple.ExitEditor,
    Kind.EXITS: lists.ExitsEditor,
    Kind.TABLE: TableEditor,
    Kind.DURATIONS: numbers.DurationsEditor,
    Kind.ENTITY_TYPE: simple.TextEditor,
    Kind.ROWS: simple.StructureEditor,
    Kind.STEPS: simple.StructureEditor,
    Kind.SERVERS: simple.StructureEditor,
    Kind.AMOUNTS: simple.StructureEditor,
    Kind.MEMBERS: simple.StructureEditor,
}


def make_editor(key: Key, place: Place) -> Editor:
    return EDITORS[key.kind](key, place, make_editor)
