"""The inspector's form for an item of the board."""

from dataclasses import replace

from PySide6.QtCore import Qt

from queuewright.errors import Problem
from queuewright.model.board import CHARTS, PLACING, TYPES, Item, items
from queuewright.model.board_starters import (
    chart_starter,
    quantities,
    slider_parameters,
    slider_starter,
)
from queuewright.model.paths import written_path
from queuewright.runtime.declaration import Key
from queuewright_studio.canvas.board.editing import choose_picture
from queuewright_studio.core.document import Document
from queuewright_studio.forms.drafts import finish_drafts
from queuewright_studio.forms.editor import Editor
from queuewright_studio.forms.editors.registry import make_editor
from queuewright_studio.forms.editors.simple import (
    ChoiceEditor,
    ConditionEditor,
    ExpressionEditor,
    TextEditor,
)
from queuewright_studio.forms.field import Field
from queuewright_studio.forms.form import Form
from queuewright_studio.forms.place import Place
from queuewright_studio.forms.unknown_keys import UnknownKeys
from queuewright_studio.widgets.controls import Button, Choice, Label

_HELP = {
    "text": "Drag a corner to make the words larger.",
    "picture": "It lies behind the blocks. Keep its file with the model.",
    "number": "The value at the moment on the clock.",
    "chart": "It follows the run, forwards and back.",
    "slider": "It changes the run that is under way. With none, it changes the model.",
}


def _item(editor: Editor) -> tuple[Place, Item]:
    place = editor.place.parent
    assert place is not None
    return place, Item(str(place.step), place.value or {})


class _ParagraphEditor(TextEditor):
    is_wide = True


class _FileEditor(TextEditor):
    def build(self) -> None:
        super().build()
        self.is_wide = True
        browse = Button("folder-open-outline", "Choose a picture…", self._browse, "link")
        self.body.addWidget(browse, 0, Qt.AlignmentFlag.AlignLeft)

    def _browse(self) -> None:
        finish_drafts(self)
        if file := choose_picture(self, self.place.model):
            self.place.write(written_path(file, self.place.model.path))


class _KindEditor(ChoiceEditor):
    def _choose(self, choice: str) -> None:
        """Between kinds that take the same values they stay; otherwise they start afresh."""
        finish_drafts(self.window())
        place, item = _item(self)
        old, new = CHARTS.get(item.kind, ()), CHARTS.get(choice, ())
        kept = {*PLACING, "title", *(key.name for key in new if key in old)}
        table = {key: value for key, value in item.table.items() if key in kept}
        fresh = chart_starter(place.model, choice)
        place.write(table | {key: value for key, value in fresh.items() if key not in table})


class _ParameterEditor(ChoiceEditor):
    def options(self) -> list[tuple[str, str]]:
        names = slider_parameters(self.place.model)
        return [(name, name) for name in names] or [("", "the model has none")]

    def _choose(self, choice: str) -> None:
        finish_drafts(self.window())
        place, item = _item(self)
        table = {key: value for key, value in item.table.items() if key != "step"}
        place.write(table | slider_starter(place.model, choice))


class _WhereEditor(ChoiceEditor):
    def options(self) -> list[tuple[str, str]]:
        blocks = [(name, f"on entering {name}") for name in self.place.model.blocks]
        return [("", self.key.placeholder), *blocks]


class _TallyEditor(ChoiceEditor):
    def options(self) -> list[tuple[str, str]]:
        return [(name, name) for name in quantities(self.place.model, "histogram")]


class _LevelsEditor(ExpressionEditor):
    """Names with commas between them, and a list to add them from."""

    is_wide = True

    def build(self) -> None:
        super().build()
        self._more = Choice(self._add)
        self._more.setAccessibleName("Add a level")
        self.body.addWidget(self._more)

    def refresh(self) -> None:
        super().refresh()
        shown = _item(self)[1].texts("y")
        others = [name for name in quantities(self.place.model, "time") if name not in shown]
        self._more.offer([("", "Add a level…"), *((name, name) for name in others)], "")

    def text(self) -> str:
        return ", ".join(_item(self)[1].texts("y"))

    def write(self, text: str, merge: str) -> None:
        self.place.write([name.strip() for name in text.split(",") if name.strip()] or None, merge)

    def _add(self, name: str) -> None:
        finish_drafts(self)
        if name:
            self.place.write([*_item(self)[1].texts("y"), name])


_EDITORS: dict[str, type[Editor]] = {
    "text": _ParagraphEditor,
    "file": _FileEditor,
    "label": TextEditor,
    "title": TextEditor,
    "type": ChoiceEditor,
    "kind": _KindEditor,
    "parameter": _ParameterEditor,
    "where": _WhereEditor,
    "low": ExpressionEditor,
    "high": ExpressionEditor,
    "step": ExpressionEditor,
}
_OF_Y: dict[str, type[Editor]] = {
    "time": _LevelsEditor,
    "estimate": _TallyEditor,
    "histogram": _TallyEditor,
}
_TYPE = replace(TYPES["chart"][1], name="type", label="Type", default=None, labels=())


class ItemForm(Form):
    def __init__(self, document: Document, name: str) -> None:
        super().__init__(document)
        self._item = item = items(document.model)[name]
        place = Place(document) / "board" / name
        keys = item.keys or (replace(_TYPE, choices=tuple(TYPES), help="What it is."),)
        self.body.addWidget(Label(item.type.title() if item.keys else name, "title"))
        self.body.addWidget(Label(_HELP.get(item.type, ""), "muted"))
        self.body.addWidget(self.banner)
        for key in keys:
            self.add(Field(self._editor(key)(key, place / key.name, make_editor), 84))
        self.add(UnknownKeys(place, [*PLACING, *(key.name for key in keys)]))
        self.body.addStretch(1)

    def _editor(self, key: Key) -> type[Editor]:
        special = _OF_Y.get(self._item.kind) if key.name == "y" else _EDITORS.get(key.name)
        return special or ConditionEditor

    @property
    def is_outdated(self) -> bool:
        """Whether the item has gone, or needs other fields."""
        now = items(self.document.model).get(self._item.name)
        return now is None or (now.type, now.kind) != (self._item.type, self._item.kind)

    def owns(self, problem: Problem) -> bool:
        return problem.section == "board" and problem.key.rpartition(".")[0] == self._item.name
