"""`queuewright run`."""

import json
import sys
from pathlib import Path

import click

from queuewright import engine_kind
from queuewright.cli import streams
from queuewright.errors import QueuewrightError, RunError
from queuewright.experiments.replications import Replications
from queuewright.experiments.results import Results
from queuewright.formatting import format_number
from queuewright.installation import interpreted_note
from queuewright.kernel.cycle import in_period
from queuewright.model.building import Builder
from queuewright.model.model import Model
from queuewright.model.overrides import overridden
from queuewright.model.reading import load
from queuewright.model.statistics import describe


@click.command()
@click.argument("path", metavar="MODEL", type=click.Path(path_type=Path))
@click.option(
    "--set",
    "changes",
    multiple=True,
    metavar="NAME=VALUE",
    help="Change a parameter, or a block's timetable.",
)
@click.option("--seed", type=int, help="In place of the model's seed.")
@click.option("--replications", type=int, help="In place of the model's replications.")
@click.option(
    "--length", metavar="TIME", help='In place of the model\'s length: 480, or "8 hours".'
)
@click.option("--warmup", metavar="TIME", help="In place of the model's warm-up.")
@click.option("--workers", type=click.IntRange(1, 256), default=1, help="Processes to run in.")
@click.option("--cluster", metavar="ADDRESS", help="A Dask scheduler to send the work to.")
@click.option("--json", "as_json", is_flag=True, help="Print every statistic as JSON.")
def run(
    path: Path,
    changes: tuple[str, ...],
    workers: int,
    cluster: str | None,
    as_json: bool,
    **settings: int | str | None,
) -> None:
    """Run a model and print its statistics."""
    model = overridden(load(path), dict(map(_split, changes)), **settings)
    replications = Replications(model, workers, cluster)
    streams.require_output()
    try:
        results = replications.finish(_show_progress if sys.stderr.isatty() else None)
    except (KeyboardInterrupt, QueuewrightError) as error:
        # Stopped, or cut off from its cluster. A model that fails has no results to trust.
        if replications.outcomes and not isinstance(error, RunError):
            _print(model, replications.results(), as_json)
        raise
    _print(model, results, as_json)


def _print(model: Model, results: Results, as_json: bool) -> None:
    if engine_kind() == "interpreted":
        click.echo(" ".join(interpreted_note()), err=True)
    if as_json:
        statistics = {name: vars(estimate) for name, estimate in results.items()}
        report = {"engine": engine_kind(), "warnings": results.warnings, "statistics": statistics}
        click.echo(json.dumps(report, allow_nan=False))
    else:
        _print_report(model, results)


def _split(change: str) -> tuple[str, str]:
    name, equals, value = change.partition("=")
    if not equals:
        raise QueuewrightError(f'--set takes NAME=VALUE, and "{change}" has no "=".')
    return name.strip(), value


def _show_progress(done: int, count: int) -> None:
    line = f"Replication {done} of {count}"
    click.echo(f"\r{line}" if done < count else f"\r{' ' * len(line)}\r", err=True, nl=False)


def _print_report(model: Model, results: Results) -> None:
    count = len(results["model.clock"].values)
    heading = (
        ("Statistic", "Value") if count == 1 else ("Statistic", "Mean", "± 95%", "Replication 1")
    )
    rows: list[tuple[str, ...]] = [heading]
    group = ""
    built = Builder(model).run
    for quantity in describe(built):
        if quantity.group != group:
            group = quantity.group
            rows.append(())
        for summary in quantity.summaries:
            name = f"{quantity.name}.{summary}" if summary else quantity.name
            found = results[name]
            numbers = (found.estimate, found.half_width, found.values[0])[: len(heading) - 1]
            rows.append((name, *map(format_number, numbers)))
    width = max(len(row[0]) for row in rows if row)
    runs = "1 replication" if count == 1 else f"{count} replications"
    click.echo(f"{model.title or 'Untitled'}: {runs}, times in {model.time_unit}s\n")
    for row in rows:
        click.echo(row[0].ljust(width) + "".join(c.rjust(15) for c in row[1:]) if row else "")
    if built.periods is not None:
        example = in_period("model.contents", 0, "mean")
        click.echo(
            f"\nWith --json they are also given by {built.periods.cycle.noun}, as {example}."
        )
    for warning in results.warnings:
        click.echo(f"\nWarning: {warning}")
