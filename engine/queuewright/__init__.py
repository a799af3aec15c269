"""Discrete-event simulation of queueing and inventory networks.

The names in `__all__` are the public interface. Every submodule is internal and may change.
"""

from typing import TYPE_CHECKING

from queuewright.control.simulation import Simulation
from queuewright.errors import DataError, ModelError, QueuewrightError, RunError
from queuewright.experiments.replications import run
from queuewright.experiments.results import Estimate, Results
from queuewright.kernel import clock as _clock
from queuewright.model.model import Model
from queuewright.model.reading import load, loads

if TYPE_CHECKING:
    from queuewright.fitting.api import fit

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
    "fit",
    "load",
    "loads",
    "run",
]


def engine_kind() -> str:
    """Either "compiled" or "interpreted". The two give the same numbers."""
    return "interpreted" if _clock.__file__.endswith(".py") else "compiled"


def __getattr__(name: str) -> object:
    # Fitting needs scipy, which takes longer to import than most models take to run.
    if name == "fit":
        from queuewright.fitting.api import fit

        return fit
    raise AttributeError(f"module 'queuewright' has no attribute {name!r}")
