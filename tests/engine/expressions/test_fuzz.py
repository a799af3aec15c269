"""Whatever is typed, only the product's own errors come out."""

import math
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from queuewright.errors import ModelError, RunError
from queuewright.expressions.catalogue import FUNCTIONS
from queuewright.expressions.tools import as_call, rename, sample
from queuewright.kernel.entity import Entity
from support.formulas import PLACE, new_scope
from support.fuzzing import fuzz

pytestmark = pytest.mark.filterwarnings("error")

NUMBERS = ["0", "1", "2", "-1", "0.5", "1e12", "1e308", "-1e308", "5e-324", "1e-12", "x", "now"]
ATOMS = [*NUMBERS, "'SU'", "items", "[]", "[0.5, 0.5]", "[0, 1]", "entity.a", "x.mean"]
OPERATORS = ["+", "-", "*", "/", "//", "%", "**", "<", "==", "in", "not in", "and", "or"]
PIECES = [*ATOMS, *OPERATORS, *"()[],.='\"", "if", "else", "+=", "rate", "normal(", "min("]


def calls(arguments):
    def call(function):
        count = len(function.parameters)
        lists = st.lists(arguments, min_size=count - function.optional, max_size=count)
        return lists.map(lambda chosen: f"{function.name}({', '.join(chosen)})")

    return st.one_of([call(function) for function in FUNCTIONS.values()])


def compounds(parts):
    return st.one_of(
        st.builds("({} {} {})".format, parts, st.sampled_from(OPERATORS), parts),
        st.builds("({} if {} else {})".format, parts, parts, parts),
        st.builds("[{}, {}]".format, parts, parts),
        st.builds("{}[{}]".format, parts, parts),
    )


SIMPLE = st.sampled_from(ATOMS) | calls(st.sampled_from(ATOMS))
WELL_FORMED = st.recursive(SIMPLE, compounds, max_leaves=4)
ANY_TEXT = st.text(max_size=20) | st.lists(st.sampled_from(PIECES), max_size=8).map(" ".join)


def exercise(text):
    scope = new_scope(x=0.5, items=[0.25, 0.75])
    with suppress(ModelError, RunError):
        assert math.isfinite(scope.formula(text, PLACE).number(Entity()))
    for statement in (text, f"items[0] = {text}"):
        with suppress(ModelError, RunError):
            scope.statement(statement, PLACE).run(Entity())
    assert rename(text, "x", "x") == text
    as_call(text)
    sample(text, {}, count=3)


@fuzz(200)
@given(ANY_TEXT)
def test_any_text(text):
    exercise(text)


@fuzz(200)
@given(WELL_FORMED | calls(SIMPLE))
def test_well_formed_expressions(text):
    exercise(text)
