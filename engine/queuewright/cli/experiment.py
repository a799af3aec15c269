"""`queuewright experiment`."""

import json
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

import click

from queuewright.cli import interrupts, streams
from queuewright.cli.studio import check_libraries, write_pdf
from queuewright.errors import ModelError, QueuewrightError
from queuewright.experiments.api import ExperimentResults
from queuewright.experiments.findings import Table, Text, to_plain
from queuewright.experiments.results_file import keep_records, require_keepable
from queuewright.experiments.session import Session
from queuewright.experiments.settings import prepare
from queuewright.experiments.storage import Record
from queuewright.formatting import format_number
from queuewright.model.checks import require_sound
from queuewright.model.model import Model
from queuewright.model.reading import load
from queuewright.output_files import require_writable

_SUFFIXES = (".html", ".pdf", ".csv", ".xlsx")


@click.command()
@click.argument("path", metavar="MODEL", type=click.Path(path_type=Path))
@click.argument("names", metavar="[NAME]...", nargs=-1)
@click.option("--workers", type=click.IntRange(1, 256), help="Processes.  [default: one a core]")
@click.option("--cluster", metavar="ADDRESS", help="A Dask scheduler to send the work to.")
@click.option(
    "--report",
    "reports",
    metavar="FILE",
    multiple=True,
    type=click.Path(path_type=Path),
    help="Write a .html, .pdf, .csv or .xlsx file. Repeatable.",
)
@click.option("--keep", is_flag=True, help="Keep the results with the model, for the studio.")
@click.option("--json", "as_json", is_flag=True, help="Print the results as JSON.")
def experiment(
    path: Path,
    names: tuple[str, ...],
    workers: int | None,
    cluster: str | None,
    reports: tuple[Path, ...],
    keep: bool,
    as_json: bool,
) -> None:
    """Run the named experiments of a model, or all of them."""
    model = load(path)
    names = names or tuple(model.section("experiments"))
    _check_first(model, names)
    _check_outputs(path if keep else None, reports)
    records: list[Record] = []
    try:
        with interrupts.held():
            try:
                for name in names:
                    with interrupts.allowed():
                        session = Session(model, name, 0 if workers == 1 else workers, cluster)
                    _run(session, records)
            finally:  # whatever stops the runs, what is finished is still worth having
                are_written = _write_all(model, records, path if keep else None, reports)
    finally:
        _print(model, records, as_json)  # last, since it waits for whoever reads it
    if not are_written:
        sys.exit(2)


def _check_first(model: Model, names: tuple[str, ...]) -> None:
    """Find every mistake before any time is spent."""
    require_sound(model)
    if not names:
        raise QueuewrightError(
            "The model has no experiments. Add one in the studio, or under [experiments.NAME]."
        )
    for name in names:
        prepare(model, name)


def _check_outputs(home: Path | None, reports: tuple[Path, ...]) -> None:
    streams.require_output()
    for report in reports:
        if report.suffix.lower() not in _SUFFIXES:
            raise QueuewrightError(f"{report} must end in one of {', '.join(_SUFFIXES)}.")
        if report.suffix.lower() == ".pdf":
            check_libraries()
        require_writable(report)
    if home:
        require_keepable(home)


def _run(session: Session, records: list[Record]) -> None:
    try:
        with interrupts.allowed():
            session.run(_show_progress if sys.stderr.isatty() else None)
    finally:
        session.cancel()
        if session.finished_trials:
            records.append(session.record())


def _write_all(
    model: Model, records: list[Record], home: Path | None, reports: tuple[Path, ...]
) -> bool:
    """One that fails is reported, and does not cost the others."""
    writers = [partial(_keep, model, records, home)] if home else []
    writers += [partial(_write, model, records, report) for report in reports]
    are_written = True
    for write in writers if records else ():
        try:
            write()
        except QueuewrightError as error:
            click.echo(str(error), err=True)
            are_written = False
    return are_written


def _keep(model: Model, records: list[Record], home: Path) -> None:
    with suppress(ModelError):
        model = load(home)  # it may have been edited and saved during the runs
    kept = keep_records(home, model, records)
    if kept.note:
        click.echo(kept.note, err=True)
    for record in records:
        if (other := kept.records.get(record.name, record)).stamp != record.stamp:
            why = "are fuller" if record.is_part_of(other) else "are more up to date"
            click.echo(
                f"{record.name}: the results that were kept before {why}, and stay.", err=True
            )


def _print(model: Model, records: list[Record], as_json: bool) -> None:
    if as_json and records:
        found = {one.name: ExperimentResults(model, one) for one in records}
        forms = {
            name: {"verdict": one.verdict, "tables": one.tables, "warnings": one.warnings}
            for name, one in found.items()
        }
        click.echo(json.dumps({"experiments": to_plain(forms)}))
    elif records:
        click.echo("\n\n".join("\n".join(_lines(record)) for record in records))


def _write(model: Model, records: list[Record], path: Path) -> None:
    if path.suffix.lower() == ".pdf":
        write_pdf(model, records, path)
    else:
        from queuewright.experiments.reports import export

        export(model, records, path)


def _show_progress(session: Session) -> None:
    left = session.seconds_left
    line = f"{session.name}: {session.finished_trials:,} of {session.expected_trials:,} runs"
    line += "" if left is None else f", about {left:,.0f} s left"
    click.echo(f"\r{'' if session.done else line:<79}\r", err=True, nl=False)


def _lines(record: Record) -> Iterator[str]:
    yield f"{record.name}: {record.runs:,} runs"
    for part in record.findings:
        if isinstance(part, Text):
            yield f"\n{'Warning: ' * (part.tone == 'warning')}{part.text}"
        elif isinstance(part, Table) and not part.is_folded:
            cells = ([c if isinstance(c, str) else format_number(c) for c in r] for r in part.rows)
            rows = [part.columns, *cells]
            widths = [max(map(len, column)) for column in zip(*rows, strict=False)]
            yield f"\n{part.title}"
            for first, *rest in rows:
                yield "  ".join([first.ljust(widths[0]), *map(str.rjust, rest, widths[1:])])
