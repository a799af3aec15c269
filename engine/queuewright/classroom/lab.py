"""How a lab is declared. A lab computes everything here; the studio's frame only draws it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NoReturn

from queuewright.errors import ModelError, Problem
from queuewright.experiments.findings import Findings
from queuewright.model.model import Model


@dataclass(frozen=True)
class Control:
    """`kind` is "number", "count", "flag", "choice", "text", or "numbers" for pasted text.

    A count is a whole number of any size. With `when`, it shows only while that other control has
    one of those values.
    """

    name: str
    kind: str
    label: str
    help: str
    default: Any
    low: float | None = None
    high: float | None = None
    choices: tuple[str, ...] = ()  # as people read them
    when: tuple[str, tuple[object, ...]] | None = None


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


@dataclass(frozen=True)
class Lab:
    name: str
    topic: str  # its group in the menu, one of TOPICS
    title: str
    help: str
    make: type[Demonstration]
    controls: tuple[Control, ...]
    presets: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # worked examples
    needs_model: bool = False  # whether it works on the model that is open
    order: int = 0  # within its topic

    def start(self, model: Model | None = None, **values: Any) -> Demonstration:
        """Raises QueuewrightError; a ModelError's problem has the control's name as its key."""
        values = {control.name: control.default for control in self.controls} | values
        for control in self.controls:
            is_shown = control.when is None or values[control.when[0]] in control.when[1]
            if is_shown and (fault := _fault(control, values[control.name])):
                raise ModelError([Problem(fault, "", control.name, "")])
        return self.make(values, model)


def _fault(control: Control, value: Any) -> str:
    if control.kind == "choice" and value not in control.choices:
        return f"must be one of {', '.join(control.choices)}."
    if control.kind not in ("number", "count"):
        return ""
    if type(value) is not int and (control.kind == "count" or type(value) is not float):
        return "must be a whole number." if control.kind == "count" else "must be a number."
    if not -1e300 < value < 1e300:
        return "is too large."
    if control.low is not None and value < control.low:
        return f"must be at least {control.low:,}."
    if control.high is not None and value > control.high:
        return f"must be at most {control.high:,}."
    return ""
