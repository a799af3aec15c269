# mypyc: compile
"""The random stream of one place that draws."""

from typing import Any, Final, final

from librt.vecs import vec
from mypy_extensions import i64

from queuewright.kernel.uniforms import Uniforms

# Blocks start small, for short replications and large models, and grow until a refill's fixed
# cost no longer shows.
_FIRST_BLOCK: Final = 64
_LARGEST_BLOCK: Final = 4096


@final
class Stream:
    """Hands out one variate for each uniform, in order. Its whole state is its position."""

    def __init__(self, uniforms: Uniforms, position: i64 = 0) -> None:
        self.uniforms = uniforms
        self.start = position  # of the buffer's first item
        self.index: i64 = 0
        self.largest: i64 = _LARGEST_BLOCK
        self.expected: i64 = 0  # a guess at how many draws the run will make
        self.buffer = vec[float]()
        self.distribution: object = None  # of the buffer; None for plain uniforms

    def __reduce__(self) -> tuple[object, tuple[Uniforms, int]]:
        return Stream, (self.uniforms, self.position())

    def position(self) -> i64:
        """How many draws have been made."""
        return self.start + self.index

    def uniform(self) -> float:
        """The next number, strictly between 0 and 1."""
        return self.draw(None)

    def draw(self, distribution: object) -> float:
        """The quantile of a Distribution at the next uniform, or for None the uniform itself.

        It is quick while the distribution stays the same. Its type is left open because compiled
        code would check it at every call.
        """
        if self.index >= len(self.buffer) or distribution is not self.distribution:
            self._refill(distribution)
        index = self.index
        self.index = index + 1
        return self.buffer[index]

    def skip(self) -> None:
        """Move on by one position without drawing."""
        self.index += 1

    def _refill(self, distribution: Any) -> None:
        size: i64 = _FIRST_BLOCK
        position = self.position()
        if distribution is self.distribution or position == 0:
            wanted = self.expected - position if position < self.expected else position
            size = min(max(wanted, _FIRST_BLOCK), self.largest)
        block = self.uniforms.block(position, size)
        if distribution is not None:
            block = distribution.quantiles(block)
        self.buffer = vec[float](block)
        self.start = position
        self.index = 0
        self.distribution = distribution
