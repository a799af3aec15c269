"""Named sequences of uniform numbers, any stretch of which can be computed on demand."""

import threading
from functools import cache
from hashlib import blake2b

import numpy as np

from queuewright.kernel.vectors import Floats

# Uniforms lie in [SMALLEST, 1 - SMALLEST], so no inverse is asked for an infinite end.
SMALLEST = 2.0**-53

_LOCK = threading.Lock()


@cache
def _generator() -> "np.random.Generator":
    """One generator serves every sequence: setting its state is far cheaper than making one."""
    return np.random.Generator(np.random.PCG64DXSM(0))


class Uniforms:
    """The PCG64DXSM sequence whose state and increment are the BLAKE2 hash of `name`."""

    def __init__(self, name: str, antithetic: bool = False) -> None:
        self.name = name
        self.antithetic = antithetic

    def block(self, start: int, count: int) -> Floats:
        """The numbers at positions start, start + 1, ..., however they are split into blocks."""
        digest = blake2b(self.name.encode("utf-8", "surrogatepass"), digest_size=32).digest()
        state = int.from_bytes(digest[:16], "little")
        increment = int.from_bytes(digest[16:], "little") | 1
        with _LOCK:
            generator = _generator()
            bits = generator.bit_generator
            assert isinstance(bits, np.random.PCG64DXSM)
            bits.state = {
                "bit_generator": "PCG64DXSM",
                "state": {"state": state, "inc": increment},
                "has_uint32": 0,
                "uinteger": 0,
            }
            if start:
                bits.advance(start)
            block = generator.random(count)
        np.maximum(block, SMALLEST, out=block)
        return 1.0 - block if self.antithetic else block


class Stratified(Uniforms):
    """The midpoints of `strata` equal cells, shuffled anew for each round: for smooth pictures."""

    def __init__(self, name: str, strata: int) -> None:
        super().__init__(name)
        self.strata = strata

    def block(self, start: int, count: int) -> Floats:
        size = self.strata
        first, skipped = divmod(start, size)
        rounds = -(-(skipped + count) // size)
        order = super().block(first * size, rounds * size).reshape(rounds, size).argsort()
        return (order.ravel()[skipped : skipped + count] + 0.5) / size
