"""What a report says, and in what order. The web page and the PDF both set this."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import datetime

from queuewright.charts.description import Chart, HeatMap
from queuewright.charts.svg import Drawing, draw
from queuewright.experiments.findings import Cell, Table, Text
from queuewright.experiments.methods import declarations
from queuewright.experiments.reports.diagram import draw_diagram
from queuewright.experiments.reports.fits import fits
from queuewright.experiments.reports.inputs import cautions, inputs, provenance, title_of, written
from queuewright.experiments.storage import Record
from queuewright.model.checks import check
from queuewright.model.model import Model
from queuewright.version import version

_MOST_ROWS = 1000
_MOST_WARNINGS = 2  # beside an answer


@dataclass(frozen=True)
class Answer:
    """An experiment's verdict, and the reasons not to rely on it."""

    name: str
    text: str
    cautions: list[str]


Item = Answer | Text | Table | Drawing


@dataclass(frozen=True)
class Section:
    title: str
    items: list[Item]


@dataclass(frozen=True)
class Report:
    """The first section has an Answer for each record, and the last ones hold their results."""

    title: str
    byline: str
    sections: list[Section]


def compose(model: Model, records: list[Record]) -> Report:
    answers: list[Item] = [_answer(model, record) for record in records]
    diagram = draw_diagram(model)
    about: list[Item] = [Text(model.note)] if model.note else []
    about += [replace(diagram, title="")] if diagram else []
    about += [Text(str(problem), "warning") for problem in check(model)]
    settings: list[Item] = [*inputs(model)]
    if any(record.is_stale(model) for record in records):
        warning = "These are the inputs as they are now. Results marked stale came from others."
        settings.insert(0, Text(warning, "warning"))
    how = (
        "The same model, seed and version give the same numbers, on any count of workers. Every "
        "place that draws has a random stream of its own, keyed by the seed and the replication."
    )
    sections = [
        Section("Answers", answers or [Text("No experiment has been run yet.", "note")]),
        Section("The model", about),
        Section("Inputs", settings),
        Section("Fits to data", list(map(_drawn, fits(model)))),
        Section(
            "Seeds and version", [provenance(model, records), Text(how, "note")] if records else []
        ),
        *(Section(f"Results: {one.name}", list(_results(model, one))) for one in records),
    ]
    today = datetime.now()
    made = [f"{today.day} {today:%B %Y}", f"Queuewright {version()}"]
    byline = " · ".join(["Simulation report", *([model.path.name] if model.path else []), *made])
    return Report(title_of(model), byline, [section for section in sections if section.items])


def _drawn(part: Text | Table | Chart | HeatMap) -> Item:
    return draw(part) if isinstance(part, Chart | HeatMap) else part


def _answer(model: Model, record: Record) -> Answer:
    notes = cautions(model, record)
    texts = [part for part in record.findings if isinstance(part, Text)]
    # If it was stopped, its first warning says so again.
    warnings = [part.text for part in texts if part.tone == "warning"][not record.is_complete :]
    notes += warnings[:_MOST_WARNINGS]
    if len(warnings) > _MOST_WARNINGS:
        notes.append(f"Its results have {len(warnings)} warnings in all.")
    return Answer(record.name, record.verdict or "See its results below.", notes)


def _results(model: Model, record: Record) -> Iterator[Item]:
    declaration = declarations().get(str(record.settings.get("type")))
    if declaration:
        yield Text(f"{declaration.label}. {declaration.help}", "note")
    yield from (Text(caution, "warning") for caution in cautions(model, record))
    for part in record.findings:
        if isinstance(part, Table) and len(part.rows) > _MOST_ROWS:
            yield replace(part, rows=part.rows[:_MOST_ROWS])
            rest = f"“{part.title}” has {len(part.rows):,} rows, and the first {_MOST_ROWS:,} are"
            yield Text(f"{rest} here. Export to Excel or CSV for them all.", "note")
        elif isinstance(part, Text | Table | Chart | HeatMap):
            yield _drawn(part)
    declared = declaration.settings if declaration else ()
    labels = {setting.name: setting.label for setting in declared}
    values = {setting.name: setting.default for setting in declared} | record.settings
    rows: list[list[Cell]] = [
        [labels.get(key, key), _setting(value)]
        for key, value in values.items()
        if key != "type" and value is not None
    ]
    yield Table("Settings of this experiment", ["Setting", "Value"], rows)


def _setting(value: object) -> str:
    if isinstance(value, Mapping):
        return "\n".join(f"{name}: {written(item)}" for name, item in value.items())
    if isinstance(value, bool):
        return "yes" if value else "no"
    return ", ".join(map(written, value)) if isinstance(value, list | tuple) else written(value)
