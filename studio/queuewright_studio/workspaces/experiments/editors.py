"""Editors of an experiment's numbers, statistics, constraints and observed values."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QApplication, QFileDialog, QGridLayout, QWidget

from queuewright.errors import DataError
from queuewright.experiments.constraints import split_constraint
from queuewright.model.paths import written_path
from queuewright.model.values import as_list, text_of
from queuewright.tables.recipe import Recipe
from queuewright_studio.core.values import value_of
from queuewright_studio.fitting.source import DataSource, load
from queuewright_studio.forms.drafts import DraftLine, finish_drafts
from queuewright_studio.forms.editor import Editor
from queuewright_studio.forms.editors.simple import TextEditor
from queuewright_studio.widgets.controls import Button, Choice, dispose
from queuewright_studio.widgets.layouts import SPACE, column, grid_layout, row
from queuewright_studio.workspaces.experiments.cost_dialog import CostDialog, priced_output
from queuewright_studio.workspaces.experiments.starters import first_constraint, first_limit
from queuewright_studio.workspaces.experiments.statistic_picker import (
    StatisticChoice,
    StatisticList,
)


class PlainNumberEditor(TextEditor):
    def parse(self, text: str) -> object:
        return value_of(text)


class StatisticEditor(Editor):
    is_wide = True

    def build(self) -> None:
        self.control = self._choice = StatisticChoice(self.place.document, self.place.write)
        self._cost_button = Button("calculator-variant-outline", "", self._price, "link")
        self._cost_button.setObjectName("cost")
        column(self, 2, parts=[self._choice, self._cost_button])

    def refresh(self) -> None:
        name, model = text_of(self.place.value), self.place.model
        self._choice.show_name(name)
        is_priced = name in model.outputs and priced_output(model, name) == name
        self._cost_button.setText("Change what it adds up…" if is_priced else "Add up a cost…")

    def offer_costs(self, is_offered: bool) -> None:
        self._cost_button.setVisible(is_offered)

    def _price(self) -> None:
        finish_drafts(self.window())
        model = self.place.model
        dialog = CostDialog(self.window(), model, priced_output(model, text_of(self.place.value)))
        if dialog.exec():
            model = dialog.applied(self.place.model_with(dialog.name))
            self.place.document.edit(f"Add up {dialog.name}", model)
        dialog.deleteLater()


class GridEditor(Editor):
    """Rows of widgets, made afresh only when their `shape` changes, so that typing goes on."""

    is_wide = True

    def build(self) -> None:
        self._sheet, self.buttons = QWidget(), row(SPACE)
        self._body = column(self, 2, parts=[self._sheet, self.buttons])
        self._shape: object = None
        self._updates: list[Callable[[], object]] = []

    def shape(self) -> object:
        return len(as_list(self.place.value))

    def fill(self, grid: QGridLayout) -> None:
        for index in range(len(as_list(self.place.value))):
            self.fill_row(grid, index)

    def fill_row(self, grid: QGridLayout, index: int) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        if self.shape() != self._shape:
            self._shape, self._updates = self.shape(), []
            if self._sheet.isAncestorOf(QApplication.focusWidget() or self):
                self._last_button.setFocus()  # or it would leave the form with its row
            dispose(self._sheet)
            self._sheet = QWidget()
            self.fill(grid_layout(self._sheet, 4))
            self._body.insertWidget(0, self._sheet)
        for update in self._updates:
            update()

    def follow(self, update: Callable[[], object]) -> None:
        self._updates.append(update)

    def line(
        self, name: str, read: Callable[[], str], write: Callable[[str, str], None]
    ) -> DraftLine:
        line = DraftLine(self.place.document, write)
        line.setObjectName(f"cell:{name}")
        line.setAccessibleName(name)
        self.follow(lambda: line.show_text(read()))
        return line

    def add_button(self, text: str, act: Callable[[], object]) -> Button:
        button = Button("plus", text, partial(self._after_drafts, act), "link")
        button.setObjectName(text)
        self.focus_target = self._last_button = button
        self.buttons.insertWidget(self.buttons.count() - 1, button)
        return button

    def remover(self, what: str, act: Callable[[], object]) -> Button:
        button = Button("close", f"Remove {what}", partial(self._after_drafts, act))
        button.setObjectName(f"Remove {what}")
        return button

    def _after_drafts(self, act: Callable[[], object]) -> None:
        finish_drafts(self.window())
        act()


class StatisticsEditor(GridEditor):
    def build(self) -> None:
        super().build()
        self._adder = self.add_button("Add a statistic", self._ask)

    def fill_row(self, grid: QGridLayout, index: int) -> None:
        place = self.place / index
        choice = StatisticChoice(place.document, place.write)
        choice.setAccessibleName(f"Statistic {index + 1}")
        self.follow(lambda: choice.show_name(text_of(place.value)))
        grid.addWidget(choice, index, 0)
        grid.addWidget(self.remover(f"statistic {index + 1}", lambda: place.write(None)), index, 1)

    def _ask(self) -> None:
        StatisticList(self._adder, self.place.model, self._add)

    def _add(self, name: str) -> None:
        if name not in (names := as_list(self.place.value)):
            self.place.write([*names, name])


class ConstraintsEditor(GridEditor):
    def build(self) -> None:
        super().build()
        self.add_button("Add a constraint", self._add)

    def fill_row(self, grid: QGridLayout, index: int) -> None:
        place = self.place / index

        def parts() -> list[str]:
            name, sign, bound = split_constraint(text_of(place.value))
            return [name, "<=" if sign[:1] in "<≤" else ">=", bound]

        def write(position: int, text: str, merge: str = "") -> None:
            changed = parts()
            if position == 0 and first_limit(text) != first_limit(changed[0]):
                changed[1:] = first_limit(text).split()  # a limit on a wait is none for a share
            changed[position] = text.strip()
            place.write(" ".join(changed), merge)

        name, sign = StatisticChoice(place.document, partial(write, 0)), Choice(partial(write, 1))
        name.setAccessibleName(f"Statistic of constraint {index + 1}")
        sign.setAccessibleName(f"Direction of constraint {index + 1}")
        self.follow(lambda: name.show_name(parts()[0]))
        self.follow(lambda: sign.offer([("<=", "at most"), (">=", "at least")], parts()[1]))
        bound = self.line(f"bound {index + 1}", lambda: parts()[2], partial(write, 2))
        remover = self.remover(f"constraint {index + 1}", lambda: place.write(None))
        grid.addWidget(name, 2 * index, 0, 1, 2)
        grid.addWidget(remover, 2 * index, 2)
        grid.addWidget(sign, 2 * index + 1, 0)
        grid.addWidget(bound, 2 * index + 1, 1)

    def _add(self) -> None:
        present = as_list(self.place.value)
        taken = [split_constraint(text_of(one))[0] for one in present]
        self.place.write([*present, first_constraint(self.place.model, taken)])


class ObservedEditor(Editor):
    is_wide = True

    def build(self) -> None:
        self.control = self._file = Button("file-table-outline", "", self._ask, "link")
        self._file.setMinimumWidth(1)
        self._column = Choice(self._choose)
        self._column.setAccessibleName("Column")
        self._read: object = None
        self._columns: list[tuple[str, str]] = []
        column(self, 4, parts=[self._file, self._column])

    def refresh(self) -> None:
        table = self.place.table
        file = text_of(table.get("file"))
        self._file.setText(Path(file).name.replace("&", "&&") or "Choose a file…")
        if (file, table.get("sheet")) != self._read:
            self._read = file, table.get("sheet")
            self._columns = self._headers(file, table.get("sheet"))
        self._column.offer([("", "choose a column…"), *self._columns], text_of(table.get("column")))
        self._column.setVisible(bool(file))

    def _headers(self, file: str, sheet: str | int | None) -> list[tuple[str, str]]:
        if not file:
            return []
        try:
            path, _ = self.place.model.files.examine(file)
            loaded = load(DataSource(file, path), Recipe(sheet=sheet))
        except DataError:
            return []  # the experiment's own check says why
        return [(str(loaded.reference(i)), loaded.label(i)) for i in range(len(loaded.kinds))]

    def _choose(self, name: str) -> None:
        (self.place / "column").write(int(name) if name.isdecimal() else name or None)

    def _ask(self) -> None:
        model = self.place.model
        chosen, _ = QFileDialog.getOpenFileName(self, "Observed values", str(model.files.folder))
        if chosen:
            self._read = None
            self.place.write({"file": written_path(Path(chosen), model.path)})
