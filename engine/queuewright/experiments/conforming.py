"""Holds results that were read from a file to their declared types, so that they can be drawn."""

import math
from dataclasses import is_dataclass, replace
from functools import cache
from types import UnionType
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

from queuewright.charts.description import Chart, HeatMap, Mark, Series
from queuewright.experiments.findings import Action, Table
from queuewright.experiments.trials import Trial

T = TypeVar("T")
_hints = cache(get_type_hints)
# Charts lie below experiments, so they cannot declare what their trials are.
_TRIALS: dict[type, dict[str, Any]] = {
    Series: {"trials": list[Trial | None]},
    HeatMap: {"trials": list[list[Trial | None]]},
}


def conformed(value: T) -> T:
    """A dataclass with NaN back where JSON had null. Raises TypeError if it is misshapen."""
    whole: Any = value
    kinds = _hints(whole.__class__) | _TRIALS.get(whole.__class__, {})
    parts = {name: _as(kind, getattr(whole, name)) for name, kind in kinds.items()}
    found: T = replace(whole, **parts)
    if not _hangs_together(found):
        raise TypeError
    return found


def _as(kind: Any, value: Any) -> Any:
    origin, inner = get_origin(kind), get_args(kind)
    if isinstance(kind, UnionType):
        if type(value) in inner:
            return _as(type(value), value)
        kind = float if float in inner else inner[0]
        return _as(kind, value)
    if kind is float:
        if value is None or isinstance(value, int | float):
            return value if value is not None and math.isfinite(value) else math.nan
        raise TypeError
    if kind is Any:
        return value
    if not isinstance(value, origin or kind):
        raise TypeError
    if origin is list:
        return [_as(inner[0], item) for item in value]
    if kind is str:
        return value.encode("utf-8", "replace").decode()  # JSON can spell half a character
    return conformed(value) if is_dataclass(kind) else value


def _hangs_together(part: object) -> bool:
    match part:
        case Table():
            return (
                all(len(row) == len(part.columns) for row in part.rows)
                and len(part.trials) in (0, len(part.rows))
                and all(0 <= row < len(part.rows) for row in part.highlighted)
            )
        case Series():
            extras = {len(part.low), len(part.high), len(part.trials), len(part.texts)}
            return (
                len(part.y) == len(part.x)
                and len(part.low) == len(part.high)
                and extras <= {0, len(part.x)}
                and 0.1 <= part.weight <= 10
                and 0 <= part.width < 1e300
            )
        case Chart():
            owners = [place for place, series in enumerate(part.series) if series.x]
            return all(mark.series in (None, *owners) for mark in part.marks)
        case HeatMap():
            shape = [len(part.x)] * len(part.y)
            return [*map(len, part.z)] == shape and [*map(len, part.trials)] in ([], shape)
        case Mark():
            return part.axis in ("x", "y")
        case Action():
            return part.section in ("run", "parameters")
    return True
