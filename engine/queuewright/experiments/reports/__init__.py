"""Results as files to hand over: an HTML report, CSV and Excel."""

from pathlib import Path

from queuewright.errors import QueuewrightError
from queuewright.experiments.storage import Record
from queuewright.model.model import Model
from queuewright.output_files import write_whole


def export(model: Model, records: list[Record], path: Path) -> None:
    """Write the kind of file that the suffix of `path` names. Raises QueuewrightError."""
    # Each kind has a library that is slow to import.
    match path.suffix.lower():
        case ".html" | ".htm":
            from queuewright.experiments.reports.page import as_html

            content = as_html(model, records).encode("utf-8", "replace")
        case ".csv":
            from queuewright.experiments.reports.sheets import as_csv

            content = as_csv(model, records)
        case ".xlsx":
            from queuewright.experiments.reports.sheets import as_xlsx

            content = as_xlsx(model, records)
        case _:
            raise QueuewrightError(f"{path} must end in .html, .csv or .xlsx.")
    write_whole(path, content)
