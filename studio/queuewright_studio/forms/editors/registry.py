"""Which editor each kind of key gets. A new kind needs one class and one line here."""

from collections.abc import Mapping

from PySide6.QtWidgets import QCheckBox, QWidget

from queuewright.blocks.parts.shared_keys import SERVER_KEYS
from queuewright.runtime.declaration import Key, Kind
from queuewright_studio.forms.drafts import finish_drafts
from queuewright_studio.forms.editor import Editor
from queuewright_studio.forms.editors import (
    blocks,
    dates,
    lists,
    numbers,
    periods,
    prices,
    routes,
    rows,
    servers,
    simple,
    staff,
    stops,
    thresholds,
    types,
)
from queuewright_studio.forms.field import Field
from queuewright_studio.forms.place import Place
from queuewright_studio.forms.unknown_keys import FormEntry, UnknownKeys
from queuewright_studio.widgets.layouts import column

_WAGES = next(key for key in SERVER_KEYS if key.name == "costs").parts


class TableEditor(Editor):
    """A form within the form, with a field for each part. Required parts give it a switch."""

    is_wide = True

    def build(self) -> None:
        fields = [Field(self.make(part, self.place / part.name)) for part in self.key.parts]
        self._parts: list[FormEntry] = [
            *fields,
            UnknownKeys(self.place, [part.name for part in self.key.parts]),
        ]
        self._is_optional = any(part.required for part in self.key.parts)
        self._switch, self._content = QCheckBox(f"Has {self.key.label.lower()}"), QWidget()
        self._switch.setObjectName(f"switch:{self.place.key}")
        self._switch.clicked.connect(self._turn)
        column(self, parts=[self._switch, self._content])
        self._switch.setVisible(self._is_optional)
        column(self._content, parts=self._parts)
        self.focus_target = self._switch if self._is_optional else self._parts[0]

    def refresh(self) -> None:
        for part in self._parts:
            part.refresh()
        is_on = self.place.value is not None
        self._switch.setChecked(is_on)
        self._content.setVisible(is_on or not self._is_optional)

    def _turn(self, is_on: bool) -> None:
        finish_drafts(self)
        parts = {part.name: part.initial for part in self.key.parts if part.initial is not None}
        self.place.write(parts if is_on else None)

    def can_show(self, value: object) -> bool:
        return isinstance(value, Mapping)


EDITORS: dict[Kind, type[Editor]] = {
    Kind.DURATION: numbers.DurationEditor,
    Kind.TIME: numbers.TimeEditor,
    Kind.DATE_TIME: dates.DateTimeEditor,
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
    Kind.TABLES: thresholds.ThresholdsEditor,
    Kind.DURATIONS: servers.DurationsEditor,
    Kind.ENTITY_TYPE: routes.TypeEditor,
    Kind.ROWS: rows.RowsEditor,
    Kind.STEPS: rows.StepsEditor,
    Kind.SERVERS: servers.ServersEditor,
    Kind.AMOUNTS: staff.AmountsEditor,
    Kind.SHARES: types.MixEditor,
    Kind.MEMBERS: blocks.MembersEditor,
}


def make_editor(key: Key, place: Place) -> Editor:
    if key.kind is Kind.EXITS and any(part.kind is Kind.ENTITY_TYPE for part in key.parts):
        return routes.RouteEditor(key, place, make_editor)
    if key.kind is Kind.TABLE and place.path == ("run", "periods"):
        return periods.PeriodsEditor(key, place, make_editor)
    if key.name == "priority" and len(place.path) == 3 and place.block:
        return types.PriorityEditor(key, place, make_editor)
    if key.kind is Kind.DURATION and not key.can_draw:
        return numbers.TimeEditor(key, place, make_editor)
    return (_staff_editor(key, place) or EDITORS[key.kind])(key, place, make_editor)


def _staff_editor(key: Key, place: Place) -> type[Editor] | None:
    """For the keys of stations, resources and teams that their kind's editor would not suit."""
    if key.may_repeat:
        return stops.StopsEditor
    if key.name == "escalate":
        return thresholds.EscalationEditor
    if key.kind is Kind.MEMBERS and key.accepts:
        return staff.TeamEditor
    if key.kind is Kind.COUNT and key.is_limit and key.common:
        return servers.CountEditor
    return prices.RateEditor if key.per_time and key in _WAGES else None
