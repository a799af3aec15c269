"""What theory says about a model."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Value:
    """A long-run value. That of a count is its long-run rate times the counted time."""

    value: float
    exact: bool
    method: str


@dataclass(frozen=True)
class Peak:
    """The highest load while anyone is on shift, and the longest queue that timetables cause."""

    load: float
    time: float
    queue: float
    queue_time: float


@dataclass
class Solution:
    statistics: dict[str, Value] = field(default_factory=dict)  # by the names that a run gives
    loads: dict[str, float] = field(default_factory=dict)  # offered to each server or unit
    reasons: dict[str, str] = field(default_factory=dict)  # why a block's values are not exact
    unstable: set[str] = field(default_factory=set)  # loaded to 1 or more, and nobody turns away
    relieved: set[str] = field(default_factory=set)  # where entities may leave unserved
    is_brief: bool = False  # whether the sources make too few for a load to tell
    peaks: dict[str, Peak] = field(default_factory=dict)

    def is_overloaded(self, name: str) -> bool:
        """Where entities are turned away, a load a little above 1 is an ordinary design."""
        is_high = name in self.unstable or (name in self.relieved and self.loads[name] >= 2)
        return is_high and not self.is_brief


@dataclass(frozen=True)
class Arrivals:
    """The entities that come to a block."""

    rate: float | None  # for each unit of time, if it can be worked out or estimated
    is_poisson: bool = False  # one at a time, at exactly that rate, for ever
    gap: float | None = None  # set if one comes at every such interval, for ever
    reason: str = ""  # the feature that keeps them from being Poisson
