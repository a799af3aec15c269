"""Formulas outside any model."""

import numpy as np
import pytest

from queuewright.errors import ModelError
from queuewright.expressions.place import Place
from queuewright.expressions.scope import Scope
from queuewright.kernel.clock import Clock
from queuewright.kernel.entity import Entity

PLACE = Place("Till", "service")


def new_scope(seed=1, replication=0, **variables):
    scope = Scope(Clock(), seed, replication)
    for name, initial in variables.items():
        scope.add_variable(name, initial)
    return scope


def value_of(source, scope=None, entity=None):
    return (scope or new_scope()).formula(source, PLACE).value(entity or Entity())


def take(formula, count):
    entity = Entity()
    return [formula.value(entity) for _ in range(count)]


def draws(source, count, scope=None, place=PLACE):
    return np.array(take((scope or new_scope()).formula(source, place), count))


def refusal(source, scope=None, **options):
    """The message with which a source is refused when it is built."""
    with pytest.raises(ModelError) as caught:
        (scope or new_scope()).formula(source, PLACE, **options)
    (problem,) = caught.value.problems
    assert (problem.block, problem.key) == (PLACE.block, PLACE.key)
    return problem.message
