"""Editors of what an experiment varies: ranges of parameters, and a table of scenarios."""

from collections.abc import Callable, Collection, Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QGridLayout, QMenu, QWidget

from queuewright.experiments.comparing.cases import SCENARIOS
from queuewright.model.overrides import settable
from queuewright.model.values import as_list, text_of
from queuewright.runtime.captions import short
from queuewright_studio.core.values import literal_of, value_of
from queuewright_studio.forms.drafts import finish_drafts
from queuewright_studio.forms.place import Place
from queuewright_studio.widgets.controls import Button, Choice, Label, button_text, tooltip
from queuewright_studio.widgets.layouts import SPACE, row
from queuewright_studio.workspaces.experiments import edits
from queuewright_studio.workspaces.experiments.editors import GridEditor
from queuewright_studio.workspaces.experiments.starters import (
    SEARCH,
    choices,
    first_range,
    first_scenarios,
    first_value,
    spelled_out,
    swappable,
    variable_parameters,
)

_MOST_LISTED = 18  # numbers in one menu; beyond that, each block has its own


def offer_parameters(
    anchor: QWidget, place: Place, names: Collection[str], chosen: Callable[[str, str], None]
) -> None:
    """A menu of parameters, and of blocks' numbers that can become one, in a single edit.

    `chosen` gets the name, and the `merge` for its own edit.
    """

    def promote(number: edits.BlockNumber) -> None:
        model, name = edits.with_parameter(place.model, number)
        place.document.edit(f"Make the parameter {name}", model, merge := f"making {name}")
        chosen(name, merge)

    menu = QMenu(anchor)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    for name in names:
        menu.addAction(name.replace("&", "&&"), partial(chosen, name, ""))
    numbers = list(edits.plain_numbers(place.model))
    if numbers:
        menu.addSeparator()
        menu.addAction("Make a parameter of").setEnabled(False)
    holders: dict[str, QMenu] = {}
    for number in numbers:
        holder, block = menu, number.block.replace("&", "&&")
        if len(numbers) > _MOST_LISTED:
            holder = holders[block] = holders.get(block) or menu.addMenu(block)
        holder.addAction(
            f"{block}: {number.label} ({short(number.value)})", partial(promote, number)
        )
    if menu.isEmpty():
        menu.addAction("The blocks have no more plain numbers").setEnabled(False)
    menu.popup(anchor.mapToGlobal(QPoint(0, anchor.height())))


class RangesEditor(GridEditor):
    def build(self) -> None:
        super().build()
        self._adder = self.add_button("Vary a parameter", self._ask)

    def shape(self) -> object:
        return list(self.place.table)

    def fill(self, grid: QGridLayout) -> None:
        for index, name in enumerate(self.place.table):
            remover = self.remover(name, partial((self.place / name).write, None))
            grid.addWidget(Label(name), 2 * index, 0, 1, 6)
            grid.addWidget(remover, 2 * index, 6)
            for position, word in enumerate(("from", "to", "step")):
                place = self.place / name / position
                read = partial(_text_at, place)
                line = self.line(f"{name} {word}", read, partial(self._write, name, position))
                line.setPlaceholderText("auto" if word == "step" else "")
                label = Label(word, "muted")
                label.setFixedWidth(label.fontMetrics().horizontalAdvance(word) + 2)
                grid.addWidget(label, 2 * index + 1, 2 * position)
                span = 2 if word == "step" else 1
                grid.addWidget(line, 2 * index + 1, 2 * position + 1, 1, span)

    def _write(self, name: str, position: int, text: str, merge: str) -> None:
        ends = [*as_list((self.place / name).value), "", "", ""][:3]
        ends[position] = "" if (value := value_of(text)) is None else value
        (self.place / name).write(ends[:2] if ends[2] == "" else ends, merge)

    def _ask(self) -> None:
        used = self.place.table
        free = [name for name in variable_parameters(self.place.model) if name not in used]
        offer_parameters(self._adder, self.place, free, self._add)

    def _add(self, name: str, merge: str) -> None:
        is_search = self.place.parent and self.place.parent.value.get("type") == SEARCH
        (self.place / name).write(first_range(self.place.model, name, bool(is_search)), merge)


def _text_at(place: Place) -> str:
    return text_of(place.value)


