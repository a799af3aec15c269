"""`queuewright fit`: rank distributions for a column of a data file."""

import json
from pathlib import Path
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from queuewright.fitting.ranking import Ranking

_SKIPS_SHOWN = 10


@click.command()
@click.argument("file", type=click.Path(path_type=Path, readable=False))
@click.option("--column", metavar="NAME", help="The column, by name or by number from 1.")
@click.option(
    "--family", "families", metavar="NAME", multiple=True, help="Fit only this one. Repeatable."
)
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
def fit(file: Path, column: str | None, families: tuple[str, ...], as_json: bool) -> None:
    """Fit distributions to a column of numbers in FILE, best first."""
    from queuewright.fitting.ranking import rank
    from queuewright.fitting.reading.sample import take_column
    from queuewright.fitting.reading.table import read_table

    ranking = rank(take_column(read_table(file), column), families)
    if as_json:
        click.echo(json.dumps(ranking.to_json(), indent=2, allow_nan=False))
    else:
        click.echo("\n".join(_report(ranking)))


def _report(ranking: "Ranking") -> list[str]:
    sample = ranking.sample
    # Plain columns rather than a boxed table, so that an expression is never wrapped or cut.
    lines = [
        f"{sample.place}: {len(sample.values):,} values, "
        f"mean {ranking.mean:.6g}, sd {ranking.sd:.6g}",
        "",
        f"{'AIC':>12} {'KS':>7} {'AD':>9} {'Chi-square':>11}  Expression",
    ]
    for candidate in ranking.fits:
        distances = candidate.goodness
        lines.append(
            f"{candidate.aic:12.2f} {distances.ks.statistic:7.4f} {distances.ad.statistic:9.3f} "
            f"{distances.chi_square.statistic:11.2f}  {candidate.expression}"
        )
    notes = [f"Skipped row {skip.row}: {skip.reason}" for skip in sample.skipped[:_SKIPS_SHOWN]]
    if len(sample.skipped) > _SKIPS_SHOWN:
        notes.append(f"Skipped {len(sample.skipped) - _SKIPS_SHOWN:,} more; --json lists them all.")
    notes += [f"Warning: {warning}" for warning in ranking.all_warnings()]
    return [*lines, "", *notes] if notes else lines
