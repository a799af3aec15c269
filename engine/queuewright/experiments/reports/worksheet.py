"""Tables to fill in, or their answers, as a page to print, a workbook or CSV."""

from dataclasses import replace
from pathlib import Path

from queuewright.errors import QueuewrightError
from queuewright.experiments.findings import Findings, Table, Text
from queuewright.experiments.reports.contents import Item, Report, Section
from queuewright.experiments.reports.diagram import draw_diagram
from queuewright.experiments.reports.inputs import title_of
from queuewright.experiments.reports.page import render
from queuewright.experiments.reports.sheets import csv_file, rows_of, workbook
from queuewright.model.model import Model
from queuewright.output_files import write_whole


def export(model: Model, findings: Findings, with_answers: bool, path: Path) -> None:
    """Raises QueuewrightError."""
    title = f"{title_of(model)}: {'answers' if with_answers else 'worksheet'}"
    # An example's later paragraphs give its results away.
    story = model.note.strip().partition("\n\n")[0]
    parts = [Text(story)] * bool(story) + [Text(f"Times are in {model.time_unit}s.", "note")]
    items = [*parts, *(part for part in findings if isinstance(part, Text | Table))]
    match path.suffix.lower():
        case ".html" | ".htm":
            diagram = draw_diagram(model)
            drawn: list[Item] = [replace(diagram, title="")] if diagram else []
            byline = "Hand simulation" + (" · Name: " + "_" * 40) * (not with_answers)
            report = Report(title, byline, [Section("", [*drawn, *items])])
            content = render(report, is_worksheet=True).encode("utf-8", "replace")
        case ".csv":
            content = csv_file(rows_of(title, items))
        case ".xlsx":
            content = workbook({"Worksheet": rows_of(title, items)})
        case _:
            raise QueuewrightError(f"{path.name} must end in .html, .csv or .xlsx.")
    write_whole(path, content)
