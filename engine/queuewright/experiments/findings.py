"""The one form in which results are shown, saved and exported. All text in it is plain text."""

import math
from dataclasses import dataclass, field, fields, is_dataclass
from typing import Any

from queuewright.charts.description import Axis, Chart, HeatMap, Mark, Series
from queuewright.experiments.trials import Trial, pairs

Cell = str | float | None


@dataclass(frozen=True)
class Text:
    text: str
    tone: str = "plain"  # or "verdict" (the answer, in a sentence), "note" or "warning"


@dataclass(frozen=True)
class Table:
    title: str
    columns: list[str]
    rows: list[list[Cell]]
    trials: list[Trial | None] = field(default_factory=list)  # to watch, one for each row
    highlighted: list[int] = field(default_factory=list)  # rows
    is_folded: bool = False  # detail, shown on request

    def add(self, row: list[Cell], trial: Trial, is_highlighted: bool = False) -> None:
        if is_highlighted:
            self.highlighted.append(len(self.rows))
        self.rows.append(row)
        self.trials.append(trial)


@dataclass(frozen=True)
class Action:
    """A button that sets values in one section of the model, such as "run" or "parameters"."""

    label: str
    section: str
    values: dict[str, Any]


Part = Text | Table | Chart | HeatMap | Action
Findings = list[Part]

_KINDS = {
    kind.__name__: kind for kind in (Text, Table, Series, Mark, Axis, Chart, HeatMap, Action, Trial)
}


def to_plain(value: Any) -> Any:
    """Findings, or any part of them, as JSON can hold them."""
    if is_dataclass(value):
        found = {one.name: to_plain(getattr(value, one.name)) for one in fields(value)}
        return {"kind": type(value).__name__} | found
    if isinstance(value, dict):
        return {name: to_plain(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [to_plain(item) for item in value]
    if hasattr(value, "tolist"):
        return to_plain(value.tolist())
    return None if isinstance(value, float) and not math.isfinite(value) else value


def from_plain(value: Any) -> Any:
    """Undo `to_plain`. Raises TypeError, KeyError or ValueError if that is not what it got."""
    if isinstance(value, list):
        return [from_plain(item) for item in value]
    if not isinstance(value, dict):
        return value
    kind = _KINDS[value["kind"]]
    given = {name: item for name, item in value.items() if name != "kind"}
    if kind is Trial:
        given["parameters"] = pairs(dict(given["parameters"]))
    elif kind is not Action:
        given = {name: from_plain(item) for name, item in given.items()}
    return kind(**given)
