"""`queuewright fit`: rank distributions for a column of a data file."""

import json
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import click

from queuewright.cli.fit_report import report
from queuewright.errors import DataError
from queuewright.fitting import api
from queuewright.fitting.verdict import examine
from queuewright.kernel.time_units import SECONDS
from queuewright.tables.hints import hinted
from queuewright.tables.notes import with_flags
from queuewright.tables.recipe import CHOICES, Recipe
from queuewright.tables.sample import take_groups
from queuewright.tables.table import read_table
from queuewright.tables.units import WORDS

_Command = TypeVar("_Command", bound=Callable[..., Any])


class _Unit(click.Choice[str]):
    """A unit of time, which may be plural or shortened."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> str:
        return super().convert(WORDS.get(str(value).lower(), value), param, ctx)


def _choice(flag: str, text: str) -> Callable[[_Command], _Command]:
    choices = CHOICES[flag.removeprefix("--").replace("-", "_")]
    return click.option(flag, type=click.Choice(choices, case_sensitive=False), help=text)


@click.command()
@click.argument("file", type=str)
@click.option("--sheet", metavar="NAME", help="The sheet of a workbook, by name or number.")
@click.option("--column", metavar="NAME", help="The column, by name or by number from 1.")
@click.option("--minus", metavar="COLUMN", help="Fit the column less this one: end less start.")
@click.option("--gaps", is_flag=True, help="Fit the gaps between successive time stamps.")
@click.option("--one-per", metavar="COLUMN", help="Count rows with the same value here once.")
@click.option("--counts", metavar="COLUMN", help="How many times each value was seen.")
@click.option(
    "--pool", metavar="COLUMN", multiple=True, help="Fit these columns together: all, or repeated."
)
@click.option("--leave-out", metavar="VALUE", multiple=True, help="Drop this value. Repeatable.")
@click.option(
    "--unit",
    type=_Unit(SECONDS),
    metavar="UNIT",
    help="Give times in this unit.  [default: minute]",
)
@click.option(
    "--value-unit",
    type=_Unit(SECONDS),
    metavar="UNIT",
    help="Convert plain numbers from this unit.",
)
@click.option("--censored", metavar="COLUMN", help="A column that is 1 where the value is larger.")
@click.option(
    "--where", metavar="CONDITION", multiple=True, help="Keep rows such as lane=2. Repeatable."
)
@click.option("--group-by", metavar="COLUMN", help="Fit each value of this column separately.")
@click.option(
    "--family", "families", metavar="NAME", multiple=True, help="Fit only this one. Repeatable."
)
@click.option("--paired-with", metavar="COLUMN", help="Offer correlated draws with this column.")
@click.option("--bootstrap", type=int, metavar="N", help="Resamples for each p-value; 0 for none.")
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
@click.option("--date", metavar="COLUMN", help="The dates of the clock times; 0 for none.")
@click.option(
    "--break-length", type=float, metavar="T", help="Leave out gaps longer than this; 0 for none."
)
@_choice("--watched", "For a rate table: whether whole days were watched.")
@click.option("--header", type=int, metavar="ROW", help="The row of column names; 0 for none.")
@click.option("--encoding", metavar="NAME", help="The text's encoding, such as cp1250.")
@_choice("--separator", "What parts the cells of a row.")
@_choice("--layout", "Columns, or one list written along the lines.")
@_choice("--decimal", "The decimal mark.")
@_choice("--date-order", "The order of day, month and year.")
@_choice("--time-format", "What 3:25 or 3.25 means, or what a date's number counts.")
def fit(
    file: str,
    families: tuple[str, ...],
    paired_with: str | None,
    bootstrap: int | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Fit distributions to the values or times in FILE, best first.

    The options from --date on correct how the file is read, and are seldom needed.
    """
    try:
        _fit(Path(file), Recipe(**options), families, paired_with, bootstrap, as_json)
    except DataError as error:
        raise DataError(with_flags(error)) from None


def _fit(
    path: Path,
    recipe: Recipe,
    families: tuple[str, ...],
    paired_with: str | None,
    bootstrap: int | None,
    as_json: bool,
) -> None:
    if paired_with is not None and recipe.group_by is not None:
        raise DataError("Choose either --paired-with or --group-by, not both.")
    table = read_table(path, recipe)
    samples = {name: hinted(one, table, recipe) for name, one in take_groups(table, recipe).items()}

    if recipe.group_by is None:
        pairing = partial(api.pair, table, recipe, column=paired_with) if paired_with else None
        report(samples[""], families, as_json, bootstrap, pairing)
        return
    groups: dict[str, object] = {}
    errors = []
    for name, sample in samples.items():
        try:
            if as_json:
                ranking = api.tested(sample, families, bootstrap, workers=None if bootstrap else 0)
                groups[name] = api.to_json(ranking, examine(sample), with_flags)
            else:
                report(sample, families, as_json, bootstrap)
                click.echo()
        except DataError as error:  # One small group should not cost the user the others.
            errors.append(error)
            groups[name] = {"error": with_flags(error)}
    if len(errors) == len(samples):
        raise errors[0]
    if as_json:
        click.echo(json.dumps({"groups": groups}, indent=2, allow_nan=False))
    else:
        for failure in errors:
            click.echo(f"Not fitted: {with_flags(failure)}")
