"""When a generator repeats itself. All work is bounded, however large the modulus."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from math import gcd, lcm

SEARCHED = 100_000  # steps, where number theory gives no answer

# As Miller-Rabin bases these are proof below 3e24, and as good as proof above.
_BASES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41)


@dataclass(frozen=True)
class Cycle:
    """The first `tail` states, counting the seed, never return. The next `period` do for ever."""

    tail: int
    period: int


def searched_cycle(advance: Callable[[int], int], seed: int) -> Cycle | None:
    """None if no state comes back within SEARCHED steps."""
    seen: dict[int, int] = {}
    for place in range(SEARCHED + 1):
        if seed in seen:
            return Cycle(seen[seed], place - seen[seed])
        seen[seed] = place
        seed = advance(seed)
    return None


def congruential_cycle(a: int, c: int, m: int, seed: int) -> Cycle | None:
    """None if the modulus resists factoring and a search finds no repeat."""
    try:
        period = _period(a, c, m, seed)
    except _TooHardError:
        return searched_cycle(lambda x: (a * x + c) % m, seed)
    multiplier, increment = _jump_ahead(a, c, m, period)
    tail = 0
    while (multiplier * seed + increment) % m != seed:
        tail, seed = tail + 1, (a * seed + c) % m
    return Cycle(tail, period)


def hull_dobell(a: int, c: int, m: int) -> tuple[bool, bool, bool]:
    """The three conditions that together give period m.

    c and m share no factor; every prime factor of m divides a - 1; so does 4, if it divides m.
    """
    return gcd(c, m) == 1, pow(a - 1, m.bit_length(), m) == 0, m % 4 != 0 or a % 4 == 1


def is_prime(n: int) -> bool:
    if n < 2 or any(n % base == 0 for base in _BASES):
        return n in _BASES
    twos = ((n - 1) & (1 - n)).bit_length() - 1
    for base in _BASES:
        x = pow(base, (n - 1) >> twos, n)
        if x == 1:
            continue
        for _ in range(twos):
            if x == n - 1:
                break
            x = x * x % n
        else:
            return False
    return True


def _period(a: int, c: int, m: int, seed: int) -> int:
    """Modulo each prime power p^e of m, the period divides p^e (p - 1). Theirs combine by lcm."""
    factoring = _Factoring(m)
    period = 1
    for p, e in factoring.primes(m).items():
        if a % p == 0:
            continue  # modulo p^e the sequence settles on one value
        part = p**e
        x, multiple = seed % part, part * (p - 1)
        for q, power in (factoring.primes(p - 1) + Counter({p: e})).items():
            multiplier, increment = _jump_ahead(a, c, part, multiple // q**power)
            needed = 1
            while (multiplier * x + increment) % part != x:
                multiplier, increment = _jump_ahead(multiplier, increment, part, q)
                needed *= q
            period = lcm(period, needed)
    return period


def _jump_ahead(a: int, c: int, m: int, steps: int) -> tuple[int, int]:
    """The multiplier and increment that make so many steps in one."""
    multiplier, increment = 1, 0
    while steps:
        if steps & 1:
            multiplier, increment = multiplier * a % m, (increment * a + c) % m
        a, c, steps = a * a % m, (a * c + c) % m, steps >> 1
    return multiplier, increment


class _TooHardError(Exception):
    """Factoring has used up its allowance."""


class _Factoring:
    """Trial division, then Pollard's rho, with one allowance of steps for all that it is asked."""

    def __init__(self, largest: int) -> None:
        self.allowance = 400_000 // (1 + largest.bit_length() // 70) ** 2

    def primes(self, n: int) -> Counter[int]:
        found: Counter[int] = Counter()
        for p in range(2, 1000):
            while n % p == 0:
                found[p] += 1
                n //= p
        waiting = [n] if n > 1 else []
        while waiting:
            n = waiting.pop()
            if is_prime(n):
                found[n] += 1
            else:
                divisor = self._divisor(n)
                waiting += [divisor, n // divisor]
        return found

    def _divisor(self, n: int) -> int:
        shift, x, kept, steps = 1, 2, 2, 0
        while self.allowance > 0:
            self.allowance -= 1
            x, steps = (x * x + shift) % n, steps + 1
            divisor = gcd(x - kept, n)
            if divisor == n:
                shift, x, kept, steps = shift + 1, 2, 2, 0
            elif divisor > 1:
                return divisor
            elif steps & (steps - 1) == 0:
                kept = x
        raise _TooHardError
