"""The working of each test of random numbers, laid out as the books do."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from math import sqrt
from typing import Any

import numpy as np

from queuewright.charts.description import Chart, Mark, Series
from queuewright.classroom.random_numbers import battery
from queuewright.classroom.random_numbers.battery import Classes, Decision
from queuewright.experiments.findings import Cell, Findings, Table, Text
from queuewright.kernel.vectors import Floats

MOST_ROWS = 200
Values = Mapping[str, Any]
Worked = tuple[Decision, Findings]


@dataclass(frozen=True)
class Procedure:
    claim: str  # what it tests the numbers for being
    symbol: str
    work: Callable[[Floats, float, Values], Worked]


def _kolmogorov_smirnov(numbers: Floats, alpha: float, values: Values) -> Worked:
    outcome, above, below = battery.kolmogorov_smirnov(numbers, alpha)
    ranked, n = np.sort(numbers), len(numbers)
    peaks = {int(above.argmax()), int(below.argmax())}
    places = sorted({*range(min(n, MOST_ROWS)), *peaks})
    rows: list[list[Cell]] = [
        [
            i + 1,
            float(ranked[i]),
            (i + 1) / n,
            _unless_negative(above[i]),
            _unless_negative(below[i]),
        ]
        for i in places
    ]
    table = Table(
        "In rising order" + (f": the first {MOST_ROWS}, and the peaks" if n > MOST_ROWS else ""),
        ["i", "R(i)", "i/N", "i/N − R(i)", "R(i) − (i − 1)/N"],
        rows,
        highlighted=sorted(places.index(peak) for peak in peaks),
    )
    series = [
        Series("Uniform, F(x)", [0, 1], [0, 1]),
        Series("Observed, S(x)", [0, *ranked.tolist(), 1], [*(np.arange(n + 1) / n), 1], "steps"),
    ]
    mark = Mark("x", float(ranked[np.maximum(above, below).argmax()]), "D")
    words = f"D⁺ = {above.max():.4g} and D⁻ = {below.max():.4g}. D is the larger."
    return outcome, [Text(words), table, Chart("Share up to x", "x", "Share", series, [mark])]


def _unless_negative(value: float) -> Cell:
    return None if value < -1e-12 else abs(round(float(value), 12))


def _compared(classes: Classes, name: str, words: str) -> Findings:
    observed, expected = classes.observed.tolist(), classes.expected.tolist()
    rows: list[list[Cell]] = [
        [label, o, e, round(o - e, 9), round(term, 9)]
        for label, o, e, term in zip(
            classes.names, observed, expected, classes.terms.tolist(), strict=True
        )
    ]
    rows.append(["Total", sum(observed), sum(expected), "", float(classes.terms.sum())])
    columns = [name, "Observed O", "Expected E", "O − E", "(O − E)² / E"]
    places = [float(place) for place in range(len(observed))]
    bars = [
        Series("Observed", places, observed, "bars"),
        Series("Expected", places, expected, "bars"),
    ]
    freedom = len(observed) - 1
    return [
        Text(f"{words} χ² sums the last column. Degrees of freedom: {freedom}."),
        Table("Working", columns, rows, highlighted=[len(observed)]),
        Chart("Observed and expected", name, "Count", bars, categories=classes.names),
    ]


def _chi_square(numbers: Floats, alpha: float, values: Values) -> Worked:
    outcome, classes = battery.chi_square(numbers, alpha, values["classes"], values["holds_top"])
    words = f"Each class expects {len(numbers):,} / {values['classes']} numbers."
    return outcome, _compared(classes, "Class", words)


def _signs(numbers: Floats, about_mean: bool) -> Findings:
    signs = battery.signs_of(numbers, about_mean)
    text = "".join("+" if sign else "−" for sign in signs[:120])
    text = text.replace("+−", "+ −").replace("−+", "− +") + (" …" if len(signs) > 120 else "")
    rule = "+ is 0.5 or more" if about_mean else "+ is a step up"
    found: Findings = [Text(f"The runs, where {rule}:  {text}")]
    if not about_mean and (ties := int((np.diff(numbers) == 0).sum())):
        found.append(Text(f"Steps between equal numbers count as down: {ties:,} here.", "note"))
    return found


def _runs(numbers: Floats, alpha: float, values: Values, about_mean: bool) -> Worked:
    outcome, found = battery.runs(numbers, alpha, about_mean)
    n, above = len(numbers), int((numbers >= 0.5).sum())
    rows: list[list[Cell]] = [["Numbers", "N", n]]
    symbol, mean, variance = "a", "(2N − 1) / 3", "(16N − 29) / 90"
    if about_mean:
        rows += [["Above the mean", "n₁", above], ["Below the mean", "n₂", n - above]]
        symbol, mean, variance = "b", "2n₁n₂ / N + ½", "2n₁n₂(2n₁n₂ − N) / (N²(N − 1))"
    rows += [
        ["Runs", symbol, found.value],
        ["Expected runs μ", mean, found.mean],
        ["Variance σ²", variance, found.variance],
        ["Standard deviation σ", "√σ²", sqrt(found.variance)],
        ["Z", f"({symbol} − μ) / σ", outcome.statistic],
    ]
    table = Table("Working", ["Figure", "Formula", "Value"], rows, highlighted=[len(rows) - 1])
    first = numbers[:100].tolist()
    chart = Chart(
        "In order" if n <= 100 else "The first 100, in order",
        "i",
        "R",
        [Series("", [i + 1.0 for i in range(len(first))], first)],
        [Mark("y", 0.5, "mean")] if about_mean else [],
    )
    return outcome, [*_signs(numbers, about_mean), table, chart]


def _lengths(numbers: Floats, alpha: float, values: Values, about_mean: bool) -> Worked:
    outcome, classes = battery.run_lengths(numbers, alpha, about_mean)
    formula = "2 [N(i² + 3i + 1) − (i³ + 3i² − i − 4)] / (i + 3)!"
    if about_mean:
        formula = "N (pⁱq + pqⁱ) / (p/q + q/p), with shares p above and q below the mean"
    words = f"Runs of length i expected: {formula}."
    return outcome, [*_signs(numbers, about_mean), *_compared(classes, "Run length", words)]


def _autocorrelation(numbers: Floats, alpha: float, values: Values) -> Worked:
    start, lag = values["start"], values["lag"]
    outcome, found, used = battery.autocorrelation(numbers, alpha, start, lag)
    x, y = used[:-1].tolist(), used[1:].tolist()
    figures: list[list[Cell]] = [
        ["M", "products − 1", len(x) - 1],
        ["Sum of products", "S", float(used[:-1] @ used[1:])],
        ["Estimate ρ", "S / (M + 1) − 0.25", found.value],
        ["Standard deviation σ", "√(13M + 7) / (12(M + 1))", sqrt(found.variance)],
        ["Z", "ρ / σ", outcome.statistic],
    ]
    products: list[list[Cell]] = [
        [f"{start + k * lag} and {start + (k + 1) * lag}", x[k], y[k], x[k] * y[k]]
        for k in range(min(len(x), MOST_ROWS))
    ]
    title = "Products" if len(x) <= MOST_ROWS else f"The first {MOST_ROWS} products"
    series = [
        Series("", [0, 1, 1, 0, 0], [0, 0, 1, 1, 0], "faint"),
        Series("", x, y, "points"),
    ]
    parts: Findings = [
        Table("Working", ["Figure", "Formula", "Value"], figures, highlighted=[4]),
        Chart(f"Pairs at lag {lag:,}", "R(i)", f"R(i + {lag})", series),
        Table(title, ["Numbers", "First", "Second", "Product"], products, is_folded=len(x) > 12),
    ]
    if len(x) < 30:
        parts.append(Text("With so few products the test is rough, and misses much.", "note"))
    return outcome, parts


def _gap(numbers: Floats, alpha: float, values: Values) -> Worked:
    outcome, counts, theory = battery.gap(numbers, alpha)
    total, width = int(counts.sum()), battery.GAP_WIDTH
    shares = counts.cumsum() / total
    apart = np.abs(theory - shares)
    peak = int(apart.argmax())
    places = sorted({*range(min(len(counts), 40)), peak})
    figures = np.column_stack([counts / total, shares, theory, apart]).round(4).tolist()
    rows: list[list[Cell]] = [
        [f"{i * width} to {(i + 1) * width - 1}", int(counts[i]), *figures[i]] for i in places
    ]
    columns = ["Gap", "Count", "Share", "S(x)", "F(x)", "|F − S|"]
    ends = [(i + 1) * width - 1.0 for i in places]
    series = [
        Series("Theory, F(x)", ends, theory[places].tolist()),
        Series("Observed, S(x)", ends, shares[places].tolist(), "points"),
    ]
    words = (
        f"A gap is how many numbers pass before a first digit comes again. There are {total:,}. "
        "The share up to x should be F(x) = 1 − 0.9^(x + 1), and D is the largest |F − S|."
    )
    title = "Working" if len(places) == len(counts) else "Working, without the longest gaps"
    return outcome, [
        Text(words),
        Table(title, columns, rows, highlighted=[places.index(peak)]),
        Chart(
            "Share of gaps up to x",
            "Gap x",
            "Share",
            series,
            [Mark("x", ends[places.index(peak)], "D")],
        ),
    ]


def _poker(numbers: Floats, alpha: float, values: Values) -> Worked:
    digits = values["hand"]
    outcome, classes = battery.poker(numbers, alpha, digits)
    chances = ", ".join(
        f"{name.lower()} {battery.hand_chance(hand):g}"
        for hand, name in battery.HANDS[digits].items()
    )
    parts = _compared(classes, "Hand", f"A hand is a number's first {digits} digits: {chances}.")
    if not (battery.cells(numbers, 10**digits) % 10).any():
        words = f"These numbers have fewer than {digits} digits, so every hand ends in 0."
        parts.insert(0, Text(words, "warning"))
    return outcome, parts


KS, CHI_SQUARE = "Kolmogorov-Smirnov", "Chi-square"
UP_DOWN, ABOUT_MEAN = "Runs up and down", "Runs about the mean"
LENGTHS, MEAN_LENGTHS = "Lengths up and down", "Lengths about the mean"
AUTOCORRELATION, GAP, POKER = "Autocorrelation", "Gap", "Poker"

METHODS = {
    KS: Procedure("uniform", "D", _kolmogorov_smirnov),
    CHI_SQUARE: Procedure("uniform", "χ²", _chi_square),
    UP_DOWN: Procedure("independent", "Z", partial(_runs, about_mean=False)),
    ABOUT_MEAN: Procedure("independent", "Z", partial(_runs, about_mean=True)),
    LENGTHS: Procedure("independent", "χ²", partial(_lengths, about_mean=False)),
    MEAN_LENGTHS: Procedure("independent", "χ²", partial(_lengths, about_mean=True)),
    AUTOCORRELATION: Procedure("independent", "Z", _autocorrelation),
    GAP: Procedure("independent", "D", _gap),
    POKER: Procedure("independent", "χ²", _poker),
}