class ScenariosEditor(GridEditor):
    """A row for each scenario and a column for each parameter. An empty cell is the model's."""

    def build(self) -> None:
        super().build()
        self._columns: dict[str, None] = {}  # one stays while its last cell is being retyped
        self.add_button("Add a scenario", self._add_row)
        self._adder = self.add_button("Vary a parameter", self._ask)
        self._swapper = Button("swap-horizontal", "Swap a timetable", self._ask_timetable, "link")
        self._swapper.setObjectName("Swap a timetable")
        self._body.addLayout(row(self._swapper, SPACE))

    def refresh(self) -> None:
        super().refresh()
        self._swapper.setVisible(bool(self._free_timetables()))

    def _rows(self) -> dict[str, dict[str, Any]]:
        return {name: dict((self.place / name).table) for name in self.place.table}

    def shape(self) -> object:
        rows, known = self._rows(), settable(self.place.model)
        kept = [name for name in self._columns if name in known]
        self._columns = dict.fromkeys([*kept, *(name for one in rows.values() for name in one)])
        return len(rows), [(name, bool(choices(self.place.model, name))) for name in self._columns]

    def fill(self, grid: QGridLayout) -> None:
        grid.setColumnStretch(0, 3)
        for position, name in enumerate(self._columns, 1):
            heading = Label(name, "muted")
            heading.setToolTip(tooltip(name))
            remover = self.remover(name, partial(self._remove_column, name))
            grid.addLayout(row(heading, remover), 0, position)
            grid.setColumnStretch(position, 3)
        for index in range(len(self._rows())):
            self.fill_row(grid, index)

    def fill_row(self, grid: QGridLayout, index: int) -> None:
        def title() -> str:
            return list(self._rows())[index]

        def rename(text: str, merge: str) -> None:
            rows, old, new = self._rows(), title(), text.strip()
            if not edits.naming_fault(new, rows):
                self.place.write({new if n == old else n: one for n, one in rows.items()}, merge)

        def read(name: str) -> str:
            return text_of(self._rows()[title()].get(name))

        def write(name: str, text: str, merge: str) -> None:
            rows, old = self._rows(), title()
            values = rows[old] | {name: literal_of(text)}
            values = {key: value for key, value in values.items() if value is not None}
            # A name that only spells out the values must not outlive them.
            new = _title(values, rows.keys() - {old}) if _is_spelled(old, rows[old]) else old
            rows[old] = values
            self.place.write({new if n == old else n: one for n, one in rows.items()}, merge)

        line = self.line(f"scenario {index + 1}", title, rename)
        line.draft.finishing.connect(line.revert)
        grid.addWidget(line, index + 1, 0)
        for position, name in enumerate(self._columns, 1):
            cell = self._cell(name, index, partial(read, name), partial(write, name))
            grid.addWidget(cell, index + 1, position)
        remover = self.remover(f"scenario {index + 1}", lambda: (self.place / title()).write(None))
        grid.addWidget(remover, index + 1, len(self._columns) + 1)

    def _cell(
        self, name: str, index: int, read: Callable[[], str], write: Callable[[str, str], None]
    ) -> QWidget:
        if not choices(self.place.model, name):
            line = self.line(f"{name} {index + 1}", read, write)
            line.setPlaceholderText(text_of(self.place.model.parameters.get(name)))
            return line

        def offer() -> None:
            names = choices(self.place.model, name)
            listed = [(one, one) for one in self.place.model.timetables if one in names]
            choice.offer([*listed, ("", "as in the model")], read().strip("'\""))

        choice = Choice(lambda text: write(text, ""))
        choice.setObjectName(f"cell:{name} {index + 1}")
        choice.setAccessibleName(f"{name} {index + 1}")
        self.follow(offer)
        return choice

    def _free_timetables(self) -> list[str]:
        return [name for name in swappable(self.place.model) if name not in self._columns]

    def _ask_timetable(self) -> None:
        finish_drafts(self.window())
        menu = QMenu(self._swapper)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for name in self._free_timetables():
            now = "".join(choices(self.place.model, name)[:1])
            text = button_text(f"{name.partition('.')[0].replace('_', ' ')}: {now}")
            menu.addAction(text, partial(self._add_timetable, name))
        menu.popup(self._swapper.mapToGlobal(QPoint(0, self._swapper.height())))

    def _add_timetable(self, name: str) -> None:
        """Scenarios that are still those guessed for a new experiment give way to the rosters."""
        model = self.place.model
        if self.place.table == first_value(model, SCENARIOS, False):
            self._columns = {name: None}
            self.place.write(first_scenarios(model, name))
            self.refresh()
        else:
            self._add_column(name, "")

    def _add_row(self) -> None:
        rows = self._rows()
        values = dict([{}, *rows.values()][-1])
        self.place.write(rows | {_title(values, rows): values})

    def _ask(self) -> None:
        free = [name for name in self.place.model.parameters if name not in self._columns]
        offer_parameters(self._adder, self.place, free, self._add_column)

    def _add_column(self, name: str, merge: str) -> None:
        self._columns[name] = None
        if self._rows():
            self.refresh()
        else:
            self.place.write(first_scenarios(self.place.model, name), merge)

    def _remove_column(self, name: str) -> None:
        del self._columns[name]
        rows: dict[str, Any] = {}
        for title, one in self._rows().items():
            values = {key: value for key, value in one.items() if key != name}
            is_spelled = name in one and _is_spelled(title, one)
            rows[_title(values, {*rows, *self._rows()}) if is_spelled else title] = values
        self.place.write(rows or None)
        self.refresh()


def _title(values: Mapping[str, Any], taken: Collection[str]) -> str:
    title = spelled_out(values)
    while title in taken:
        title += " again"
    return title


def _is_spelled(title: str, values: Mapping[str, Any]) -> bool:
    return title.replace(" again", "") == spelled_out(values)
