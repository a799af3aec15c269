"""Checking the table of an experiment against its declaration."""

import math
from collections.abc import Mapping
from typing import Any

from queuewright.errors import ModelError, Problem, QueuewrightError, suggest
from queuewright.experiments.constraints import constraint, split_constraint
from queuewright.experiments.method import Method, Setting
from queuewright.experiments.methods import declarations
from queuewright.expressions.tokens import has_units
from queuewright.kernel.cycle import without_period
from queuewright.model.building import Builder, number_of
from queuewright.model.model import Model
from queuewright.model.overrides import settable
from queuewright.model.statistics import describe, is_of_period, statistic_names
from queuewright.runtime.declaration import Measure


def prepare(model: Model, name: str) -> Method:
    """The experiment, ready to run. Raises ModelError with all that is wrong with its keys."""
    experiments = model.section("experiments")
    if name not in experiments:
        hint = suggest(name, experiments) or f" The model has {', '.join(experiments) or 'none'}."
        raise ModelError([Problem(f"there is no such experiment.{hint}", "", name, "experiments")])
    table = experiments[name]
    type = str(table.get("type")) if isinstance(table, Mapping) else ""
    if type not in declarations():
        message = f"must be one of {', '.join(declarations())}.{suggest(type, declarations())}"
        raise ModelError([Problem(message, "", f"{name}.type", "experiments")])
    declared = {setting.name: setting for setting in declarations()[type].settings}
    faults = {
        key: f"there is no such key.{suggest(key, declared)}"
        for key in table
        if key not in (*declared, "type")
    }
    checker, table = _Checker(model), dict(table)
    for key, setting in declared.items():
        try:
            if key in table:
                table[key] = _without_units(model, setting, table[key])
            checker.check(setting, table.get(key))
        except QueuewrightError as error:
            faults[key] = str(error)
    if faults:
        raise ModelError(
            Problem(text, "", f"{name}.{key}", "experiments") for key, text in faults.items()
        )
    values = {key: table.get(key, setting.default) for key, setting in declared.items()}
    method = declarations()[type].make(model, name, values)
    method.check()
    return method


def experiment_problems(model: Model, name: str, with_doubts: bool = False) -> list[Problem]:
    try:
        method = prepare(model, name)
    except ModelError as error:
        return list(error.problems)
    texts = doubts(method) if with_doubts else []
    return [Problem(text, "", f"{name}.constraints", "experiments") for text in texts]


def doubts(method: Method) -> list[str]:
    """Warnings of constraints that can run, but are probably a slip."""
    bounds = map(constraint, method.settings.get("constraints") or ())
    large = [(name, bound) for name, _, bound in bounds if bound > 1]
    quantities = describe(method.run) if large else []
    shares = {one.name for one in quantities if one.statistic.measure is Measure.RATIO}
    return [
        f"{name} is a share, and is never above 1."
        + f" Write {bound:g}% or {bound / 100:g}." * (bound <= 100)
        for name, bound in large
        if without_period(name) in shares
    ]


def _without_units(model: Model, setting: Setting, value: Any) -> Any:
    """With numbers in the model's unit for the likes of "90 s". Raises ExpressionError."""
    if setting.kind not in ("number", "ranges", "constraints"):
        return value
    if isinstance(value, dict):
        return {name: _without_units(model, setting, ends) for name, ends in value.items()}
    if isinstance(value, list):
        return [_without_units(model, setting, item) for item in value]
    if not isinstance(value, str) or not has_units(value):
        return value
    if setting.kind != "constraints":
        return number_of(model, value)
    name, sign, bound = split_constraint(value)
    return f"{name} {sign} {number_of(model, bound):.15g}" if sign else value


def _require(holds: object, message: str) -> None:
    if not holds:
        raise QueuewrightError(message)


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and math.isfinite(value)


class _Checker:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.run = Builder(model).run
        self.known = statistic_names(self.run)

    def check(self, setting: Setting, value: Any) -> None:
        if value is None or value in ([], {}):
            _require(not setting.required, f"this is missing. {setting.help}")
        if value is None:
            return
        if check := getattr(self, f"_{setting.kind}", None):
            check(setting, value)
        if fault := setting.fault(value):
            raise QueuewrightError(fault)

    def _number(self, setting: Setting, value: Any) -> None:
        _require(_is_number(value), "must be a number.")

    def _flag(self, setting: Setting, value: Any) -> None:
        _require(isinstance(value, bool), "must be true or false.")

    def _statistic(self, setting: Setting, value: Any) -> None:
        _require(isinstance(value, str), "must be the name of a statistic, in quotes.")
        if value not in self.known and not is_of_period(self.run, value):
            hint = self.run.scope.period_hint(value) or suggest(value, self.known)
            raise QueuewrightError(f"there is no statistic {value}.{hint}")

    def _statistics(self, setting: Setting, value: Any) -> None:
        _require(isinstance(value, list), "must be a list of names of statistics.")
        for name in value:
            self._statistic(setting, name)

    def _constraints(self, setting: Setting, value: Any) -> None:
        _require(isinstance(value, list), 'must be a list, such as ["Till.wait.mean <= 2"].')
        for text in value:
            self._statistic(setting, constraint(text).statistic)

    def _parameter(self, name: str, known: Mapping[str, object]) -> None:
        if name not in known:
            hint = suggest(name, known) or f" The model has {', '.join(known) or 'none'}."
            raise QueuewrightError(f"there is no parameter {name}.{hint}")

    def _scenarios(self, setting: Setting, value: Any) -> None:
        is_shaped = isinstance(value, dict) and all(isinstance(v, dict) for v in value.values())
        _require(is_shaped, "must be a table, such as { Three = { baristas = 3 } }.")
        known = settable(self.model)
        for scenario in value.values():
            for name, given in scenario.items():
                self._parameter(name, known)
                items = given if isinstance(given, list) else [given]
                is_plain = all(_is_number(one) or isinstance(one, str | bool) for one in items)
                _require(is_plain, f"{name} must be a number, an expression or a list of them.")

    def _ranges(self, setting: Setting, value: Any) -> None:
        _require(isinstance(value, dict), "must be a table, such as { baristas = [1, 5] }.")
        _require(len(value) >= (setting.low or 0), f"needs at least {setting.low} parameters.")
        _require(
            len(value) <= (setting.high or math.inf), f"takes at most {setting.high} parameters."
        )
        for name, ends in value.items():
            self._parameter(name, self.model.parameters)
            is_shaped = (
                isinstance(ends, list) and len(ends) in (2, 3) and all(map(_is_number, ends))
            )
            _require(is_shaped, f"the range of {name} must be [low, high] or [low, high, step].")
            _require(
                ends[0] < ends[1],
                f"{name} runs from {ends[0]:g} to {ends[1]:g}, and must end higher than it begins.",
            )
            _require(math.isfinite(ends[1] - ends[0]), f"the range of {name} is too wide.")
            _require(
                ends[2:] == [] or 0 < ends[2] <= ends[1] - ends[0],
                f"the step of {name} must be above 0, and within its range.",
            )

    def _observed(self, setting: Setting, value: Any) -> None:
        is_shaped = isinstance(value, dict) and isinstance(value.get("file"), str)
        _require(is_shaped, 'must be a table, such as { file = "waits.csv", column = "wait" }.')
