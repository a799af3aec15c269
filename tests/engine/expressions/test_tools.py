import numpy as np
import pytest
from scipy import stats

from queuewright.expressions.tools import as_call, is_name, rename, sample


@pytest.mark.parametrize(
    ("text", "old", "expected"),
    [
        ("Till.queue+Till2.queue  > Till.wait.mean", "Till", "N.queue+Till2.queue  > N.wait.mean"),
        ("entity.x + x + 'x' + A.x", "x", "entity.x + N + 'x' + A.x"),
        ("rate = exponential(rate=rate)", "rate", "N = exponential(rate=N)"),
        ("total += total(total, 1)", "total", "N += total(N, 1)"),
        ("Front_desk.queue", "Front desk", "N.queue"),
        ("(e + 1e3 $ e *", "e", "(N + 1e3 $ N *"),
    ],
)
def test_rename(text, old, expected):
    assert rename(text, old, "N") == expected


def test_is_name():
    assert all(map(is_name, ["lambda", "größe", "x_1", "total"]))
    assert not any(map(is_name, ["", "1x", "a b", "a.b", "now", "if", "entity", "pi"]))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (" normal( sd = (a + 1) * 2, mean=3 ) ", ("normal", ["3", "(a + 1) * 2"])),
        ("discrete([1, 2], [0.5, 0.5])", ("discrete", ["[1, 2]", "[0.5, 0.5]"])),
        ("gamma(2, rate=a + b)", ("gamma", ["2", "1 / (a + b)"])),
        ("DISC(0.5, 1, 1, 2)", ("DISC", ["0.5", "1", "1", "2"])),
        ("truncated(x, high=3)", None),
        ("2 + normal(1, 2)", None),
        ("normal(1,", None),
    ],
)
def test_as_call(text, expected):
    assert as_call(text) == expected


def test_a_sample_is_evenly_spread():
    expected = stats.gamma.ppf((np.arange(2000) + 0.5) / 2000, 3, loc=1, scale=2)
    assert np.sort(sample("1 + gamma(k, 2)", {"k": 3})) == pytest.approx(expected)


def test_the_draws_within_a_sample_are_independent():
    assert sample("normal(0, 3) + normal(0, 4)", {}).std() == pytest.approx(5, rel=0.05)


def test_a_sample_is_short_when_it_has_to_be():
    assert sample("trace([3, 1])", {}).tolist() == [3, 1]
    assert len(sample("total(60000, 1)", {})) == 2


@pytest.mark.parametrize("source", ["now", "entity.x", "Till.queue", "1 +", "'a'", [1], None])
def test_no_sample(source):
    assert sample(source, {}) is None
