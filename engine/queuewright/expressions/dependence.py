# mypyc: compile
"""Draws that depend on each other, through correlated normal scores."""

import math
from typing import final

import numpy as np

from queuewright.distributions.distribution import Distribution
from queuewright.errors import ExpressionError
from queuewright.expressions.nodes import Node
from queuewright.expressions.values import LARGEST
from queuewright.kernel.entity import Entity
from queuewright.kernel.uniforms import SMALLEST


@final
class NormalScore:
    """A standard normal value. It belongs to the run, so that it outlives a rebuilt formula."""

    def __init__(self) -> None:
        self.value = 0.0
        self.is_set = False


@final
class ScoredDraw(Node):
    """The quantile of a distribution at a score, in place of a fresh draw."""

    def __init__(self, distribution: Distribution, score: NormalScore) -> None:
        self.distribution = distribution
        self.score = score

    def number(self, entity: Entity) -> float:
        share = min(
            max(0.5 * math.erfc(-self.score.value / math.sqrt(2.0)), SMALLEST), 1.0 - SMALLEST
        )
        result = float(self.distribution.quantiles(np.array([share]))[0])
        if math.fabs(result) <= LARGEST:
            return result
        raise ExpressionError(f"{self.distribution} drew too large a number.")


def _next_score(earlier: float, rho: float, noise: float) -> float:
    return rho * earlier + math.sqrt(1.0 - rho * rho) * noise


@final
class Autoregressive(Node):
    def __init__(self, body: Node, score: NormalScore, rho: float, noise: Node) -> None:
        self.body = body
        self.score = score
        self.rho = rho
        self.noise = noise

    def number(self, entity: Entity) -> float:
        score, noise = self.score, self.noise.number(entity)
        score.value = _next_score(score.value, self.rho, noise) if score.is_set else noise
        score.is_set = True
        return self.body.number(entity)


@final
class Correlated(Node):
    """The entity carries the score of its first draw, in the attribute at `slot`."""

    def __init__(self, body: Node, score: NormalScore, rho: float, noise: Node, slot: int) -> None:
        self.body = body
        self.score = score
        self.rho = rho
        self.noise = noise
        self.slot = slot

    def number(self, entity: Entity) -> float:
        noise, first = self.noise.number(entity), entity.get(self.slot)
        if isinstance(first, float):
            self.score.value = _next_score(first, self.rho, noise)
        else:
            self.score.value = noise
            entity.put(self.slot, noise)
        return self.body.number(entity)
