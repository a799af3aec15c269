from itertools import islice, product

import pytest

from queuewright.classroom.random_numbers.generators import (
    Combined,
    Congruential,
    MiddleSquare,
    Permuted,
)
from queuewright.classroom.random_numbers.periods import (
    Cycle,
    hull_dobell,
    is_prime,
    searched_cycle,
)
from queuewright.kernel.uniforms import Uniforms


def wholes(generator, count):
    return [working[-1] for working, _ in islice(generator.draws(), count)]


@pytest.mark.parametrize(
    ("generator", "expected"),
    [
        (Congruential(17, 43, 100, 27), [2, 77, 52]),
        (Congruential(19, 0, 100, 63), [97, 43, 17]),
        (Congruential(16807, 0, 2**31 - 1, 123457), [2074941799, 559872160, 1645535613]),
        (MiddleSquare(4, 7182), [5811, 7677, 9363, 6657]),
        (MiddleSquare(4, 2100), [4100, 8100, 6100, 2100]),
    ],
)
def test_worked_sequences(generator, expected):
    assert wholes(generator, len(expected)) == expected


def test_a_combined_generator_never_gives_zero():
    # 3, 2, 6, 4 less 2, 4, 3, 1, mod 6; and then 3 less 3.
    assert wholes(Combined(Congruential(3, 0, 7, 1), Congruential(2, 0, 5, 1)), 4) == [1, 4, 3, 3]
    assert Combined(Congruential(3, 0, 7, 1), Congruential(3, 0, 5, 1)).numbers(1)[0] == 6 / 7


def test_the_spelt_out_generator_is_the_one_that_runs_use():
    assert Permuted("7").numbers(500).tolist() == Uniforms("7").block(0, 500).tolist()


@pytest.mark.parametrize(
    ("generator", "period"),
    [
        *((Congruential(13, 0, 64, i + 1), period) for i, period in enumerate([16, 8, 16, 4])),
        (Congruential(16807, 0, 2**31 - 1, 1), 2**31 - 2),
        (Congruential(65539, 0, 2**31, 1), 2**29),
        (Congruential(25214903917, 11, 2**48, 0), 2**48),
        (Congruential(21, 7, 10**299, 0), 10**299),
        (Congruential(2, 0, 2**127 - 1, 1), 127),
        (Permuted("1"), 2**128),
        (
            Combined(Congruential(40014, 0, 2147483563, 1), Congruential(40692, 0, 2147483399, 1)),
            2147483562 * 2147483398 // 2,
        ),
    ],
)
def test_known_periods(generator, period):
    assert generator.cycle() == Cycle(0, period)


@pytest.mark.parametrize("m", [2, 7, 8, 12, 18, 25, 27])
def test_theory_agrees_with_a_search_for_every_small_generator(m):
    for a, c, seed in product(range(1, m), range(m), range(min(m, 7))):
        found = searched_cycle(lambda x, a=a, c=c: (a * x + c) % m, seed)
        assert Congruential(a, c, m, seed).cycle() == found
        assert all(hull_dobell(a, c, m)) == (found.period == m)


def test_a_modulus_that_resists_factoring_gets_a_bounded_search():
    m = (2**127 - 1) * (2**521 - 1)
    assert Congruential(3, 1, m, 1).cycle() is None
    assert Congruential(2, 0, m, 1).cycle() == Cycle(0, 127 * 521)


def test_primes():
    assert sum(map(is_prime, range(10_000))) == 1229
    assert not is_prime(3215031751)  # which passes for bases 2, 3, 5 and 7


def test_planes():
    assert Congruential(65539, 0, 2**31, 1).planes() == (9, -6, 1)
    assert Congruential(16807, 0, 2**31 - 1, 1).planes() is None
