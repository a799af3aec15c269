"""The inputs of a model, and where its results came from, as tables."""

import math
from collections.abc import Iterator, Mapping

from queuewright.blocks.registry import declaration_of
from queuewright.experiments.findings import Cell, Table
from queuewright.experiments.methods import declarations
from queuewright.experiments.storage import Record
from queuewright.model.model import NOT_KEYS, RUN_KEYS, Model
from queuewright.model.timetables import ROW_KEYS, rows_of
from queuewright.model.values import as_list, text_of


def title_of(model: Model) -> str:
    return model.title or (model.path.stem if model.path else "Untitled model")


def written(value: object) -> str:
    """A value much as its file has it, with a line for each entry of a list of texts or tables."""
    if value == math.inf:
        return "no limit"
    if isinstance(value, Mapping):
        return text_of(value)[1:-1]
    if isinstance(value, list) and any(isinstance(item, Mapping | str) for item in value):
        return "\n".join(map(written, value))
    return text_of(value)


def cautions(model: Model, record: Record) -> list[str]:
    """Why these results cannot be taken as they stand."""
    stale = "Stale: the model or the experiment has changed since this was run."
    unfinished = f"Unfinished: it was stopped after {record.runs:,} runs."
    return [stale] * record.is_stale(model) + [unfinished] * (not record.is_complete)


def provenance(model: Model, records: list[Record]) -> Table:
    rows: list[list[Cell]] = []
    for record in records:
        type = str(record.settings.get("type", ""))
        method = declarations()[type].label if type in declarations() else type
        state = ", ".join(text.partition(":")[0] for text in cautions(model, record))
        when = record.finished[:16].replace("T", " ")
        seed = str(record.seed)  # a name, not an amount: it must keep all its digits
        state = state.capitalize() or "Current"
        rows.append([record.name, method, record.runs, seed, record.version, when, state])
    columns = ["Experiment", "Method", "Runs", "Seed", "Version", "Finished", "State"]
    return Table("", columns, rows)


def inputs(model: Model) -> Iterator[Table]:
    run: list[list[Cell]] = [["Time unit", model.time_unit]]
    for key in RUN_KEYS:
        value = model.section("run").get(key.name, key.default)
        label = "Replications outside experiments" if key.name == "replications" else key.label
        run.append([label, key.placeholder if value is None else written(value)])
    yield Table("Run settings", ["Setting", "Value"], run)
    for section, title, columns in (
        ("parameters", "Parameters", ["Parameter", "Value"]),
        ("variables", "Variables", ["Variable", "Starting value"]),
        ("types", "Entity types", ["Type", "Settings"]),
        ("outputs", "Outputs", ["Output", "Expression"]),
    ):
        if values := model.section(section):
            yield Table(title, columns, [[name, written(one)] for name, one in values.items()])
    for name, table in model.timetables.items():
        yield Table(f"Timetable {name}", [key.capitalize() for key in ROW_KEYS], _week_rows(table))
    if model.blocks:
        yield Table("Blocks", ["Block", "Type", "Setting", "Value"], list(_block_rows(model)))


def _week_rows(table: object) -> list[list[Cell]]:
    usual = {"days": "Every day", "from": "00:00", "to": "24:00", "breaks": "", "pay": 1}
    rows: list[list[Cell]] = [
        [written((usual | dict(row)).get(key)) for key in ROW_KEYS]
        for row in rows_of(table)
        if isinstance(row, Mapping)
    ]
    closed = as_list(table.get("closed")) if isinstance(table, Mapping) else []
    return rows + [[str(day), "", "", "Closed", "", ""] for day in closed]


def _block_rows(model: Model) -> Iterator[list[Cell]]:
    for name, table in model.blocks.items():
        declaration = declaration_of(table)
        labels = {key.name: key.label for key in declaration.keys} if declaration else {}
        lead = [name, declaration.label if declaration else written(table.get("type", ""))]
        settings = [
            (labels.get(key, key), written(value))
            for key, value in table.items()
            if key not in (*NOT_KEYS, "folded")
        ]
        for setting in settings or [("", "")]:
            yield [*lead, *setting]
            lead = ["", ""]
