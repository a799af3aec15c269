import math
import re

import numpy as np
import pytest

from queuewright.kernel.entity import Entity
from support.formulas import PLACE, draws, new_scope, value_of

VALUES = {
    "1 + 2 * 3 - 4": 3,
    "(1 + 2) * 3": 9,
    "8 / 4 / 2": 1,
    "7 - 2 - 1": 4,
    "-2 ** 2": -4,
    "2 ** -1": 0.5,
    "2 ** 3 ** 2": 512,
    "2 ** -1 * 4": 2,
    "-7 // 2": -4,
    "-7 % 3": 2,
    "1 < 2 <= 2": 1,
    "3 > 2 > 2": 0,
    "1 != 2": 1,
    "2 >= 3": 0,
    "not 1 == 2": 1,
    "not 0 and 0": 0,
    "1 or 0 and 0": 1,
    "1 if 0 else 2 if 0 else 3": 3,
    "1 + 1 if 1 else 5": 2,
    "'a' == \"a\"": 1,
    "'a' == 1": 0,
    "'b' in ['a', 'b']": 1,
    "2 not in [1, 2]": 0,
    "[10, 20, 30][1]": 20,
    "[10, 20, 30,][-1]": 30,
    "[[1, 2], [3, 4]][1][0]": 3,
    "[1, 'a']": (1, "a"),
    "min(3, 1, 2) + max([4, 6, 5])": 7,
    "abs(-2) + sqrt(9)": 5,
    "[floor(-2.5), ceil(-2.5), floor(2), ceil(2.1)]": (-3, -2, 2, 3),
    "[round(2.5), round(-2.5), round(2.4)]": (3, -3, 2),
    "[round(1.005, 2), round(1250, -2)]": (1.01, 1300),
    "exp(0) + log(1) + sin(0) + cos(0)": 2,
}


@pytest.mark.parametrize("source", VALUES)
def test_value(source):
    assert value_of(source) == VALUES[source]


@pytest.mark.parametrize("source", VALUES)
def test_value_is_the_same_when_it_cannot_be_worked_out_beforehand(source):
    changing = re.sub(r"\d[\d.]*", r"(\g<0> + zero)", source)
    assert value_of(changing, new_scope(zero=0)) == VALUES[source]


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (3, 3.0),
        (True, 1.0),
        (np.int64(3), 3.0),
        (np.float64(0.5), 0.5),
        ("true", 1.0),
        ("pi", math.pi),
        ("1_000 + .5 + 1. + 2e-1", 1001.7),
        ("1 +\n 2", 3.0),
        ([1, "1 + 1", [3]], (1.0, 2.0, (3.0,))),
        (str([-1.5, 2e-7] * 50_000), (-1.5, 2e-7) * 50_000),
        ("[" + "1+1, " * 100 + "]", (2.0,) * 100),
        (" + ".join(["1"] * 2000), 2000.0),
    ],
    ids=range(12),
)
def test_sources(source, expected):
    assert value_of(source) == expected
    assert type(value_of(source)) is type(expected)


@pytest.mark.parametrize("name", ["lambda", "class", "λ", "größe", "时间", "क़ीमत", "total", "min"])
def test_any_word_can_be_a_name(name):
    scope = new_scope()
    scope.parameters[name] = 2
    assert value_of(f"min({name}, 5)*{name}", scope) == 4


def test_entity_and_clock():
    scope = new_scope()
    scope.clock.now = 10.0
    source = "[now, entity.id, entity.age, entity.type]"
    assert value_of(source, scope, Entity(7, 4.0, "vip")) == (10, 7, 6, "vip")


@pytest.mark.parametrize(
    "source", ["1 / n if n else 0", "n > 0 and 1 / n > 1", "0 if n == 0 else exponential(n)"]
)
def test_a_guard_protects_what_would_fail(source):
    scope = new_scope()
    scope.parameters["n"] = 0.0
    assert scope.formula(source, PLACE).is_constant
    assert value_of(source, scope) == value_of(source, new_scope(n=0)) == 0


@pytest.mark.parametrize(
    "source",
    ["discrete(['a', 'b'], [0.25, 0.75])", "discrete(kinds, [0.25, 0.75])", "DISC(.25,'a',1,'b')"],
)
def test_a_table_can_hold_texts(source):
    numbers = draws("discrete([0, 1], [0.25, 0.75])", 200)
    texts = draws(source, 200, new_scope(kinds=["a", "b"]))
    assert texts.tolist() == ["ab"[int(number)] for number in numbers]


def test_a_mixture_draws_only_what_it_picks():
    drawn = draws("mixture([trace([1, 2, 3, 4, 5, 6, 7, 8, 9, 10]), 0], [1, 1])", 10)
    picked = drawn[drawn > 0].tolist()
    assert 1 < len(picked) < 10
    assert picked == list(range(1, len(picked) + 1))


def test_named_arguments_go_in_any_order():
    named = draws("triangular(1, high=5, mode=2)", 5)
    assert named.tolist() == draws("triangular(1, 2, 5)", 5).tolist()
