"""How a lab is declared. A lab computes everything here; the studio's frame only draws it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any, NoReturn

from queuewright.control.controller import Controller
from queuewright.control.timeline import Moment
from queuewright.errors import ModelError, Problem, QueuewrightError
from queuewright.experiments.findings import Findings
from queuewright.experiments.method import Setting
from queuewright.model.checks import check
from queuewright.model.model import Model


def alternatives(
    name: str, label: str, help: str, options: Mapping[str, Sequence[Setting]]
) -> list[Setting]:
    """A choice that starts at its first option, and then the controls that each option shows."""
    controls = [Setting(name, "choice", label, help, next(iter(options)), choices=tuple(options))]
    # Where options share controls, the one with the most sets their order.
    for control in dict.fromkeys(chain(*sorted(options.values(), key=len, reverse=True))):
        showing = tuple(option for option in options if control in options[option])
        controls.append(replace(control, when=(name, showing)))
    return controls


class Demonstration:
    """A lab with its controls set. Making one takes well under a second.

    Its steps count from 0, when nothing is revealed yet, to `steps`. With no steps it is static.
    """

    steps = 0
    step_name = "step"  # "draw", "row", "replication"

    def __init__(self, values: Mapping[str, Any], model: Model | None = None) -> None:
        """`values` has every control, each within its bounds. Raises QueuewrightError."""
        self.values = values
        self.model = model
        self.prepare()

    def prepare(self) -> None:
        """Work out what the steps show, from `values` and `model`."""

    def findings(self, step: int) -> Findings:
        """What to show at a step. Any step can be asked for, many times a second."""
        raise NotImplementedError

    def refuse(self, control: str, message: str) -> NoReturn:
        raise ModelError([Problem(message, "", control, "")])


class Animated(Demonstration):
    """Each step is a moment of a run, which is animated beside the findings."""

    def controller(self) -> Controller:
        """A new one, before the first event."""
        raise NotImplementedError

    def moment(self, step: int) -> Moment:
        raise NotImplementedError

    def worksheet(self, with_answers: bool) -> Findings:
        raise NotImplementedError


Presets = Mapping[str, Mapping[str, Any]]  # worked examples


@dataclass(frozen=True)
class Lab:
    name: str
    topic: str  # its group in the menu, one of TOPICS
    title: str
    help: str
    make: type[Demonstration]
    controls: Sequence[Setting] = ()
    presets: Presets = field(default_factory=dict)
    order: int = 0  # within its topic
    # A lab that works on the open model gives the controls and presets that suit a sound one.
    fit: Callable[[Model], tuple[Sequence[Setting], Presets]] | None = None

    def fitted(self, model: Model | None) -> "Lab":
        """Raises QueuewrightError if the lab cannot work on this model."""
        if self.fit is None:
            return self
        if model is None or not model.blocks:
            raise QueuewrightError("This lab works on a model. Open one, or choose an example.")
        if mistakes := [problem for problem in check(model) if problem.is_error]:
            raise QueuewrightError(f"The model cannot run yet. {mistakes[0]}")
        controls, presets = self.fit(model)
        return replace(self, controls=controls, presets=presets, fit=None)

    def start(self, model: Model | None = None, **values: Any) -> Demonstration:
        """Raises QueuewrightError; a ModelError's problem has the control's name as its key."""
        controls = self.fitted(model).controls
        values = {control.name: control.default for control in controls} | values
        for control in controls:
            is_shown = control.when is None or values[control.when[0]] in control.when[1]
            if is_shown and (fault := control.fault(values[control.name], largest=1e300)):
                raise ModelError([Problem(fault, "", control.name, "")])
        return self.make(values, model)
