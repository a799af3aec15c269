"""What theory says about a model."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Value:
    """A long-run value. That of a count is its long-run rate times the counted time."""

    value: float
    exact: bool
    method: str


@dataclass
class Solution:
    statistics: dict[str, Value] = field(default_factory=dict)  # by the names that a run gives
    loads: dict[str, float] = field(default_factory=dict)  # offered to each server or unit
    reasons: dict[str, str] = field(default_factory=dict)  # why a block's values are not exact
    unstable: set[str] = field(default_factory=set)  # loaded to 1 or more, and nobody turns away


@dataclass(frozen=True)
class Arrivals:
    """The entities that come to a block."""

    rate: float | None  # for each unit of time, if it can be worked out or estimated
    is_poisson: bool = False  # one at a time, at exactly that rate, for ever
    gap: float | None = None  # set if one comes at every such interval, for ever
    reason: str = ""  # the feature that keeps them from being Poisson
