# mypyc: compile
"""The level block: a quantity that changes continuously."""

import math
from typing import final

from mypy_extensions import mypyc_attr

from queuewright.blocks.level.inputs import smooth
from queuewright.blocks.level.integrator import Integrator
from queuewright.blocks.level.stepper import Equation
from queuewright.blocks.level.threshold import Threshold
from queuewright.errors import ExpressionError, RunError
from queuewright.expressions.formula import Formula
from queuewright.expressions.nodes import Conditional, Node
from queuewright.expressions.smoothing import curve_of, drifts, walk
from queuewright.expressions.tokens import tokenize
from queuewright.formatting import format_number
from queuewright.kernel.curves import Curve
from queuewright.runtime.block import Block
from queuewright.runtime.inputs import may_change
from queuewright.runtime.keys import Keys
from queuewright.runtime.needs import Outlook
from queuewright.runtime.picture import Dial, Picture
from queuewright.runtime.run import Run


def _integrator(run: Run, name: str) -> Integrator:
    found = run.shared.get("integrator")
    if not isinstance(found, Integrator):
        found = run.shared["integrator"] = Integrator(run, name)
        run.pollers.insert(0, found)
    return found


def _names_entity(statements: object) -> bool:
    for text in statements if isinstance(statements, list) else [statements]:
        for token in tokenize(str(text)):
            if token.kind == "name" and token.text.startswith("entity."):
                return True
    return False


def _may_vary(node: Node, outlook: Outlook) -> bool:
    return any(drifts(part) for part in walk(node) if curve_of(part) is None) or may_change(
        node, outlook
    )


@final
@mypyc_attr(serializable=True)
class ContinuousLevel(Block):
    rate: Formula

    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.curve = self.collect("value", Curve(run.clock))
        self.integrator = _integrator(run, name)
        self.thresholds: list[Threshold] = []

    def configure(self, keys: Keys) -> None:
        self.rate = keys.formula("rate")
        self._take_start(keys)
        type = keys.entity_type("entity_type")
        for part in keys.parts("thresholds"):
            if part.flag("send") and self.to is None:
                part.refuse("send", "there is no link to a next block. Link the level to one.")
            if not part.flag("send") and _names_entity(part.table.get("set", "")):
                part.refuse("set", "there is no entity here, unless the threshold sends one.")
            self.thresholds.append(Threshold(self, self.curve, self.integrator.latches, part, type))
        self._smooth()
        self.integrator.stepper.equations.append(Equation(self.curve, self.rate))
        self.integrator.thresholds.extend(self.thresholds)

    def _take_start(self, keys: Keys) -> None:
        low, high = keys.number("minimum", -math.inf), keys.number("maximum", math.inf)
        initial = keys.number("initial")
        if high <= low:
            keys.refuse("maximum", f"is {high:g}, and must be above the minimum, {low:g}.")
        if initial < low:
            keys.refuse("initial", f"is {initial:g}, which is below the minimum, {low:g}.")
        if initial > high:
            keys.refuse("initial", f"is {initial:g}, which is above the maximum, {high:g}.")
        self.curve.low = low
        self.curve.high = high
        self.curve.hold(initial)

    def _smooth(self) -> None:
        smooth(self.rate, self.integrator.latches)
        for threshold in self.thresholds:
            smooth(threshold.value, self.integrator.latches)
        self.integrator.is_prepared = False

    def on_run_start(self) -> None:
        self.integrator.start()

    def will_change(self, statistic: str, outlook: Outlook) -> bool:
        """Its statements run at thresholds, which it takes a change in its value to reach."""
        if statistic == "value":
            return self._may_move(self.rate.root, outlook)
        return self._may_cross(self.thresholds, outlook)

    def will_send(self, target: Block | None, outlook: Outlook) -> bool:
        return self._may_cross([one for one in self.thresholds if one.sends], outlook)

    def _may_cross(self, thresholds: list[Threshold], outlook: Outlook) -> bool:
        for threshold in thresholds:
            if _may_vary(threshold.switch, outlook):
                return True
        return False

    def _may_move(self, rate: Node, outlook: Outlook) -> bool:
        if _may_vary(rate, outlook):
            if not isinstance(rate, Conditional):
                return True
            return self._may_move(rate.then, outlook) or self._may_move(rate.otherwise, outlook)
        try:
            slope, value = rate.number(self.run.nobody), self.curve.present()
        except ExpressionError:  # the run reports it, if it gets that far
            return True
        return (slope > 0.0 and value < self.curve.high) or (slope < 0.0 and value > self.curve.low)

    def describe_state(self) -> str:
        return f"at {format_number(self.curve.present())}"

    def retune(self, key: str, twin: Block) -> None:
        self._smooth()

    def picture(self, most: int) -> Picture:
        curve = self.curve
        value = curve.present()
        marks: list[float] = []
        for threshold in self.thresholds:
            try:
                marks.append(threshold.value.number(self.run.nobody))
            except RunError:  # the run reports it
                continue
        known = [0.0, value, *marks]
        if curve.least <= curve.most:
            known += [curve.least, curve.most]
        low = curve.low if curve.low > -math.inf else min(known)
        high = curve.high if curve.high < math.inf else max(known)
        return Picture(dial=Dial(value, curve.slope(self.clock.now), low, high, marks))
