"""The form of one block, made from the declaration of its type."""

import re

from PySide6.QtWidgets import QLabel, QWidget

from queuewright.blocks.registry import DECLARATIONS, declaration_of
from queuewright.errors import Problem
from queuewright.model.model import NOT_KEYS
from queuewright.model.priorities import with_type_priority
from queuewright.runtime.declaration import Key, Kind
from queuewright_studio.core.document import Document
from queuewright_studio.forms.dependent_keys import OneOf
from queuewright_studio.forms.editors.registry import make_editor
from queuewright_studio.forms.field import LABEL_WIDTH, Field
from queuewright_studio.forms.form import Form
from queuewright_studio.forms.name_field import NameLine
from queuewright_studio.forms.place import Place
from queuewright_studio.forms.unknown_keys import UnknownKeys
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.controls import Fold, Label
from queuewright_studio.widgets.icons import block_icon
from queuewright_studio.widgets.layouts import row


class BlockForm(Form):
    """Most fields are in closed folds, and are made only when they are first wanted."""

    def __init__(self, document: Document, name: str, open_folds: set[str]) -> None:
        super().__init__(document)
        self.place = Place(document) / "blocks" / name
        self.declaration = declaration_of(self.place.value)
        self._fields: list[Field] = []
        self._add_heading()
        known = self.declaration.by_name if self.declaration else {}
        if self.declaration is None:
            help = "What kind of block this is."
            key = Key("type", Kind.CHOICE, "Type", help, choices=tuple(DECLARATIONS))
            self._add_field(key)
        self.add(UnknownKeys(self.place, [*NOT_KEYS, *known]))
        self._choices: list[OneOf] = []
        folded = self._add_common(list(known.values()))
        self._folded: dict[str, list[Key]] = {}
        for key in sorted(folded, key=lambda key: key.group == "More"):
            self._folded.setdefault(key.group, []).append(key)
        self._unmade = set(self._folded)
        for title in self._folded:
            self.add_fold(title, title in open_folds).opening.connect(self._fill)
            if title in open_folds:
                self._make_fields(title)
        self.body.addStretch(1)

    def refresh(self) -> None:
        self._name.refresh()
        super().refresh()
        self._hide_what_does_not_apply()

    def show_problems(self) -> None:
        for problem in self.document.known_problems:
            self._prepare_for(problem)
        super().show_problems()
        self._hide_what_does_not_apply()

    def unfold(self, problem: Problem) -> QWidget | None:
        self._prepare_for(problem)
        return super().unfold(problem)

    def owns(self, problem: Problem) -> bool:
        return problem.section == "blocks" and problem.block == self.place.block

    def summary(self, title: str) -> str:
        # Renaming a block sets its stream, which is then no choice of the user's.
        names = [key.name for key in self._folded[title] if key.name != "stream"]
        count = sum((self.place / name).value is not None for name in names)
        return f"{count} set" if count else ""

    def _make_fields(self, title: str) -> list[Field]:
        self._unmade.remove(title)
        return [self._add_field(key, self.folds[title]) for key in self._folded[title]]

    def _fill(self, title: str) -> None:
        if title in self._unmade:
            for field in self._make_fields(title):
                field.refresh()
                field.show_problems([])
            self._hide_what_does_not_apply()

    def _prepare_for(self, problem: Problem) -> None:
        if self.owns(problem):
            name = re.split(r"[.\[]", problem.key)[0]
            if any(key.name == name for keys in self._folded.values() for key in keys):
                for title in self._folded:  # one key may be shown in the editor of another
                    self._fill(title)

    def _add_common(self, keys: list[Key]) -> list[Key]:
        """Lay out the keys that are always in view, and give the others."""
        for label in dict.fromkeys(key.one_of for key in keys if key.one_of):
            ways = [key for key in keys if key.one_of == label]
            self._choices.append(OneOf(self.place, ways))
            self.add(self._choices[-1])
            tables = [key.name for key in ways if key.kind is Kind.STEPS]
            ways += [key for key in keys if key.needs and key.needs[0] in tables]
            for key in ways:
                self._add_field(key)
            keys = [key for key in keys if key not in ways]
        for key in keys:
            if key.common:
                self._add_field(key)
        return [key for key in keys if not key.common]

    def _add_heading(self) -> None:
        self._icon = QLabel()
        self._name = NameLine(self.place)
        self._name.setObjectName("field:name")
        self._name.setProperty("role", "title")
        self._name.refusal.setObjectName("problem:name")
        kind = Label(
            self.declaration.label if self.declaration else "Unknown type", "muted", wrap=False
        )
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

    def _add_field(self, key: Key, fold: Fold | None = None) -> Field:
        repeats_heading = bool(key.one_of) or (not key.common and key.label == key.group)
        editor = make_editor(key, self.place / key.name)
        self._fields.append(Field(editor, 0 if repeats_heading else LABEL_WIDTH))
        self.add(self._fields[-1], fold=fold)
        return self._fields[-1]

    def _fields_in(self, title: str) -> list[Field]:
        return [field for field in self._fields if self.folds[title].isAncestorOf(field)]

    def _hide_what_does_not_apply(self) -> None:
        focus = self.focusWidget()
        for field in self._fields:
            is_in_use = bool(focus and focus.hasFocus() and field.isAncestorOf(focus))
            key = field.editor.key
            field.setVisible(self._is_wanted(key) or bool(field.message.text()) or is_in_use)
        for title, fold in self.folds.items():
            is_wanted = any(map(self._is_wanted, self._folded[title]))
            fold.setVisible(is_wanted or not all(one.isHidden() for one in self._fields_in(title)))

    def _is_wanted(self, key: Key) -> bool:
        has_value = (self.place / key.name).value is not None and not key.shown_in
        return has_value or self._applies(key)

    def _applies(self, key: Key) -> bool:
        if key.one_of:
            return any(choice.chosen == key.name for choice in self._choices)
        if self.declaration is None:
            return True
        if key.name == "period" and key.why_unused(self.place.table):  # a week needs none
            return False
        table = with_type_priority(self.document.model, self.place.table)
        return not key.shown_in and key.applies(self.declaration.by_name, table)
