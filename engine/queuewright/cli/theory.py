"""`queuewright theory`."""

import json
import math
from pathlib import Path

import click

from queuewright.formatting import format_number
from queuewright.model import checks
from queuewright.model.model import Model
from queuewright.model.reading import load
from queuewright.theory.solution import Solution


@click.command()
@click.argument("path", metavar="MODEL", type=click.Path(path_type=Path))
@click.option("--json", "as_json", is_flag=True, help="Print the values as JSON.")
def theory(path: Path, as_json: bool) -> None:
    """Print what theory says about a model, without running it."""
    from queuewright.theory.solve import solve  # networkx is slow to import, and --help needs none

    model = load(path)
    checks.require_sound(model)
    solution = solve(model)
    if as_json:
        report = {
            "statistics": {name: vars(value) for name, value in solution.statistics.items()},
            "loads": {n: x if math.isfinite(x) else None for n, x in solution.loads.items()},
            "reasons": solution.reasons,
        }
        click.echo(json.dumps(report, allow_nan=False))
    else:
        _print_report(model, solution)


def _print_report(model: Model, solution: Solution) -> None:
    click.echo(f"{model.title or 'Untitled'}: long-run values, times in {model.time_unit}s\n")
    width = max(map(len, [*solution.statistics, *solution.loads, "Offered load"]))
    if solution.statistics:
        click.echo(f"{'Statistic':{width}}{'Value':>15}  {'Kind':13}Method")
    else:
        click.echo("No formula gives this model's statistics.")
    for name, found in solution.statistics.items():
        kind = "exact" if found.exact else "approximate"
        click.echo(f"{name:{width}}{format_number(found.value):>15}  {kind:13}{found.method}")
    if solution.loads:
        click.echo("\nOffered load")
    for name, share in solution.loads.items():
        shown = format_number(share) if math.isfinite(share) else "infinite"
        flag = "  overloaded" if share >= 1 else ""
        flag += ": its queue grows while arrivals last" if name in solution.unstable else ""
        click.echo(f"{name:{width}}{shown:>15}{flag}")
    blocks: dict[str, list[str]] = {}
    for name, reason in solution.reasons.items():
        blocks.setdefault(reason.rstrip("."), []).append(name)
    if blocks:
        click.echo("\nNot exact")
    for reason, names in blocks.items():
        click.echo(f"{', '.join(names)}: {reason}.")
