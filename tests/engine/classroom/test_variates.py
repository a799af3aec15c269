import math

import numpy as np
import pytest
from scipy import stats

from queuewright.charts.description import Chart
from queuewright.classroom.variates import convolution, inverse, rejection, tables
from queuewright.classroom.variates.sampling import typed
from queuewright.errors import ModelError
from queuewright.experiments.findings import Table

INVERSE, TABLES = inverse.LAB, tables.LAB
SUMS, REJECTION = convolution.LAB, rejection.LAB
POISSON = {"method": "Poisson, by products"}


def sampling(lab, **values):
    started = lab.start(**values)
    return getattr(started, "method", started)


def parts(started, step, kind):
    return [part for part in started.findings(step) if isinstance(part, kind)]


@pytest.mark.parametrize(
    ("lab", "preset", "expected"),
    [
        (INVERSE, "Five exponentials with mean 1", [0.1400, 0.0431, 1.078, 1.592, 1.468]),
        (INVERSE, "Pallets on a truck, 1 to 10", [8, 1, 3, 10]),
        (INVERSE, "Three geometrics with mean 2", [4, 1, 2]),
        (TABLES, "Shipments on a loading dock", [1]),
        (TABLES, "Five fire-crew response times", [1.24 + 1.05 * 0.11]),
        (SUMS, "Every second truck, at 10 an hour", [-0.1 * math.log(0.937 * 0.217)]),
    ],
)
def test_the_books_worked_examples(lab, preset, expected):
    assert sampling(lab, **lab.presets[preset]).results == pytest.approx(expected, rel=6e-4)


def test_the_books_tables_of_slopes_and_products():
    crews = TABLES.start(**TABLES.presets["Five fire-crew response times"])
    table = next(one for one in parts(crews, 1, Table) if "Slope" in one.columns)
    assert [row[-1] for row in table.rows] == pytest.approx([4, 2.2, 1.05, 1.9, 4.65])
    assert table.highlighted == [2]
    counts = REJECTION.start(**REJECTION.presets["Three Poisson counts with mean 0.2"])
    assert counts.method.results == [0, 0, None, None, 2]
    products = [row[3] for row in parts(counts, 5, Table)[0].rows]
    assert products == pytest.approx([0.4357, 0.4146, 0.8353, 0.8313, 0.6654], abs=5e-5)


def histogram(counts, edges):
    return stats.rv_histogram((counts, edges), density=False)()


CASES = [
    (INVERSE, {"mean": 3}, stats.expon(scale=3)),
    (INVERSE, {"distribution": "Uniform", "low": -2, "high": 5}, stats.uniform(-2, 7)),
    *(
        (
            INVERSE,
            {"distribution": "Triangular", "low": 1, "mode": c, "high": 5},
            stats.triang((c - 1) / 4, 1, 4),
        )
        for c in (1, 2, 5)
    ),
    *(
        (
            INVERSE,
            {"distribution": "Weibull", "shape": k, "scale": 3},
            stats.weibull_min(k, scale=3),
        )
        for k in (0.6, 2.5)
    ),
    (INVERSE, {"distribution": "Discrete uniform", "largest": 7}, stats.randint(1, 8)),
    (INVERSE, {"distribution": "Geometric", "chance": 0.3, "first": 0}, stats.geom(0.3, -1)),
    (
        TABLES,
        {"masses": "0 5\n1 3\n2 0\n3 2"},
        stats.rv_discrete(values=([0, 1, 3], [0.5, 0.3, 0.2]))(),
    ),
    (
        TABLES,
        {"kind": "Intervals", "start": 0.25},
        histogram([31, 10, 25, 34], [0.25, 0.5, 1, 1.5, 2]),
    ),
    (
        TABLES,
        {"kind": "Observations", "observations": "4 1 1 2"},
        histogram([2, 1, 1], [0, 1, 2, 4]),
    ),
    (SUMS, {"terms": 4, "mean": 2}, stats.gamma(4, scale=0.5)),
    (SUMS, {"distribution": "Binomial", "terms": 10}, stats.binom(10, 0.3)),
    (SUMS, {"distribution": "Nearly normal", "terms": 12}, stats.norm()),
    (REJECTION, {}, stats.beta(4, 3)),
    (REJECTION, {"alpha": 1, "beta": 2.5, "slack": 1.5}, stats.beta(1, 2.5)),
    (REJECTION, {"method": "Half-normal, under a curve"}, stats.halfnorm()),
    (REJECTION, POISSON, stats.poisson(2)),
    (REJECTION, {"method": "Uniform, above a cut"}, stats.uniform(0.25, 0.75)),
]


