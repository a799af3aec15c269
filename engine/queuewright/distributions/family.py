"""What a family of distributions declares, for models, the catalogue and theory."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from inspect import signature
from typing import Any, TypeAlias

from queuewright.distributions.conditions import Condition, positive, show
from queuewright.errors import ExpressionError

Numbers: TypeAlias = Any  # a float or an array of floats
Summary = tuple[float, float, float, float]  # mean, variance, least and greatest value
Components = Sequence[tuple[float, Any]]  # each a weight, and a Distribution or a constant


@dataclass(frozen=True, eq=False, repr=False)
class Family:
    """Its name is the example's, and its parameters are those of `inverse` after the uniform.

    `inverse` takes one uniform or an array, and each item of its result depends on that item's
    uniform alone. It and the other functions are given only arguments that meet the conditions.
    """

    example: str
    help: str
    inverse: Callable[..., Numbers]
    moments: Callable[..., Summary] | None = None  # if None, theory integrates the inverse
    conditions: tuple[Condition, ...] = (positive(),)
    kind: str = "continuous"  # or "discrete", "table" or "combined": its part of the catalogue
    label: str = ""  # in a sentence, if that differs from its name
    # Arguments for the picker to start from. The floats are scaled by the mean; texts are shapes.
    with_mean_one: tuple[float | str, ...] = ()

    # If given, its parameters are the family's, and its result is passed to the other functions.
    convert: Callable[..., tuple[Any, ...]] | None = None
    from_rate: Callable[..., tuple[Any, ...]] | None = None  # the same, for a call with rate=
    is_arena: bool = False
    takes_lists: bool = False  # whether every parameter is a list
    is_monotone: bool = True  # whether a larger uniform never gives a smaller variate
    is_location_scale: bool = False  # whether its arguments only shift and stretch it
    has_slow_inverse: bool = False  # one found by iteration, and so worth interpolating

    # For theory, which needs `moments` and `mass_ratio` of the kind "discrete".
    mass_ratio: Callable[..., Numbers] | None = None  # P(k + 1) / P(k), from k and the arguments
    weights: Callable[..., Numbers] | None = None  # if it picks an item of its first argument
    components: Callable[..., Components] | None = None  # if it is a mixture
    includes_exponential: bool = False  # whether it is exponential when its sd equals its mean

    @cached_property
    def name(self) -> str:
        return self.example.partition("(")[0]

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        if self.convert:
            return tuple(signature(self.convert).parameters)
        return tuple(signature(self.inverse).parameters)[1:]

    @cached_property
    def defaults(self) -> dict[str, object]:
        declared = signature(self.convert or self.inverse).parameters.values()
        return {one.name: one.default for one in declared if one.default is not one.empty}

    @cached_property
    def by_rate(self) -> "Family":
        """The form that a call with rate= draws from."""
        return replace(self, convert=self.from_rate) if self.from_rate else self

    def in_arena(self, example: str, help: str = "", **changes: Any) -> "Family":
        """Arena's spelling: a family of its own, so that a message shows what the user wrote."""
        changes |= {"is_arena": True, "from_rate": None, "with_mean_one": ()}
        return replace(self, example=example, help=help or f"The same as {self.name}.", **changes)

    def converted(self, arguments: Sequence[Any]) -> Sequence[Any]:
        """The arguments as `inverse` and the other functions take them."""
        return self.convert(*arguments) if self.convert else arguments

    def check(self, arguments: Sequence[object]) -> None:
        """Raise ExpressionError unless these are possible parameters."""
        given = dict(zip(self.parameters, arguments, strict=True))
        for condition in (self._right_types, *self.conditions):
            if complaint := condition(given):
                raise ExpressionError(f"{self.describe(arguments)} {complaint}.")

    def _right_types(self, given: dict[str, Any]) -> str:
        for name, value in given.items():
            if self.takes_lists:
                if not isinstance(value, tuple) or set(map(type, value)) != {float}:
                    return f"needs its {name} to be a list of one or more numbers"
            elif not isinstance(value, float) and not isinstance(self.defaults.get(name), str):
                return f"needs its {name} to be a number"
        return ""

    def describe(self, arguments: Sequence[object]) -> str:
        """The call as a user would write it, without any lists."""
        shown = []
        for parameter, value in zip(self.parameters, arguments, strict=True):
            if isinstance(value, tuple):
                return f"{self.name}(...)"
            text = show(value) if isinstance(value, float) else f'"{value}"'
            shown.append(f"rate={text}" if parameter == "rate" else text)
        return f"{self.name}({', '.join(shown)})"


def from_raw_moments(
    moment: Callable[[int], float], finite_below: float = math.inf, least: float = 0.0
) -> Summary:
    """`moment(n)` is the mean of the n-th power. There is no greatest value."""
    mean = moment(1) if finite_below > 1 else math.inf
    return mean, moment(2) - mean * mean if finite_below > 2 else math.inf, least, math.inf
