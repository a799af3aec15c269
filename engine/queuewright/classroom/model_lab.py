"""What a lab on a model can add to the contract: its own controls, an animation, a worksheet."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from queuewright.classroom.lab import Demonstration, Lab
from queuewright.control.controller import Controller
from queuewright.control.timeline import Moment
from queuewright.errors import QueuewrightError
from queuewright.experiments.findings import Findings
from queuewright.model.checks import check
from queuewright.model.model import Model


@dataclass(frozen=True, kw_only=True)
class ModelLab(Lab):
    """`fit` gives the lab with the controls and presets that suit a sound model."""

    fit: Callable[[Model], Lab]

    def fitted(self, model: Model | None) -> Lab:
        """Raises QueuewrightError if the lab cannot work on this model."""
        if model is None or not model.blocks:
            raise QueuewrightError("This lab works on a model. Open one, or choose an example.")
        if mistakes := [problem for problem in check(model) if problem.is_error]:
            raise QueuewrightError(f"The model cannot run yet. {mistakes[0]}")
        return self.fit(model)

    def start(self, model: Model | None = None, **values: Any) -> Demonstration:
        return self.fitted(model).start(model, **values)


class Animated(Demonstration):
    """Each step is a moment of a run, which is animated beside the findings."""

    def controller(self) -> Controller:
        """A new one, before the first event."""
        raise NotImplementedError

    def moment(self, step: int) -> Moment:
        raise NotImplementedError

    def worksheet(self, with_answers: bool) -> Findings:
        raise NotImplementedError