@pytest.mark.parametrize(("lab", "values", "law"), CASES)
def test_the_draws_and_the_curve_are_those_of_scipy(lab, values, law):
    made = sampling(lab, draws=10_000, **values)
    target, drawn = made.target, np.array([one for one in made.results if one is not None])
    assert (target.mean, target.sd) == pytest.approx((law.mean(), law.std()))
    if target.is_discrete:
        assert target.y == pytest.approx(law.pmf(target.x))
        gap = max(abs(np.mean(drawn <= x) - law.cdf(x)) for x in target.x)
        assert gap < stats.kstwo.isf(0.001, len(drawn))
    else:
        assert stats.kstest(drawn, law.cdf).pvalue > 0.001
        middles = np.convolve(target.x, [0.5, 0.5], "valid")[4 * (lab is not TABLES) :: 2]
        assert np.interp(middles, target.x, target.y) == pytest.approx(
            law.pdf(middles), rel=0.03, abs=0.002
        )
    if lab in (INVERSE, TABLES):
        assert made.cumulative[1] == pytest.approx(law.cdf(made.cumulative[0]))
        assert law.cdf(drawn) == pytest.approx(
            law.cdf(law.ppf(np.array(made.numbers) - 1e-11)), abs=1e-9
        )
    if lab is REJECTION:
        assert len(drawn) / 10_000 == pytest.approx(made.chance, abs=0.02)


def test_a_number_on_a_boundary_falls_as_it_does_on_paper():
    assert TABLES.start(masses="1 .7\n2 .1\n3 .2", **typed(".7 .8 .8001")).results == [1, 2, 3]
    assert INVERSE.start(distribution="Discrete uniform", largest=100, **typed(".07")).results == [
        7
    ]


def test_the_charts_show_the_latest_draw_and_only_the_draws_so_far():
    started = INVERSE.start(distribution="Uniform", low=0, high=24, **typed(".01 .51 .99"))
    picture, bars = parts(started, 2, Chart)
    assert picture.series[1].x == pytest.approx([0, 12.24, 12.24])
    assert picture.series[1].y == [0.51, 0.51, 0]
    assert bars.series[0].y == [0.5 * (place in (0, 12)) for place in range(24)]


@pytest.mark.parametrize("lab", [INVERSE, TABLES, SUMS, REJECTION])
def test_every_preset_shows_its_steps(lab):
    for values in lab.presets.values():
        started = lab.start(**values)
        for step in (0, 1, started.steps):
            table = next(
                one for one in parts(started, step, Table) if one.columns[0] in ("Draw", "Trial")
            )
            assert [row[0] for row in table.rows[-1:]] == [step][:step]
            assert all(len(row) == len(table.columns) for row in table.rows)


@pytest.mark.parametrize(("lab", "values", "_"), CASES)
def test_every_number_works_at_its_bounds_or_is_refused(lab, values, _):
    for control in lab.controls:
        for bound in {control.low, control.high} - {None}:
            try:
                started = lab.start(
                    **values | typed("1e-300 .5 .999999999999 " * 10) | {control.name: bound}
                )
            except ModelError as error:
                assert error.problems[0].key in ("low", "mode", "high", "start")
            else:
                assert len(parts(started, started.steps, Chart)) == 2


@pytest.mark.parametrize(
    ("lab", "values", "control", "words"),
    [
        (INVERSE, typed(""), "numbers", "needs a random number"),
        (INVERSE, typed("0.2 nan"), "numbers", "“nan” is not a number"),
        (INVERSE, typed("73"), "numbers", "as 0.73"),
        (INVERSE, typed("1"), "numbers", "below 1"),
        (INVERSE, {"distribution": "Uniform", "high": 0}, "high", "above the minimum"),
        (INVERSE, {"distribution": "Triangular", "mode": 9}, "mode", "between"),
        (SUMS, typed(".1 .2"), "numbers", "needs 3 random numbers; you gave 2"),
        (TABLES, {"masses": " "}, "masses", "empty"),
        (TABLES, {"masses": "1 .5\n2 .4"}, "masses", "add up to 0.9"),
        (TABLES, {"masses": "1 0"}, "masses", "add up to 0"),
        (TABLES, {"masses": "1 .5\n2"}, "masses", "line 2 needs"),
        (TABLES, {"masses": "2 .5\n1 .5"}, "masses", "line 2 must have a larger"),
        (TABLES, {"masses": "1 2\n2 -1"}, "masses", "below 0"),
        (TABLES, {"masses": "1e999 1"}, "masses", "too large"),
        (TABLES, {"kind": "Observations", "start": 1}, "start", "smallest value, 0.8"),
    ],
)
def test_bad_input_names_its_control_and_cause(lab, values, control, words):
    with pytest.raises(ModelError) as caught:
        lab.start(**values)
    assert caught.value.problems[0].key == control
    assert words in caught.value.problems[0].message
