"""The inputs that were fitted to data, each set against its file as that is today."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import PurePosixPath

from queuewright.charts.description import Chart
from queuewright.errors import DataError
from queuewright.experiments.findings import Cell, Table, Text
from queuewright.experiments.reports.inputs import written
from queuewright.experiments.reports.tables import shown
from queuewright.fitting.bootstrap import Bootstrap
from queuewright.fitting.charts import Curve, are_counts, histogram
from queuewright.fitting.pictures import Steps, bin_steps
from queuewright.fitting.ranking import Fit, rank
from queuewright.fitting.verdict import is_rejected
from queuewright.model.fit_records import fit_records, holds
from queuewright.model.model import Model
from queuewright.tables.recipe import Recipe
from queuewright.tables.sample import Sample, take
from queuewright.tables.table import read_table

_RESAMPLES = 199  # enough to reject at 1%, and quick
_MOST_TESTED = 5000  # values; resampling more would hold the report up


def fits(model: Model) -> Iterator[Text | Table | Chart]:
    for block, table in model.blocks.items():
        for key, record in fit_records(table).items():
            if holds(table, key, record):
                yield from _described(model, f"{block}, {key}", record)
            else:
                yield Text(f"{block}, {key} has been changed since it was fitted.", "warning")


def _described(
    model: Model, place: str, record: Mapping[str, object]
) -> Iterator[Text | Table | Chart]:
    file, expression = str(record["file"]).replace("\\", "/"), written(record["expression"])
    options = {name: value for name, value in record.items() if name not in ("file", "expression")}
    # The sender's folders are no business of the reader's.
    rows: list[list[Cell]] = [["In the model", expression], ["File", PurePosixPath(file).name]]
    rows += [["Read with", written(options)]] if options else []
    try:
        path, _ = model.files.examine(file)
        recipe = Recipe.from_dict({"unit": model.time_unit, **options})
        sample = take(read_table(path, recipe), recipe)
        ranking = rank(sample)
    except DataError as error:
        yield Table(place, ["Fit", ""], rows)
        cause = str(error)
        for whole in filter(None, (str(model.files.folder / file), file)):
            cause = cause.replace(whole, PurePosixPath(file).name)
        yield Text(f"The data could not be read again, to check this fit. {cause}", "warning")
        return
    spread = f"mean {shown(ranking.mean)}, standard deviation {shown(ranking.sd)}"
    rows.append(["Data", f"{len(sample.values):,} values, {spread}"])
    fit = next((one for one in ranking.fits + ranking.others if one.expression in expression), None)
    if fit is not None and len(sample.values) <= _MOST_TESTED:
        tested = Bootstrap(ranking, _RESAMPLES, only=[fit], workers=0).finish()
        fit = next(one for one in tested.fits + tested.others if one.expression == fit.expression)
    yield Table(place, ["Fit", ""], [*rows, *(_test_rows(fit) if fit else ())])
    yield _histogram(place, sample, fit)
    if fit is None and not expression.startswith(("[", "empirical", "piecewise", "discrete")):
        yield Text("This is not a fit that the file gives today, so it was not tested.", "note")
    if fit and is_rejected(fit):
        yield Text(f"{place}: the tests reject this distribution for the data.", "warning")
    for text in ranking.warnings + (fit.cautions if fit else []):
        yield Text(str(text), "warning")


def _test_rows(fit: Fit) -> Iterator[list[Cell]]:
    yield ["Family", f"{fit.family}, log-likelihood {shown(fit.loglik)}, AIC {shown(fit.aic)}"]
    for name, test in (
        ("Kolmogorov-Smirnov", fit.goodness.ks),
        ("Anderson-Darling", fit.goodness.ad),
        ("Chi-square", fit.goodness.chi_square),
    ):
        if test:
            p = "" if test.p is None else f", p = {test.p:.2g} from at most {_RESAMPLES} resamples"
            yield [name, f"{shown(test.statistic)}{p}"]


def _histogram(place: str, sample: Sample, fit: Fit | None) -> Chart:
    steps = Steps.of(sample.values, sample.censored)
    curves = [Curve(f"Expected from the {fit.family} fit", fit.distribution)] if fit else []
    label = f"{sample.column} ({sample.unit}s)" if sample.unit else sample.column
    chart = histogram(steps, bin_steps(steps, is_discrete=are_counts(curves)), curves, label)
    return replace(chart, title=f"{place}: the data{chart.title.removeprefix('Histogram')}")
