"""What is doubtful on the board. All are warnings, since the board has no part in a run."""

from collections.abc import Iterator, Mapping

from queuewright.errors import ExpressionError, Problem, may_search_long, suggest
from queuewright.kernel.collectors import Gauge, Tally
from queuewright.model.board import CHARTS, LEAST_SIZE, MOST_SIZE, PLACING, TYPES, Item
from queuewright.model.model import Model
from queuewright.model.watching import watched
from queuewright.runtime.run import Run

Fault = tuple[str, str]  # the key, and the message


def board_faults(model: Model, run: Run | None) -> Iterator[Problem]:
    """Names are looked up in `run`, which is None if the model has errors of its own."""
    for name, table in model.section("board").items():
        if not isinstance(table, Mapping):
            yield Problem(f"must be a table, written [board.{name}].", "", name, "board", False)
            continue
        item = Item(name, table)
        faults = dict(_shape_faults(item))
        if run is not None:
            faults = dict(_name_faults(item, run)) | faults
        for key, message in faults.items():
            yield Problem(message, "", f"{name}.{key}", "board", is_error=False)


def _shape_faults(item: Item) -> Iterator[Fault]:
    for key, found, choices in (("type", item.type, TYPES), ("kind", item.kind, CHARTS)):
        if found not in choices and (key == "type" or item.type == "chart"):
            yield key, f"must be one of {', '.join(choices)}.{suggest(found, choices)}"
            return
    known = [*PLACING, *(key.name for key in item.keys)]
    for name in item.table:
        if name not in known:
            what = f'a chart of kind "{item.kind}"' if item.kind else f"a {item.type}"
            yield name, f"{what} has no such key.{suggest(name, known)}"
    if "at" in item.table and item.at is None:
        yield "at", "a place is written [x, y]."
    if "size" in item.table and item.size is None:
        yield "size", f"a size is written [width, height], from {LEAST_SIZE} to {MOST_SIZE:,}."
    for declared in item.keys:
        key = declared.name
        value = item.table.get(key, "")
        if value in ("", []):
            if declared.required:
                yield key, "this is missing."
        elif key in ("low", "high", "step"):
            if item.number(key) is None:
                yield key, "must be a number."
        elif not item.texts(key):
            yield key, "must be text in quotes."
        elif len(item.texts(key)) > 1 and (item.kind, key) != ("time", "y"):
            yield key, "takes one value, not a list."
    if item.type == "slider":
        if None not in (item.number("low"), item.number("high")) and item.scale is None:
            yield "high", f"must be more than the lowest value, {item.text('low')}."
        if (step := item.number("step")) is not None and step <= 0:
            yield "step", "must be more than 0."


def _name_faults(item: Item, run: Run) -> Iterator[Fault]:
    where = item.text("where")
    for key in (key.name for key in item.keys):
        for text in item.texts(key):
            fault = ""
            if key == "parameter":
                fault = _parameter_fault(run, text)
            elif key == "where" and where not in run.by_name:
                fault = f"there is no block named {where}.{suggest(where, run.by_name)}"
            elif key == "y" and item.kind not in ("path", "points"):
                fault = _collector_fault(run, text, Gauge if item.kind == "time" else Tally)
            elif key in ("value", "x", "y", "mark", "exact"):
                try:
                    watched(run, text, has_entity=bool(where) and key != "exact")
                except ExpressionError as error:
                    fault = str(error)
            if fault:
                yield key, fault


def _parameter_fault(run: Run, name: str) -> str:
    parameters = run.scope.parameters
    if name not in parameters:
        return f"there is no parameter named {name}.{suggest(name, parameters)}"
    return "" if isinstance(parameters[name], int | float) else f"{name} is not a number."


def _collector_fault(run: Run, name: str, wanted: type) -> str:
    if isinstance(run.variable_levels.get(name, run.scope.collectors.get(name)), wanted):
        return ""
    every = run.collectors() if may_search_long() else {}
    known = (each for each, found in every.items() if isinstance(found, wanted))
    noun = "tally" if wanted is Tally else "level or variable"
    return f"there is no {noun} named {name}.{suggest(name, known)}"
