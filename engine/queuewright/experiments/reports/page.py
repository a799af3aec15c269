"""The report as one web page, which runs nothing and fetches nothing."""

from importlib.resources import files

from jinja2 import Environment, StrictUndefined

from queuewright.experiments.reports.contents import Report, compose
from queuewright.experiments.reports.tables import numeric_columns, shown
from queuewright.experiments.storage import Record
from queuewright.model.model import Model


def as_html(model: Model, records: list[Record]) -> str:
    report = compose(model, records)
    return render(report, len(report.sections) - len(records) + 1)


def render(report: Report, first_result: int = 1, is_worksheet: bool = False) -> str:
    """A worksheet has ruled cells to write in."""
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {
        "shown": shown,
        "numeric_columns": numeric_columns,
        "kind": lambda item: type(item).__name__,
    }
    template = (files("queuewright_resources") / "report.html").read_text("utf-8")
    return environment.from_string(template).render(
        report=report, first_result=first_result, is_worksheet=is_worksheet
    )
