"""Discrete-event simulation of queueing and inventory networks.

The names in `__all__` are the public interface. Every submodule is internal and may change.
"""

from queuewright.control.simulation import Simulation
from queuewright.errors import DataError, ModelError, QueuewrightError, RunError
from queuewright.experiments.replications import run
from queuewright.experiments.results import Estimate, Results
from queuewright.kernel import clock as _clock
from queuewright.model.model import Model
from queuewright.model.reading import load, loads

__all__ = [
    "DataError",
    "Estimate",
    "Model",
    "ModelError",
    "QueuewrightError",
    "Results",
    "RunError",
    "Simulation",
    "engine_kind",
    "load",
    "loads",
    "run",
]


def engine_kind() -> str:
    """Either "compiled" or "interpreted". The two give the same numbers."""
    return "interpreted" if _clock.__file__.endswith(".py") else "compiled"
