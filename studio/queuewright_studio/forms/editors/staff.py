"""Editors of the resources and teams that a block needs, and of a team's members."""

from collections.abc import Mapping

from PySide6.QtWidgets import QWidget

from queuewright.model import staffing
from queuewright.model.edits import disconnect
from queuewright.model.links import staff_links_from
from queuewright.model.model import Model
from queuewright.model.values import as_list, text_of
from queuewright.runtime.declaration import Key, Kind
from queuewright_studio.forms.drafts import finish_drafts
from queuewright_studio.forms.editors.blocks import PickedList
from queuewright_studio.forms.editors.lists import ListRow
from queuewright_studio.forms.editors.simple import CellEditor
from queuewright_studio.forms.field import Field
from queuewright_studio.forms.skills import SkillsDialog
from queuewright_studio.widgets.controls import Button, Label
from queuewright_studio.widgets.layouts import SPACE, row


class _StaffList(PickedList):
    noun = "a resource or team"

    def build(self) -> None:
        super().build()
        self.adder.setText("New resource")
        self.body.removeWidget(self.adder)
        self.body.addLayout(row(self.adder, self.second_button(), SPACE, stretch=-1))

    def second_button(self) -> Button:
        raise NotImplementedError

    def with_staff(self, model: Model, name: str) -> Model:
        raise NotImplementedError

    def take(self, name: str) -> None:
        model = self.with_staff(self.place.model, name)
        self.place.document.edit(f"Add {name} to {self.place.block}", model)

    def add(self, type: str = "resource") -> None:
        finish_drafts(self)
        model, name = staffing.add_staff(self.place.model, type, self.place.block)
        self.place.document.edit(f"Add {name}", self.with_staff(model, name))

    def show_skills(self) -> None:
        finish_drafts(self.window())
        SkillsDialog(self.window(), self.place.document).open()


class AmountsEditor(_StaffList):
    """At any depth, as in the needs of a block's second kind of stop."""

    def build(self) -> None:
        super().build()
        self._empty = Label(self.key.placeholder.capitalize(), "muted")
        self.body.insertWidget(0, self._empty)

    def second_button(self) -> Button:
        button = Button("plus", "New team…", self._add_team, "link")
        button.setObjectName(f"team:{self.place.key}")
        return button

    def refresh(self) -> None:
        super().refresh()
        self._empty.setVisible(not self.rows)

    def can_show(self, value: object) -> bool:
        return isinstance(value, Mapping) and bool(value)

    def row_keys(self) -> list[object]:
        return list(self.place.table)

    def candidates(self) -> list[str]:
        return [name for name in staffing.staff_of(self.place.model) if name != self.place.block]

    def make_row(self, index: int) -> ListRow:
        name = str(self.row_keys()[index])
        key = Key(name, Kind.COUNT, name, "How many units.", has_entity=self.key.has_entity)
        editor = CellEditor(key, self.place / name, self.make)
        field = Field(editor, beside=[self.remover(index)])
        return field, [field]

    def with_staff(self, model: Model, name: str) -> Model:
        return model.with_value(self.place.path, {**self.place.table, name: 1})

    def remove(self, index: int) -> None:
        finish_drafts(self)
        place, name = self.place, self.row_keys()[index]
        every = staff_links_from(place.block, place.model.blocks[place.block])
        links = [one for one in every if one.target == name and one.steps == place.path[2:]]
        place.document.edit(f"Remove {name} from {place.block}", disconnect(place.model, links))

    def _add_team(self) -> None:
        self.add("team")
        self.show_skills()


class TeamEditor(_StaffList):
    def second_button(self) -> Button:
        button = Button("table", "Skills grid…", self.show_skills, "link")
        button.setObjectName("skills")
        return button

    def row_keys(self) -> list[object]:
        return as_list(self.place.value)

    def candidates(self) -> list[str]:
        model, team = self.place.model, self.place.block
        staff = staffing.staff_of(model) if team in model.blocks else []
        return [name for name in staff if not staffing.refusal(model, team, name)]

    def make_row(self, index: int) -> ListRow:
        widget = QWidget()
        row(Label(text_of(self.row_keys()[index])), *self.buttons(index), owner=widget)
        return widget, []

    def with_staff(self, model: Model, name: str) -> Model:
        return staffing.assign(model, self.place.block, name)
