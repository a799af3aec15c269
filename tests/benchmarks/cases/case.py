"""One system, as each tool would be told it."""

from collections.abc import Callable
from dataclasses import dataclass, field

# From a run's length to the customers who left and the answers, by name.
Twin = Callable[[float], tuple[int, dict[str, float]]]


@dataclass(frozen=True)
class Case:
    title: str
    blocks: str  # the model without its [run]
    rate: float  # arrivals per unit of time
    answers: Callable  # from Queuewright's statistics and the length to what a twin gives
    twins: dict[str, Twin]
    target: float  # times SimPy
    theory: dict[str, float] = field(default_factory=dict)
    run: str = ""  # further lines for its [run]
