"""Asks what to run beside the open model."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QComboBox, QDialog, QFileDialog, QFormLayout, QLineEdit, QWidget

from queuewright.errors import QueuewrightError
from queuewright.model.model import Model
from queuewright.model.overrides import overridden, settable
from queuewright.model.reading import load
from queuewright.model.values import text_of
from queuewright_studio.core.examples import examples
from queuewright_studio.core.values import literal_of
from queuewright_studio.widgets.controls import DialogButtons, Label
from queuewright_studio.widgets.layouts import SPACE, column, scroller
from queuewright_studio.workspaces.stage.paired_runs import PairedRuns, Side


def scenarios_of(model: Model) -> dict[str, tuple[str, Mapping[str, object]]]:
    """The name and values of every experiment's scenarios, by a label that says whose they are."""
    return {
        f"Scenario: {name} ({experiment})": (name, values)
        for experiment, table in model.section("experiments").items()
        if isinstance(table, Mapping) and isinstance(table.get("scenarios"), Mapping)
        for name, values in table["scenarios"].items()
        if isinstance(values, Mapping)
    }


class PairingDialog(QDialog):
    """Once accepted, `pair` holds the two runs."""

    def __init__(self, model: Model, name: str, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Run side by side")
        self.pair: PairedRuns | None = None
        self._model, self._name = model, name
        self._makers: list[Callable[[], tuple[Side, Side] | None]] = []
        self.choice = QComboBox(maxVisibleItems=18)
        self.choice.setAccessibleName("What to run beside it")
        if settable(model):
            self._offer("Itself, with other parameter values", self._with_values)
        for label, (scenario, values) in scenarios_of(model).items():
            self._offer(label, partial(self._with_scenario, scenario, values))
        self._offer("Another model file…", self._with_file)
        for example in examples():
            self._offer(f"Example: {example.title}", partial(self._with_model, example))
        self.fields = {key: QLineEdit(text_of(value)) for key, value in settable(model).items()}
        form = QFormLayout()
        form.setContentsMargins(0, 4, 0, 0)
        for key, field in self.fields.items():
            caption = Label(key, wrap=False)
            caption.setMinimumWidth(1)
            field.setAccessibleName(key)
            form.addRow(caption, field)
        self._values = scroller(form)
        self._values.setAccessibleName("Parameters")
        self.fault = Label(role="error")
        remark = "Both use one seed, so blocks with the same name draw the same random numbers."
        top = Label(f"Beside “{name}”, run"), self.choice, self._values
        foot = Label(remark, "muted"), self.fault, DialogButtons(self, "Run")
        column(self, margin=11, parts=[*top, SPACE, *foot]).setStretchFactor(self._values, 100)
        self.choice.currentIndexChanged.connect(self._follow_choice)
        self._follow_choice()
        self.setMinimumWidth(460)

    def accept(self) -> None:
        try:
            if sides := self._makers[self.choice.currentIndex()]():
                self.pair = PairedRuns(*sides)
                super().accept()
        except QueuewrightError as error:
            self.fault.setText(str(error))

    def _offer(self, label: str, make: Callable[[], tuple[Side, Side] | None]) -> None:
        self.choice.addItem(label[:80])
        self._makers.append(make)

    def _follow_choice(self) -> None:
        self._values.setVisible(bool(self.fields) and self.choice.currentIndex() == 0)
        self.fault.clear()

    def _with_values(self) -> tuple[Side, Side]:
        before = settable(self._model)
        typed = {key: field.text().strip() for key, field in self.fields.items()}
        if empty := [key for key, text in typed.items() if not text]:
            raise QueuewrightError(f"{empty[0]} needs a value.")
        values = {k: literal_of(text) for k, text in typed.items() if text != text_of(before[k])}
        if not values:
            raise QueuewrightError("Change at least one value, or both sides will be the same.")
        first, second = (
            ", ".join(f"{key} = {text_of(side[key])}" for key in values)
            for side in (before, values)
        )
        return Side(first, self._model), Side(second, overridden(self._model, values))

    def _with_scenario(self, name: str, values: Mapping[str, object]) -> tuple[Side, Side]:
        return Side(self._name, self._model), Side(name, overridden(self._model, values))

    def _with_file(self) -> tuple[Side, Side] | None:
        folder = str(self._model.files.folder)
        path, _ = QFileDialog.getOpenFileName(
            self, "Choose a model", folder, "Queuewright models (*.qwm)"
        )
        return self._with_model(load(Path(path))) if path else None

    def _with_model(self, other: Model) -> tuple[Side, Side]:
        name = other.title or (other.path.stem if other.path else "The other model")
        return Side(self._name, self._model), Side(name, other)
