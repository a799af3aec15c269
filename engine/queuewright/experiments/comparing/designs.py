"""Two-level designs. A point holds -1 or 1 for each factor, and a term names some factors."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, product

Point = tuple[int, ...]
Term = tuple[int, ...]

MOST_FACTORS = 32
# For each count of factors, the products of the first ones that make the rest, at resolution V
# or better: no main effect or two-factor interaction is confounded with another.
_GENERATORS: dict[int, list[Term]] = {
    5: [(0, 1, 2, 3)],
    6: [(0, 1, 2, 3, 4)],
    7: [(0, 1, 2, 3, 4, 5)],
    8: [(0, 1, 2, 3), (0, 1, 4, 5)],
}


@dataclass(frozen=True)
class Design:
    points: list[Point]
    terms: list[Term]  # those that it can tell apart, up to pairs; the first is the constant

    @property
    def is_full(self) -> bool:
        return len(self.points) == 1 << len(self.points[0])

    def coefficients(self, responses: Sequence[float]) -> list[float]:
        """Least squares, which for orthogonal columns is a signed average."""
        both = list(zip(self.points, responses, strict=True))
        return [math.fsum(sign(p, term) * y for p, y in both) / len(both) for term in self.terms]

    def predict(self, coefficients: Sequence[float], point: Point) -> float:
        both = zip(self.terms, coefficients, strict=True)
        return math.fsum(sign(point, term) * coefficient for term, coefficient in both)


def sign(point: Point, term: Term) -> int:
    return math.prod(point[factor] for factor in term)


def two_level(factors: int, is_full: bool = False) -> Design:
    generators = [] if is_full else _GENERATORS.get(factors, [])
    order = 2
    if factors > max(_GENERATORS) and not is_full:
        # Products of an odd count give resolution IV: main effects are clear of all pairs.
        base, order = (5 if factors <= 16 else 6), 1
        generators = [*combinations(range(base), 3), *combinations(range(base), 5)]
        del generators[factors - base :]
    corners = product((-1, 1), repeat=factors - len(generators))
    points = [(*corner, *(sign(corner, term) for term in generators)) for corner in corners]
    terms = [term for size in range(order + 1) for term in combinations(range(factors), size)]
    return Design(points, terms)
