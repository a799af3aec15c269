# mypyc: compile
"""One step of all levels together, by Dormand and Prince's Runge-Kutta pair of orders 5 and 4."""

import math
from typing import Final, NoReturn, final

from mypy_extensions import mypyc_attr

from queuewright.errors import ExpressionError
from queuewright.expressions.formula import Formula
from queuewright.expressions.nodes import Node
from queuewright.expressions.switches import Latches
from queuewright.kernel.curves import Curve
from queuewright.kernel.entity import Entity

RELATIVE_ERROR: Final = 1e-8  # allowed in each step
ABSOLUTE_ERROR: Final = 1e-10
_HUGE: Final = 1e150
_STABLE: Final = 2.5  # the step times the fastest decay; the method is unstable from about 3.3

_TIMES: Final = [0.0, 1 / 5, 3 / 10, 4 / 5, 8 / 9, 1.0, 1.0]
_WEIGHTS: Final[list[list[float]]] = [
    [],
    [1 / 5],
    [3 / 40, 9 / 40],
    [44 / 45, -56 / 15, 32 / 9],
    [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
    [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
    [35 / 384, 0.0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
]
_ERROR: Final = [71 / 57600, 0.0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40]
_DENSE: Final = [
    -12715105075 / 11282082432,
    0.0,
    87487479700 / 32700410799,
    -10690763975 / 1880347072,
    701980252875 / 199316789632,
    -1453857185 / 822651844,
    69997945 / 29380423,
]


@final
@mypyc_attr(serializable=True)
class Equation:
    """One level. `derivative` is its rate, or 0 while it rests at a limit."""

    def __init__(self, curve: Curve, rate: Formula) -> None:
        self.curve = curve
        self.rate = rate
        self.derivative: Node = rate.root
        self.first = 0.0  # its value at the start of the step
        self.earlier = 0.0  # at the stage before the last
        self.slopes = [0.0] * 7

    def departure(self, weights: list[float]) -> float:
        """A weighted sum of the slopes less the first, so that a steady rate has no error."""
        total = 0.0
        for stage in range(1, len(weights)):
            total += weights[stage] * (self.slopes[stage] - self.slopes[0])
        return total


@final
@mypyc_attr(serializable=True)
class Stepper:
    """Works on curves that are being held, and tries values by putting them in the curves."""

    def __init__(self, latches: Latches, nobody: Entity) -> None:
        self.latches = latches
        self.clock = latches.clock
        self.nobody = nobody
        self.equations: list[Equation] = []
        self.size = 0.0  # of the step that was taken
        self.next_size = 0.0
        self.worst = 0  # the equation that limited it
        self.is_stiff = False  # whether stability limited it, and not accuracy

    def begin(self) -> bool:
        """Work out the present rates, and say whether any level is moving."""
        is_moving = False
        for one in self.equations:
            one.first = one.curve.c0
            try:
                one.slopes[0] = one.derivative.number(self.nobody)
            except ExpressionError as error:
                raise one.rate.place.failure(error) from None
            is_moving = is_moving or one.slopes[0] != 0.0
        return is_moving

    def take(self, size: float) -> None:
        """Give the curves a step of at most `size`. Raises RunError if none is accurate."""
        now = self.clock.now
        most_growth = 5.0
        while True:
            fault = ""
            error = math.inf
            try:
                error = self._attempt(now, size)
            except ExpressionError as reason:
                fault = str(reason)
            self.clock.now = now
            factor = 0.9 * math.pow(max(error, 1e-10), -0.2)
            if error <= 1.0:
                break
            size *= max(0.1, factor)
            most_growth = 1.0
            if size < max(1e-14 * now, 1e-100):
                self._give_up(fault)
        self.size = size
        self.next_size = size * min(most_growth, factor)
        self._accept()

    def _attempt(self, now: float, size: float) -> float:
        """The greatest error, as a share of what is allowed."""
        for stage in range(1, 7):
            share = _TIMES[stage]
            self.clock.now = now + share * size
            for one in self.equations:
                one.earlier = one.curve.c0
                mean = share * one.slopes[0] + one.departure(_WEIGHTS[stage])
                one.curve.c0 = one.first + size * mean
            for index in range(len(self.equations)):
                self.worst = index
                one = self.equations[index]
                if not math.fabs(one.curve.c0) < _HUGE:
                    return math.inf
                one.slopes[stage] = self._slope(one)
        greatest = -1.0
        for index in range(len(self.equations)):
            one = self.equations[index]
            scale = max(math.fabs(one.first), math.fabs(one.curve.c0))
            allowed = ABSOLUTE_ERROR + RELATIVE_ERROR * scale
            error = math.fabs(size * one.departure(_ERROR)) / allowed
            if not error <= greatest:
                greatest = error if error < math.inf else math.inf
                self.worst = index
        return greatest

    def _slope(self, one: Equation) -> float:
        try:
            return one.derivative.number(self.nobody)
        except ExpressionError:
            return self._slope_within_bounds(one)

    def _slope_within_bounds(self, one: Equation) -> float:
        """A trial may overshoot a limit or an `if` that keeps the rate from, say, sqrt(-1)."""
        tried = [other.curve.c0 for other in self.equations]
        for other in self.equations:
            other.curve.c0 = other.curve.within(other.curve.c0)
        self.latches.is_on = False
        try:
            return one.derivative.number(self.nobody)
        finally:
            self.latches.is_on = True
            for index in range(len(tried)):
                self.equations[index].curve.c0 = tried[index]

    def _accept(self) -> None:
        size = self.size
        pull = 0.0
        distance = 0.0
        for one in self.equations:
            pull += math.fabs(one.slopes[6] - one.slopes[5])
            distance += math.fabs(one.curve.c0 - one.earlier)
            # The cubic with the right values and slopes at both ends, plus c4 x**2 (1 - x)**2.
            excess = size * one.departure(_WEIGHTS[6])
            turn = size * (one.slopes[6] - one.slopes[0])
            c4 = size * one.departure(_DENSE)
            c2, c3 = 3.0 * excess - turn + c4, turn - 2.0 * excess - 2.0 * c4
            one.curve.c0 = one.first
            one.curve.follow(size, size * one.slopes[0], c2, c3, c4)
        self.is_stiff = size * pull > _STABLE * distance

    def _give_up(self, fault: str) -> NoReturn:
        for one in self.equations:
            one.curve.c0 = one.first
        one = self.equations[self.worst]
        when = f"at {self.clock.reading()}"
        if fault and math.fabs(one.slopes[0]) < _HUGE:
            one.rate.fail(f"{when} it cannot be worked out. {fault}")
        one.rate.fail(
            f"it blows up {when}, when the level is {one.first:.3g} and its rate is "
            f"{one.slopes[0]:.3g}. Check the rate, or give the level a minimum or a maximum."
        )
