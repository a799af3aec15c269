"""Fitting from Python, and the one result that the command prints too."""

import os
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from queuewright.errors import DataError
from queuewright.fitting import verdict as judging
from queuewright.fitting.bootstrap import RESAMPLES, Bootstrap
from queuewright.fitting.dependence import Pair, check_pairable, correlated_pair, paired_values
from queuewright.fitting.goodness import Cell, FitTest, chi_square_table
from queuewright.fitting.ranking import Fit, Ranking, rank
from queuewright.tables.hints import hinted
from queuewright.tables.notes import with_arguments
from queuewright.tables.recipe import Recipe
from queuewright.tables.sample import Sample, take
from queuewright.tables.table import Table, read_table

WEAK_PAIR = "The two columns are hardly correlated, so independent draws will do."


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
    """`recommendation` names what the verdict advises: a family, "empirical" or "rate table".

    `expression` is that draw, or beside a rate table the best for the gaps. `fits` are best first.
    """

    n: int
    mean: float
    sd: float
    verdict: str
    expression: str
    warnings: list[str]
    fits: list[Candidate] = field(repr=False)
    _json: dict[str, Any] = field(repr=False)
    recommendation: str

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
    try:
        return _fit(source, families, bootstrap, workers, paired_with, options)
    except DataError as error:
        if with_arguments(error) == str(error):
            raise
        raise DataError(with_arguments(error)) from None


def _fit(
    source: str | os.PathLike[str] | Iterable[float],
    families: str | Iterable[str],
    bootstrap: int | None,
    workers: int,
    paired_with: str | int | None,
    options: dict[str, Any],
) -> FitResult:
    if isinstance(source, str | os.PathLike):
        recipe = Recipe.from_dict(options)
        if recipe.group_by is not None:
            raise DataError("One call fits one sample. Choose a group with where=.")
        table = read_table(Path(source), recipe)
        sample = hinted(take(table, recipe), table, recipe)
    elif paired_with is not None:
        raise DataError("paired_with is an option for files, and these are numbers.")
    else:
        sample = _sample_of(source, options)
    names = [families] if isinstance(families, str) else list(families)
    ranking = tested(sample, names, bootstrap, workers if workers > 1 else 0)
    both = None if paired_with is None else pair(table, recipe, ranking, paired_with)
    form = to_json(ranking, judging.examine(sample), with_arguments, both)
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
    shared = ("n", "mean", "sd", "verdict", "expression", "warnings", "recommendation")
    return FitResult(**{key: form[key] for key in shared}, fits=fits, _json=form)


def tested(
    sample: Sample, families: Iterable[str], bootstrap: int | None, workers: int | None
) -> Ranking:
    """Rank and test. Unless families or resamples are given, only the contenders are tested."""
    if bootstrap is not None and (not isinstance(bootstrap, int) or not 0 <= bootstrap <= 10**6):
        raise DataError(f"bootstrap must be a whole number from 0 to a million, not {bootstrap!r}.")
    if bootstrap and bootstrap < 19:
        raise DataError("bootstrap must be 0 or at least 19, or no test could reject anything.")
    names = list(families)
    ranking = rank(sample, names)
    if names or bootstrap is not None:
        resamples = RESAMPLES if bootstrap is None else bootstrap
        return Bootstrap(ranking, resamples, workers=workers).finish()
    return with_contenders_tested(ranking)


def with_contenders_tested(ranking: Ranking) -> Ranking:
    """Test what the verdict needs, as the window does, so that both give the same one."""
    for one in judging.contenders(ranking):
        # More than two parameters take a search, which is many times slower to repeat.
        if one.distribution.size() <= 2 or judging.verdict(ranking).kind != "fits":
            ranking = Bootstrap(ranking, RESAMPLES, only=[one], workers=0).finish()
    return ranking


def to_json(
    ranking: Ranking,
    findings: judging.Diagnosis,
    worded: Callable[[str], str],
    both: Pair | None = None,
) -> dict[str, Any]:
    """`worded` adds to a warning how its reader sets the options that bear on it."""
    verdict = judging.verdict(ranking, findings)
    sample = ranking.sample
    warnings = judging.all_warnings(ranking, findings, None if verdict.rates else verdict.fit)
    warnings += [WEAK_PAIR] if both and not both.is_clear else []
    form = {
        "column": sample.column,
        "n": len(sample.values),
        "mean": ranking.mean,
        "sd": ranking.sd,
        "skipped": [{"row": skip.row, "reason": skip.reason} for skip in sample.skipped],
        "warnings": list(map(worded, warnings)),
        "fits": [_fit_json(ranking, one) for one in ranking.fits],
        "verdict": verdict.text,
        "expression": judging.expression_of(ranking, verdict.fit),
        "recommendation": verdict.name,
    }
    if ranking.others:
        form["other_fits"] = [_fit_json(ranking, one) for one in ranking.others]
    if findings.rho is not None:
        form["autoregressive"] = judging.autoregressive(ranking, verdict.fit, findings.rho)
    if rates := verdict.rates:
        form["rate_table"] = {
            "rate": rates.rows(),
            "period": rates.period,
            "counts": [round(count) for count in rates.counts.tolist()],
            "edges": [float(f"{edge:.10g}") for edge in rates.edges.tolist()],
            "changes": rates.varies,
            "arrivals": {"table": rates.arrivals()[1], "data": len(rates.coverage.times)},
            "timetable": rates.timetable(),
        }
    if both:
        form["correlated"] = [both.first, both.second]
    return form


def pair(table: Table, recipe: Recipe, ranking: Ranking, column: str | int) -> Pair:
    """Return correlated draws for the sample that `recipe` gave, and one more column."""
    if recipe.group_by is not None:
        raise DataError("A pair cannot be made from groups.")
    first = ranking.sample
    check_pairable(first)
    second = take(table, recipe.beside(column))
    other = with_contenders_tested(rank(second))
    one, two = (judging.marginal_of(each, judging.verdict(each).fit) for each in (ranking, other))
    name = f"{first.column} {second.column}"
    return correlated_pair(*paired_values(first, second), (one, two), name)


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
