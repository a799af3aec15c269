"""What a new item of the board holds, so that it shows something at once."""

from collections.abc import Sequence
from typing import Any

from queuewright.kernel.collectors import Gauge, Tally
from queuewright.model.building import Builder
from queuewright.model.model import Model, spelled

NewTable = dict[str, Any]
_PREFERRED = (".queue", ".wait", ".value", ".on_hand")


def quantities(model: Model, kind: str, blocks: Sequence[str] = ()) -> list[str]:
    """What a chart of that kind can show. Those of `blocks` come first, then the usual ones."""
    wanted = Tally if kind in ("estimate", "histogram") else Gauge
    collectors = Builder(model).run.collectors()
    names = [name for name, one in collectors.items() if isinstance(one, wanted)]
    owners = set(map(spelled, blocks))
    return sorted(names, key=lambda n: (n.split(".")[0] not in owners, not n.endswith(_PREFERRED)))


def slider_parameters(model: Model) -> dict[str, float]:
    values = Builder(model).run.scope.parameters.items()
    return {name: float(value) for name, value in values if isinstance(value, int | float)}


def starter(model: Model, type: str, blocks: Sequence[str] = ()) -> NewTable:
    """A table without a place. It is about one of `blocks`, if it can be."""
    if type == "number":
        return {"type": type, "value": quantities(model, "time", blocks)[0]}
    if type == "chart":
        return {"type": type, **chart_starter(model, "time", blocks)}
    if type == "slider":
        used = [t.get("parameter") for t in model.section("board").values() if isinstance(t, dict)]
        names = sorted(slider_parameters(model), key=lambda name: name in used)
        return {"type": type, **slider_starter(model, names[0] if names else "")}
    return {"type": "text", "text": "Your words"}


def chart_starter(model: Model, kind: str, blocks: Sequence[str] = ()) -> NewTable:
    names = quantities(model, kind, blocks)[:1]
    table: NewTable = {"kind": kind, "x": "now"} if kind in ("path", "points") else {"kind": kind}
    return table | ({"y": names if kind == "time" else names[0]} if names else {})


def slider_starter(model: Model, parameter: str) -> NewTable:
    """Ends on either side of the parameter's value, and whole steps if it is written whole."""
    value = slider_parameters(model).get(parameter)
    if value is None:
        return {"low": 0, "high": 10}
    if isinstance(model.parameters[parameter], int):
        whole = int(value)
        low = 1 if whole > 0 else 2 * whole
        return {"parameter": parameter, "low": low, "high": max(2 * whole, 5), "step": 1}
    if 0 <= value <= 1:
        return {"parameter": parameter, "low": 0 if value < 0.05 else 0.05, "high": 1}
    ends = sorted(float(f"{end:.2g}") for end in (value / 2, 2 * value))
    return {"parameter": parameter, "low": ends[0], "high": ends[1]}
