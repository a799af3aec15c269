"""Fitting from Python, and the one result that the command prints too."""

import os
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from queuewright.errors import DataError
from queuewright.fitting import verdict as judging
from queuewright.fitting.bootstrap import RESAMPLES, Bootstrap
from queuewright.fitting.dependence import Pair, correlated_pair
from queuewright.fitting.goodness import Cell, FitTest, chi_square_table
from queuewright.fitting.ranking import Fit, Ranking, rank
from queuewright.tables.gaps import NEWEST_FIRST
from queuewright.tables.recipe import Recipe
from queuewright.tables.sample import Sample, take
from queuewright.tables.table import Table, read_table

WEAK_PAIR = "The two columns are hardly correlated, so independent draws will do."
_LEADING = 5


@dataclass(frozen=True)
class Candidate:
    family: str
    parameters: dict[str, float]
    expression: str
    loglik: float
    aic: float
    ks: FitTest
    ad: FitTest | None
    chi_square: FitTest | None


@dataclass(frozen=True)
class FitResult:
    """`expression` is what the verdict advises, and `fits` are best first."""

    n: int
    mean: float
    sd: float
    verdict: str
    expression: str
    warnings: list[str]
    fits: list[Candidate] = field(repr=False)
    _json: dict[str, Any] = field(repr=False)

    def to_json(self) -> dict[str, Any]:
        """Return the form that `queuewright fit --json` prints."""
        return self._json


def fit(
    source: str | os.PathLike[str] | Iterable[float],
    *,
    families: str | Iterable[str] = (),
    bootstrap: int | None = None,
    workers: int = 1,
    paired_with: str | int | None = None,
    **options: Any,
) -> FitResult:
    """Fit distributions to a column of a file, or to numbers. Raises DataError.

    For a file, `options` are the flags of `queuewright fit`. For numbers there is only `censored`,
    true for each value whose real one is larger. `bootstrap` is the most resamples for a p-value.
    """
    if isinstance(source, str | os.PathLike):
        recipe = Recipe.from_dict(options)
        if recipe.group_by is not None:
            raise DataError("One call fits one sample. Choose a group with where=.")
        table = read_table(Path(source), recipe)
        sample = take(table, recipe)
    elif paired_with is not None:
        raise DataError("paired_with is an option for files, and these are numbers.")
    else:
        sample = _sample_of(source, options)
    names = [families] if isinstance(families, str) else list(families)
    ranking = tested(sample, names, bootstrap, workers if workers > 1 else 0)
    both = None if paired_with is None else pair(table, recipe, ranking, paired_with)
    form = to_json(ranking, judging.examine(sample), both)
    fits = [
        Candidate(
            one.family,
            one.distribution.parameters(),
            one.expression,
            one.loglik,
            one.aic,
            one.goodness.ks,
            one.goodness.ad,
            one.goodness.chi_square,
        )
        for one in ranking.fits
    ]
    shared = {key: form[key] for key in ("n", "mean", "sd", "verdict", "expression", "warnings")}
    return FitResult(**shared, fits=fits, _json=form)


def tested(
    sample: Sample, families: Iterable[str], bootstrap: int | None, workers: int | None
) -> Ranking:
    """Rank and test. Unless families or resamples are given, only the leading fits are tested."""
    if bootstrap is not None and (not isinstance(bootstrap, int) or not 0 <= bootstrap <= 10**6):
        raise DataError(f"bootstrap must be a whole number from 0 to a million, not {bootstrap!r}.")
    if bootstrap and bootstrap < 19:
        raise DataError("bootstrap must be 0 or at least 19, or no test could reject anything.")
    names = list(families)
    ranking = rank(sample, names)
    if names or bootstrap is not None:
        resamples = RESAMPLES if bootstrap is None else bootstrap
        return Bootstrap(ranking, resamples, workers=workers).finish()
    for one in ranking.fits[:_LEADING]:
        # More than two parameters take a search, which is many times slower to repeat.
        is_quick = one.distribution.size() <= 2
        if is_quick or judging.verdict(ranking).kind != "fits":
            resamples = RESAMPLES if is_quick else RESAMPLES // 2
            ranking = Bootstrap(ranking, resamples, only=[one], workers=0).finish()
    return ranking


