"""What `queuewright fit` prints."""

import json
import math
from collections.abc import Callable, Iterable

import click

from queuewright.fitting import api
from queuewright.fitting.dependence import Pair
from queuewright.fitting.goodness import FitTest, chi_square_table
from queuewright.fitting.ranking import Fit, Ranking
from queuewright.fitting.rates import RateTable
from queuewright.fitting.verdict import (
    Diagnosis,
    all_warnings,
    autoregressive,
    contenders,
    examine,
    expression_of,
    verdict,
)
from queuewright.tables.notes import with_flags
from queuewright.tables.sample import Sample

_SKIPS_SHOWN = 10


def report(
    sample: Sample,
    families: Iterable[str],
    as_json: bool,
    bootstrap: int | None = None,
    pairing: Callable[[Ranking], Pair] | None = None,
) -> None:
    # Starting workers takes about a second, which the default tests seldom repay.
    ranking = api.tested(sample, families, bootstrap, workers=None if bootstrap else 0)
    findings, both = examine(sample), pairing(ranking) if pairing else None
    if as_json:
        form = api.to_json(ranking, findings, with_flags, both)
        click.echo(json.dumps(form, indent=2, allow_nan=False))
    else:
        click.echo(_text(ranking, findings, both))


def _text(ranking: Ranking, findings: Diagnosis, both: Pair | None) -> str:
    sample, judged = ranking.sample, verdict(ranking, findings)
    censored = f" ({ranking.data.censored.n:,} censored)" if ranking.data.censored else ""
    unit = f" {sample.unit}s" if sample.is_time and sample.unit else ""
    heading = (
        f"{sample.place}: {len(sample.values):,} values{censored}, "
        f"mean {ranking.mean:.6g}{unit}, sd {ranking.sd:.6g}"
    )
    parts = [[heading], _table(ranking.fits)]
    if ranking.others:
        kind = "Discrete" if ranking.others[0].distribution.is_discrete else "Continuous"
        title = f"{kind} families, whose AIC cannot be compared with those above:"
        parts.append([title, *_table(ranking.others)])
    if judged.rates:
        parts += [_rates(judged.rates), [judged.text, *_source(judged.rates, sample.known_unit)]]
    else:
        parts.append(_cells(ranking, judged.fit or (contenders(ranking) or ranking.fits)[0]))
        parts.append([judged.text, f"  {expression_of(ranking, judged.fit)}"])
    if findings.rho is not None:
        process = autoregressive(ranking, judged.fit, findings.rho)
        parts.append(["To keep the correlation between successive values:", f"  {process}"])
    if both:
        title = f"For one entity's pair of draws, with correlation {both.rho:g}:"
        parts.append([title, f"  {both.first}", f"  {both.second}"])
        parts.append([] if both.is_clear else [api.WEAK_PAIR])
    notes = [f"Skipped row {skip.row}: {skip.reason}" for skip in sample.skipped[:_SKIPS_SHOWN]]
    if len(sample.skipped) > _SKIPS_SHOWN:
        notes.append(f"Skipped {len(sample.skipped) - _SKIPS_SHOWN:,} more; --json lists them all.")
    warnings = all_warnings(ranking, findings, None if judged.rates else judged.fit)
    notes += [f"Warning: {with_flags(warning)}" for warning in warnings]
    return "\n\n".join("\n".join(part) for part in [*parts, notes] if part)


def _table(fits: list[Fit]) -> list[str]:
    # Plain columns rather than a boxed table, so that an expression is never wrapped or cut.
    lines = [f"{'AIC':>10} {'KS':>7} {'p':>5} {'AD':>9} {'p':>5} {'Chi-square':>10} {'p':>5}"]
    lines[0] += "   Expression"
    for fit in fits:
        tests = fit.goodness
        lines.append(
            f"{fit.aic:10.2f} {_test(tests.ks, 7, 4)} {_test(tests.ad, 9, 3)} "
            f"{_test(tests.chi_square, 10, 2)} {'!' if fit.flaw else ' '} {fit.expression}"
        )
    if any(fit.flaw for fit in fits):
        lines.append("! draws negative values or misses the mean, so it is never advised.")
    if fits[0].goodness.ad is None:
        lines.append("AD and chi-square do not apply to censored data.")
    if len({fit.goodness.ks.p is None for fit in fits}) > 1:
        lines.append("Only the leading fits were tested; --bootstrap 199 tests them all.")
    return lines


def _test(test: FitTest | None, width: int, decimals: int) -> str:
    statistic = f"{test.statistic:.{decimals}f}" if test else "-"
    p = f"{max(test.p, 0.001):.3f}" if test and test.p else "-"
    return f"{statistic:>{width}} {p:>5}"


def _cells(ranking: Ranking, fit: Fit) -> list[str]:
    cells = chi_square_table(ranking.data, fit.distribution)
    lines = [
        f"Chi-square cells of the {fit.family} fit:",
        f"{'Up to':>12} {'Observed':>9} {'Expected':>10} {'Term':>8}",
    ]
    for cell in cells:
        high = f"{cell.high:.6g}" if cell.high < math.inf else "the rest"
        lines.append(f"{high:>12} {cell.observed:9} {cell.expected:10.2f} {cell.contribution:8.2f}")
    return lines if cells else []


def _rates(rates: RateTable) -> list[str]:
    lines = [f"{'From':>12} {'Arrivals':>9} {'Watched for':>12} {'Rate':>11}"]
    steps = zip(rates.edges[:-1], rates.counts, rates.watched, rates.rates, strict=True)
    for start, count, watched, rate in steps:
        if rate:
            lines.append(f"{start:12.6g} {count:9.0f} {watched:12.6g} {rate:11.4g}")
    return lines + ["These are over all open days."] * bool(rates.week and rates.week.differ)


def _source(rates: RateTable, unit: str | None) -> list[str]:
    end = f"{rates.edges[-1]:.10g}" + (f" {unit}s" if unit else "")
    lines = [f"  {line}" for line in rates.source_lines()]
    if rates.week:
        return [*lines, "These are a source's rate, and the timetable that it names."]
    return [*lines, f"These are a source's keys. The run must last {end} to reach the last step."]
