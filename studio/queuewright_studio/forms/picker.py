"""Choosing a distribution by name, filling in its parameters, or fitting it to data."""

from PySide6.QtWidgets import QFrame, QWidget

from queuewright.expressions.catalogue import FUNCTIONS, Function
from queuewright.expressions.tools import sample
from queuewright.model.building import constants_of
from queuewright.model.values import text_of
from queuewright.runtime.captions import is_amount
from queuewright.runtime.declaration import Key
from queuewright_studio.core.values import value_of
from queuewright_studio.forms import distributions
from queuewright_studio.forms.completion import ExpressionLine
from queuewright_studio.forms.drafts import DraftLine, finish_drafts
from queuewright_studio.forms.fit_field import OriginLine, fit_field
from queuewright_studio.forms.place import Place
from queuewright_studio.forms.preview import Preview
from queuewright_studio.widgets.controls import Button, Choice, Label, dispose, tooltip
from queuewright_studio.widgets.layouts import Part, column, grid_layout, row

_CONSTANT, _EXPRESSION = "constant", "expression"


class Picker(QFrame):
    """A second view of a field's expression: editing either changes the other."""

    def __init__(self, key: Key, place: Place, is_time: bool) -> None:
        super().__init__()
        self._key, self._place, self._is_time = key, place, is_time
        self._function: Function | None = None
        self._lines: list[DraftLine] = []
        self._composed: str | None = None  # what the parameter fields last wrote
        self._pictured: object = None
        self._family = Choice(self._choose)
        self._family.setObjectName(f"family:{place.key}")
        self._family.setAccessibleName(f"Distribution of {key.label}")
        fit = Button("chart-bell-curve", "Fit from data…", self._fit, "link")
        fit.setObjectName(f"fit:{place.key}")
        self._arguments = QWidget()
        self._preview = Preview()
        self._preview.setObjectName(f"preview:{place.key}")
        self.setProperty("role", "card")
        self._origin = OriginLine(place, is_time)
        parts: list[Part] = [row(self._family, fit), self._arguments, self._preview, self._origin]
        self._body = column(self, 4, margin=6, parts=parts)
        self._arguments.hide()

    def refresh(self) -> None:
        value = self._key.default if self._place.value is None else self._place.value
        text = text_of(value)
        # A half-typed parameter spoils the call, and must not take the fields away.
        if text != self._composed:
            self._composed = None
            function, arguments = distributions.as_distribution(text) or (None, [])
            if function is not self._function:
                self._lay_out(function, arguments)
            for line, argument in zip(self._lines, arguments, strict=True):
                line.show_text(argument)
        else:
            for line in self._lines:
                if not line.draft.is_pending:
                    line.show_text(line.text())
        self._show_family(text)
        self._show_picture(value)
        self._origin.refresh()

    def _show_family(self, text: str) -> None:
        options = [(_CONSTANT, "Constant"), *distributions.offered()]
        if self._function:
            current, label = self._function.name, distributions.label_of(self._function.name)
        elif text and not is_amount(value_of(text)):
            current, label = _EXPRESSION, "Expression"
        else:
            current, label = (_CONSTANT, "Constant") if text else ("", "Choose…")
        if (current, label) not in options:
            options.insert(0, (current, label))
        self._family.offer(options, current)
        self._family.setToolTip(tooltip(self._function.help if self._function else ""))

    def _show_picture(self, value: object) -> None:
        model = self._place.model
        unit = model.time_unit if self._is_time else ""
        # Compared as text, since 1 == True and nan != nan.
        pictured = repr((value, model.parameters, model.files, model.calendar, unit))
        if pictured != self._pictured:
            self._pictured = pictured
            parameters = constants_of(model).parameters
            values = sample(value, parameters, files=model.files, calendar=model.calendar)
            self._preview.show_sample(values, unit)

    def _lay_out(self, function: Function | None, arguments: list[str]) -> None:
        old, self._arguments = self._arguments, QWidget()
        self._body.replaceWidget(old, self._arguments)
        dispose(old)
        self._function, self._lines = function, []
        grid = grid_layout(self._arguments, 4)
        is_long = any(bracket in argument for argument in arguments for bracket in "[(")
        across = 1 if is_long else 3
        for index, name in enumerate(function.parameters if function else ()):
            line = ExpressionLine(self._place.document, self._key, self._compose)
            line.setObjectName(f"argument:{self._place.key}.{name}")
            line.setAccessibleName(name)
            self._lines.append(line)
            label = Label(name, "muted", wrap=False)
            if across == 1 or len(arguments) == 1:
                grid.addWidget(label, index, 0)
                grid.addWidget(line, index, 1)
            else:
                label.setMinimumWidth(1)
                grid.addLayout(column(spacing=0, parts=[label, line]), *divmod(index, across))
        self._arguments.setVisible(function is not None)

    def _compose(self, text: str, merge: str) -> None:
        if self._function:
            arguments = [line.text().strip() for line in self._lines]
            self._composed = distributions.written(self._function, arguments)
            self._place.write(self._composed, merge)

    def _choose(self, name: str) -> None:
        finish_drafts(self.parentWidget() or self)
        mean = self._preview.mean
        if name == _CONSTANT:
            self._place.write(1 if mean is None else value_of(f"{mean:.12g}"))
        elif name in FUNCTIONS:
            self._place.write(distributions.starting_text(name, mean))
        self.refresh()

    def _fit(self) -> None:
        fit_field(self.window(), self._place, self._is_time)
