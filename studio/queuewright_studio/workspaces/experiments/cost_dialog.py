"""Asks for prices, and writes the output that adds up what a run costs."""

from PySide6.QtWidgets import QCheckBox, QComboBox, QDialog, QLineEdit, QWidget

from queuewright.model.model import TIME_UNITS, Model
from queuewright.model.names import name_fault, taken_names
from queuewright.model.values import text_of
from queuewright_studio.core.values import value_of
from queuewright_studio.widgets.controls import DialogButtons, Label, set_role
from queuewright_studio.widgets.layouts import column, grid_layout, scroller
from queuewright_studio.workspaces.experiments import costs, edits
from queuewright_studio.workspaces.experiments.costs import Charge
from queuewright_studio.workspaces.experiments.starters import numeric_parameters

_PRICE = "Give a price to what costs money, and leave the rest empty."
_TICK = "Tick the costs to count. Their prices are in each block's form, under Costs."
_SUM = (
    " The sum is the cost of one run. "
    "It is kept under Outputs in the model's form, where you can add to it."
)
_WAGES = " Wages are kept in each block's form, under Costs. Any other costs there count too."
_LOSSES = " Lost customers are listed once a station has a limit on its queue, or they can give up."
_NOTHING = "Nothing here has a price yet. Add a station or an inventory to the model first."


def priced_output(model: Model, preferred: str = "") -> str:
    """The name of an output whose prices this dialog can show, or ""."""
    names = sorted(model.outputs, key=lambda name: name != preferred)
    return next((name for name in names if costs.prices_in(model, str(model.outputs[name]))), "")


class CostDialog(QDialog):
    """Once accepted, `applied` gives the wages and the output `name`. It starts from `existing`."""

    def __init__(self, parent: QWidget, model: Model, existing: str = "") -> None:
        super().__init__(parent)
        self.setWindowTitle("Add up a cost")
        self._model, self._existing = model, existing
        self.name = self.formula = ""
        offered = list(costs.charges(model))
        found = costs.prices_in(model, str(model.outputs.get(existing)))
        prices, per = found or costs.first_prices(model)
        self.name_line = QLineEdit(existing or edits.unused_name(model, "cost"))
        self.period = QComboBox()
        self.period.addItems(TIME_UNITS)
        self.period.setCurrentText(per)
        self.entries: dict[str, QLineEdit | QCheckBox] = {}
        self._charges, self._units = offered, list[Label]()
        self._grid = grid_layout()
        self._grid.setColumnStretch(0, 1)
        for position in (1, 2):
            self._grid.setColumnMinimumWidth(position, 90)
        for charge in offered:
            self._add_charge(charge, prices.get(charge))
        if self._units:
            self._add_row("Prices are per", self.period)
        self._add_row("Name of the sum", self.name_line)
        self._grid.setRowStretch(self._grid.rowCount(), 1)
        self.message = Label()
        buttons = DialogButtons(self, "Use this cost")
        self.use_button = buttons.ok
        self.use_button.setProperty("role", "primary")
        loses_none = self._units and all(one.is_rate or one.is_money for one in offered)
        task = _TICK if all(one.is_money for one in offered) else _PRICE
        introduction = (
            task
            + _SUM
            + _WAGES * any(one.is_wage for one in offered)
            + (_LOSSES if loses_none else "")
        )
        lead = Label(introduction if offered else _NOTHING)
        parts = lead, scroller(self._grid), self.message, buttons
        column(self, 12, margin=16, parts=parts, stretch=1)
        self.name_line.textChanged.connect(self._follow)
        self.period.currentIndexChanged.connect(self._follow)
        self._follow()
        self.resize(520, min(32 * self._grid.rowCount() + 170, 600))
        next(iter(self.entries.values()), self.name_line).setFocus()

    def applied(self, model: Model) -> Model:
        return self._with_wages(model).with_value(("outputs", self.name), self.formula)

    def _with_wages(self, model: Model) -> Model:
        cleared = {one: "" for one in self._charges if self.entries[one.statistic].isEnabled()}
        return costs.with_wages(model, cleared | self._prices(), self.period.currentText())

    def _add_charge(self, charge: Charge, price: str | None) -> None:
        entry: QLineEdit | QCheckBox
        if charge.is_money:
            entry = QCheckBox("Count")
            entry.setChecked(price is not None)
            entry.toggled.connect(self._follow)
        else:
            entry = QLineEdit(price or "", placeholderText="0")
            entry.textChanged.connect(self._follow)
            per = self.period.currentText()
            if charge.is_wage and not price and costs.wage_in(self._model, charge, per) is None:
                entry.setEnabled(False)
                entry.setPlaceholderText("as in its form")
        self.entries[charge.statistic] = entry
        place = self._add_row(charge.label, entry)
        if charge.is_rate:
            self._units.append(Label(role="muted"))
            self._grid.addWidget(self._units[-1], place, 2)

    def _add_row(self, words: str, control: QWidget) -> int:
        place = self._grid.rowCount()
        control.setAccessibleName(words)
        control.setFixedWidth(130)
        self._grid.addWidget(Label(words), place, 0)
        self._grid.addWidget(control, place, 1)
        return place

    def _prices(self) -> dict[Charge, str]:
        prices: dict[Charge, str] = {}
        for charge in self._charges:
            entry = self.entries[charge.statistic]
            if isinstance(entry, QCheckBox):
                prices |= {charge: "1"} if entry.isChecked() else {}
            elif price := value_of(entry.text()):
                prices[charge] = text_of(price)
        return prices

    def _fault(self, prices: dict[Charge, str]) -> str:
        for charge, price in prices.items():
            if isinstance(value_of(price), str) and price not in numeric_parameters(self._model):
                return f"{charge.label} needs a number such as 12.5, or a parameter's name."
        return name_fault(self.name, "outputs", taken_names(self._model) - {self._existing})

    def _follow(self) -> None:
        prices, per = self._prices(), self.period.currentText()
        self.name = self.name_line.text().strip()
        self.formula = costs.formula(self._with_wages(self._model), prices, per)
        for unit in self._units:
            unit.setText(f"per {per}")
        fault = self._fault(prices)
        self.message.setText(
            fault or (f"{self.name} = {self.formula}"[:400] if self.formula else "")
        )
        set_role(self.message, "error" if fault else "muted")
        self.use_button.setEnabled(bool(self.formula) and not fault)