def to_json(
    ranking: Ranking, findings: judging.Diagnosis, both: Pair | None = None
) -> dict[str, Any]:
    verdict = judging.verdict(ranking)
    sample = ranking.sample
    form = {
        "column": sample.column,
        "n": len(sample.values),
        "mean": ranking.mean,
        "sd": ranking.sd,
        "skipped": [{"row": skip.row, "reason": skip.reason} for skip in sample.skipped],
        "warnings": ranking.all_warnings() + findings.warnings,
        "fits": [_fit_json(ranking, one) for one in ranking.fits],
        "verdict": judging.summary(verdict, findings),
        "expression": judging.expression_of(ranking, verdict.fit),
    }
    if ranking.others:
        form["other_fits"] = [_fit_json(ranking, one) for one in ranking.others]
    if findings.rho is not None:
        form["autoregressive"] = judging.autoregressive(ranking, verdict.fit, findings.rho)
    if rates := findings.rates:
        counts = [round(count) for count in rates.counts.tolist()]
        form["rate_table"] = {"rate": rates.rows(), "period": rates.period, "counts": counts}
    if both:
        form["correlated"] = [both.first, both.second]
        if not both.is_clear:
            form["warnings"] = [*ranking.all_warnings(), *findings.warnings, WEAK_PAIR]
    return form


def pair(table: Table, recipe: Recipe, ranking: Ranking, column: str | int) -> Pair:
    """Return correlated draws for the sample that `recipe` gave, and one more column."""
    if recipe.gaps or recipe.censored is not None or recipe.group_by is not None:
        raise DataError("A pair cannot be made from gaps, censored values or groups.")
    other = tested(take(table, replace(recipe, column=column, minus=None)), (), None, 0)
    first, second = ranking.sample, other.sample
    _, ours, theirs = np.intersect1d(_rows(table, first), _rows(table, second), return_indices=True)
    one, two = (judging.marginal_of(each, judging.verdict(each).fit) for each in (ranking, other))
    name = f"{first.column} {second.column}"
    return correlated_pair(first.values[ours], second.values[theirs], (one, two), name)


def _rows(table: Table, sample: Sample) -> NDArray[np.intp]:
    rows = np.array(table.numbers, np.intp)
    rows = rows[~np.isin(rows, [skip.row for skip in sample.skipped])]
    if len(rows) != len(sample.values):
        raise DataError(f"{sample.place}: the values cannot be paired row by row.")
    return rows[::-1] if NEWEST_FIRST in sample.warnings else rows


def _fit_json(ranking: Ranking, one: Fit) -> dict[str, Any]:
    absent = {"statistic": None, "p": None}
    tests = {name: test or dict(absent) for name, test in asdict(one.goodness).items()}
    cells = chi_square_table(ranking.data, one.distribution)
    tests["chi_square"]["cells"] = list(map(_cell_json, cells))
    return {
        "family": one.family,
        "parameters": one.distribution.parameters(),
        "expression": one.expression,
        "loglik": one.loglik,
        "aic": one.aic,
        **tests,
    }


def _cell_json(cell: Cell) -> dict[str, float | None]:
    high = cell.high if cell.high < np.inf else None
    return {"up_to": high, "observed": cell.observed, "expected": cell.expected}


def _sample_of(numbers: Iterable[float], options: dict[str, Any]) -> Sample:
    if unknown := sorted(options.keys() - {"censored"}):
        raise DataError(f"{unknown[0]} is an option for files, and these are numbers.")
    values = _array(numbers, "The values")
    if len(bad := np.flatnonzero(~(np.abs(values) <= 1e100))):
        raise DataError(f"The value at index {bad[0]} is {values[bad[0]]}, which cannot be fitted.")
    censored = None
    if options.get("censored") is not None:
        marks = _array(options["censored"], "censored")
        if len(marks) != len(values) or not np.isin(marks, (0, 1)).all():
            raise DataError(f"censored must be true or false for each of {len(values)} values.")
        censored = marks == 1
    return Sample("The data", "values", values, [], [], censored=censored)


def _array(numbers: Iterable[float], name: str) -> NDArray[np.float64]:
    try:
        array = np.array(numbers if isinstance(numbers, np.ndarray) else list(numbers), np.float64)
    except (TypeError, ValueError, OverflowError):
        array = np.empty(0)
    if array.ndim != 1 or not len(array):
        raise DataError(f"{name} must be a flat sequence of numbers, with at least one in it.")
    return array
