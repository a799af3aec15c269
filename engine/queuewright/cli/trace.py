"""`queuewright trace`."""

import math
import sys
from collections.abc import Iterator
from pathlib import Path

import click

from queuewright.blocks.registry import KINDS
from queuewright.cli import streams
from queuewright.control.timeline import Cursor, Timeline
from queuewright.control.trace.export import write_csv
from queuewright.control.trace.notes import Filter
from queuewright.control.trace.rows import stream
from queuewright.errors import ExpressionError, QueuewrightError, suggest
from queuewright.model.building import build, number_of
from queuewright.model.checks import require_sound
from queuewright.model.model import Model
from queuewright.model.reading import load


@click.command()
@click.argument("path", metavar="MODEL", type=click.Path(path_type=Path))
@click.option(
    "--until", "end", metavar="T", help='Stop at this time: 90, "2 hours" or "Tue 14:35".'
)
@click.option("--block", default="", metavar="NAME", help="Only what happens in this block.")
@click.option("--entity", type=click.IntRange(1, 2**62), metavar="N", help="Only this entity.")
@click.option("--kind", type=click.Choice(list(KINDS)), help="Only this kind of happening.")
@click.option("--csv", "as_csv", is_flag=True, help="Print the trace as CSV.")
@click.option("--visits", is_flag=True, help="Print a row of CSV for each visit to a block.")
def trace(
    path: Path,
    end: str | None,
    block: str,
    entity: int | None,
    kind: str | None,
    as_csv: bool,
    visits: bool,
) -> None:
    """Print what happens in the first replication, event by event."""
    if visits and kind:
        raise QueuewrightError("--kind chooses among events, so it cannot go with --visits.")
    model = load(path)
    require_sound(model)
    until = _until(model, end)
    cursor = Timeline(build(model)).present
    if block and block not in cursor.run.by_name:
        hint = suggest(block, cursor.run.by_name)
        raise QueuewrightError(f'--block: there is no block "{block}".{hint}')
    filter = Filter(block, entity or 0, kind or "")
    if as_csv or visits:
        printing = write_csv(sys.stdout, cursor, filter, visits, until)
    else:
        printing = _print(cursor, filter, until)
    for _ in printing:
        if streams.is_output_lost():
            break


def _until(model: Model, text: str | None) -> float:
    try:
        until = math.inf if text is None else float(text)
    except ValueError:
        try:
            until = number_of(model, text)
        except ExpressionError as error:
            raise QueuewrightError(f"--until: {error}") from None
    if not until >= 0:
        raise QueuewrightError(f"--until is {text}, and must be a time of 0 or more.")
    return until


def _print(cursor: Cursor, filter: Filter, until: float) -> Iterator[None]:
    calendar = cursor.run.scope.calendar
    width = (
        len(calendar.precisely(0.0)) + (1 if calendar.start else 11) if calendar.is_shown else 12
    )
    sys.stdout.write(f"{'Event':>7} {'Time':>{width}}  What happened  [state after]\n")
    for row in stream(cursor, filter, until):
        if row:
            time = calendar.precisely(row.time) if calendar.is_shown else f"{row.time:.4f}"
            sys.stdout.write(f"{row.number:>7} {time:>{width}}  {row.text}  [{row.state}]\n")
        else:
            sys.stdout.flush()
        yield
