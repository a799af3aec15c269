"""The range over which an experiment moves a parameter."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Range:
    name: str
    low: float
    high: float
    step: float | None
    is_whole: bool

    @property
    def size(self) -> float:
        """How many values it holds."""
        step = self.step or (1 if self.is_whole else 0)
        steps = (self.high - self.low) / step if step else math.inf
        return math.floor(steps + 1e-9) + 1 if math.isfinite(steps) else math.inf

    def at(self, index: int) -> float:
        return self.tidy(self.low + index * (self.step or 1))

    def tidy(self, value: float) -> float:
        return round(value) if self.is_whole else float(f"{value:.12g}")

    def grid(self, most: int) -> list[float]:
        """Its steps, or if it gives none, up to `most` values from end to end."""
        if self.step or self.size <= most:
            return [self.at(index) for index in range(int(self.size))]
        width = self.high - self.low
        gaps = most - 1
        if self.is_whole:
            gaps = next((n for n in range(gaps, gaps // 2, -1) if width % n == 0), gaps)
        spread = (self.tidy(self.low + width * (index / gaps)) for index in range(gaps + 1))
        return list(dict.fromkeys(spread))


def read_ranges(
    table: Mapping[str, Sequence[float]], parameters: Mapping[str, object]
) -> list[Range]:
    """A parameter is whole unless its range, or its value in the model, has a decimal point."""
    return [
        Range(
            name,
            ends[0],
            ends[1],
            ends[2] if ends[2:] else None,
            all(isinstance(end, int) for end in ends)
            and (len(ends) == 3 or not isinstance(parameters[name], float)),
        )
        for name, ends in table.items()
    ]
