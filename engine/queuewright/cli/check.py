"""`queuewright check`."""

from pathlib import Path

import click

from queuewright.errors import ModelError, Problem
from queuewright.model import checks
from queuewright.model.reading import load
from queuewright.theory.load_warnings import load_warnings
from queuewright.theory.solve import solve


@click.command()
@click.argument("path", metavar="MODEL", type=click.Path(path_type=Path))
def check(path: Path) -> None:
    """List a model's errors and warnings, without running it."""
    model = load(path)
    try:
        warnings = checks.require_sound(model)
    except ModelError:
        _show([problem for problem in checks.check(model) if not problem.is_error])
        raise
    _show([*warnings, *load_warnings(model, solve(model))])
    if experiments := model.section("experiments"):
        from queuewright.experiments.settings import experiment_problems

        if problems := [one for name in experiments for one in experiment_problems(model, name)]:
            raise ModelError(problems)
    click.echo(f"{path.name} has no errors.")


def _show(warnings: list[Problem]) -> None:
    for warning in warnings:
        click.echo(f"Warning: {warning}")
