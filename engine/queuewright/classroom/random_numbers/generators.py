"""Generators for teaching, in plain integer arithmetic. No run draws from them."""

from collections.abc import Iterator
from dataclasses import dataclass
from hashlib import blake2b
from itertools import islice
from math import hypot, lcm

import numpy as np

from queuewright.classroom.random_numbers.periods import Cycle, congruential_cycle, searched_cycle
from queuewright.kernel.uniforms import SMALLEST
from queuewright.kernel.vectors import Floats

Draw = tuple[tuple[int, ...], float]  # the whole numbers on the way, and the number in [0, 1)


class Generator:
    def draws(self) -> Iterator[Draw]:
        raise NotImplementedError

    def cycle(self) -> Cycle | None:
        """Of its state. None if that is beyond both theory and a short search."""
        raise NotImplementedError

    def numbers(self, count: int) -> Floats:
        return np.array([number for _, number in islice(self.draws(), count)])


@dataclass(frozen=True)
class MiddleSquare(Generator):
    """Draws hold the old X, its square and the new X. `digits` is even."""

    digits: int
    seed: int

    def advance(self, x: int) -> int:
        return int(x * x // 10 ** (self.digits // 2) % 10**self.digits)

    def draws(self) -> Iterator[Draw]:
        x = self.seed
        while True:
            old, x = x, self.advance(x)
            yield (old, old * old, x), x / 10**self.digits

    def cycle(self) -> Cycle | None:
        return searched_cycle(self.advance, self.seed)


@dataclass(frozen=True)
class Congruential(Generator):
    """Draws hold the old X, aX + c and the new X."""

    a: int
    c: int
    m: int
    seed: int

    def draws(self) -> Iterator[Draw]:
        x = self.seed
        while True:
            old, whole = x, self.a * x + self.c
            x = whole % self.m
            yield (old, whole, x), x / self.m

    def cycle(self) -> Cycle | None:
        return congruential_cycle(self.a, self.c, self.m, self.seed)

    def planes(self, reach: int = 40) -> tuple[int, int, int] | None:
        """The normal of the widest-spaced planes that hold all triples, if it is within reach.

        Its product with successive numbers is the same for every triple, but for a whole number.
        """
        a, m, square = self.a, self.m, self.a**2 % self.m
        normals = [(m, 0, 0)] + [
            ((m // 2 - a * j - square * k) % m - m // 2, j, k)
            for k in range(reach + 1)
            for j in range(-reach if k else 1, reach + 1)
        ]
        near = [normal for normal in normals if abs(normal[0]) <= reach]
        best = min(near, key=lambda normal: hypot(*normal), default=None)
        return best if best and hypot(*best) <= reach else None


@dataclass(frozen=True)
class Combined(Generator):
    """L'Ecuyer's difference of two multiplicative generators. Draws hold X1, X2 and X."""

    first: Congruential
    second: Congruential

    def draws(self) -> Iterator[Draw]:
        m = self.first.m
        for (one, _), (other, _) in zip(self.first.draws(), self.second.draws(), strict=True):
            x = (one[-1] - other[-1]) % (m - 1)
            yield (one[-1], other[-1], x), (x or m - 1) / m

    def cycle(self) -> Cycle | None:
        one, other = self.first.cycle(), self.second.cycle()
        if one is None or other is None:
            return None
        return Cycle(max(one.tail, other.tail), lcm(one.period, other.period))


@dataclass(frozen=True)
class Permuted(Generator):
    """What `Uniforms(name)` computes, spelt out. Draws hold the state and its scrambled form."""

    name: str
    MULTIPLIER = 0xDA942042E4DD58B5

    def _core(self) -> Congruential:
        digest = blake2b(self.name.encode("utf-8", "surrogatepass"), digest_size=32).digest()
        state, increment = (int.from_bytes(half, "little") for half in (digest[:16], digest[16:]))
        return Congruential(self.MULTIPLIER, increment | 1, 2**128, state)

    def draws(self) -> Iterator[Draw]:
        for (state, _, _), _ in self._core().draws():
            high, low = divmod(state, 2**64)
            high = (high ^ high >> 32) * self.MULTIPLIER % 2**64
            bits = (high ^ high >> 48) * (low | 1) % 2**64
            yield (state, bits), max((bits >> 11) / 2**53, SMALLEST)

    def cycle(self) -> Cycle | None:
        return self._core().cycle()
