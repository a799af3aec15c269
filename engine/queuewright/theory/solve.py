"""Recognises what theory can solve in a model."""

from queuewright.model.model import Model
from queuewright.theory.solution import Arrivals, Solution, Value

__all__ = ["Arrivals", "Solution", "Value", "solve"]


def solve(model: Model) -> Solution:
    """Never raises for a model with mistakes."""
    return Solution()
