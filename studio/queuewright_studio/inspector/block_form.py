"""The form of one block, made from the declaration of its type."""

from PySide6.QtWidgets import QLabel

from queuewright.blocks.declaration import Key, Kind
from queuewright.blocks.registry import DECLARATIONS, declaration_of
from queuewright.errors import Problem
from queuewright.model.model import NOT_KEYS
from queuewright_studio import theme
from queuewright_studio.document import Document
from queuewright_studio.icons import block_icon
from queuewright_studio.inspector.editors.table import make_editor
from queuewright_studio.inspector.field import LABEL_WIDTH, Field
from queuewright_studio.inspector.form import Form
from queuewright_studio.inspector.naming import NameLine
from queuewright_studio.inspector.place import Place
from queuewright_studio.inspector.strays import Strays
from queuewright_studio.inspector.switching import OneOf, applies
from queuewright_studio.inspector.widgets import Label, row


class BlockForm(Form):
    def __init__(self, document: Document, name: str, open_folds: set[str]) -> None:
        super().__init__(document)
        self.place = Place(document) / "blocks" / name
        self.declaration = declaration_of(self.place.value)
        self._fields: list[Field] = []
        self._add_heading()
        known = self.declaration.by_name if self.declaration else {}
        self._strays = Strays(self.place, [*NOT_KEYS, *known])
        if self.declaration is None:
            help = "What kind of block this is."
            key = Key("type", Kind.CHOICE, "Type", help, choices=tuple(DECLARATIONS))
            self.body.addWidget(self._field(key))
        self.body.addWidget(self._strays)
        self._choices: list[OneOf] = []
        folded = self._add_common(list(known.values()))
        for key in sorted(folded, key=lambda key: key.group == "More"):
            if key.group not in self.folds:
                self.add_fold(key.group, key.group in open_folds)
            self.folds[key.group].body.addWidget(self._field(key))
        self.body.addStretch(1)

    def refresh(self) -> None:
        self._name.refresh()
        self._strays.refresh()
        for choice in self._choices:
            choice.refresh()
        for field in self._fields:
            field.refresh()
        self._hide_what_does_not_apply()

    def show_problems(self) -> None:
        super().show_problems()
        self._hide_what_does_not_apply()

    def owns(self, problem: Problem) -> bool:
        return problem.section == "blocks" and problem.block == self.place.block

    def summary(self, title: str) -> str:
        count = sum(field.editor.place.value is not None for field in self._fields_in(title))
        return f"{count} set" if count else ""

    def _add_common(self, keys: list[Key]) -> list[Key]:
        """Lay out the keys that are always in view, and give the others."""
        for label in dict.fromkeys(key.one_of for key in keys if key.one_of):
            ways = [key for key in keys if key.one_of == label]
            self._choices.append(OneOf(self.place, ways))
            self.body.addWidget(self._choices[-1])
            tables = [key.name for key in ways if key.kind is Kind.STEPS]
            ways += [key for key in keys if key.needs and key.needs[0] in tables]
            for key in ways:
                self.body.addWidget(self._field(key))
            keys = [key for key in keys if key not in ways]
        for key in keys:
            if key.common:
                self.body.addWidget(self._field(key))
        return [key for key in keys if not key.common]

    def _add_heading(self) -> None:
        self._icon = QLabel()
        self._name = NameLine(self.place)
        self._name.setObjectName("field:name")
        self._name.setProperty("role", "title")
        self._name.refusal.setObjectName("problem:name")
        kind = Label(self.declaration.label if self.declaration else "Unknown type", "muted")
        kind.setWordWrap(False)
        self.body.addLayout(row(self._icon, self._name, kind, stretch=1))
        self.body.addWidget(self._name.refusal)
        if self.declaration:
            self.body.addWidget(Label(self.declaration.help, "muted"))
        self.body.addWidget(self.banner)
        theme.changes.changed.connect(self._paint_icon)
        self._paint_icon()

    def _paint_icon(self) -> None:
        symbol = block_icon(self.declaration.type if self.declaration else "unknown")
        self._icon.setPixmap(symbol.pixmap(24, 24))

    def _field(self, key: Key) -> Field:
        repeats_heading = bool(key.one_of) or (not key.common and key.label == key.group)
        editor = make_editor(key, self.place / key.name)
        self._fields.append(Field(editor, 0 if repeats_heading else LABEL_WIDTH))
        return self._fields[-1]

    def _fields_in(self, title: str) -> list[Field]:
        return [field for field in self._fields if self.folds[title].isAncestorOf(field)]

    def _hide_what_does_not_apply(self) -> None:
        focus = self.focusWidget()
        for field in self._fields:
            is_in_use = bool(focus and focus.hasFocus() and field.isAncestorOf(focus))
            key = field.editor.key
            has_value = field.editor.place.value is not None and not key.shown_in
            has_content = has_value or bool(field.message.text())
            field.setVisible(self._applies(key) or has_content or is_in_use)
        for title, fold in self.folds.items():
            fold.setVisible(not all(field.isHidden() for field in self._fields_in(title)))

    def _applies(self, key: Key) -> bool:
        if key.one_of:
            return any(choice.chosen == key.name for choice in self._choices)
        if self.declaration is None:
            return True
        return not key.shown_in and applies(key, self.declaration, self.place.value or {})
