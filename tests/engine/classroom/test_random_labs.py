import json
import re

import numpy as np
import pytest

from queuewright.charts.description import Chart
from queuewright.classroom.random_numbers import generators_lab, plots_lab, tests_lab
from queuewright.classroom.random_numbers.sources import COMBINED, MIDDLE, PASTED, linear
from queuewright.classroom.random_numbers.working import METHODS
from queuewright.errors import ModelError
from queuewright.experiments.findings import Table, Text, to_plain

GENERATORS, PLOTS, TESTS = generators_lab.LAB, plots_lab.LAB, tests_lab.LAB


def parts(lab, kind, step=None):
    found = lab.findings(lab.steps if step is None else step)
    return [part for part in found if isinstance(part, kind)]


def verdict(lab):
    return next(part.text for part in parts(lab, Text) if part.tone == "verdict")


def worked(preset):
    lab = TESTS.start(**TESTS.presets[preset])
    (outcome,) = lab.outcomes.values()
    return lab, outcome, parts(lab, Table)[0].rows


@pytest.mark.parametrize(
    ("lab", "preset"),
    [(lab, preset) for lab in (GENERATORS, PLOTS, TESTS) for preset in lab.presets],
    ids=lambda value: getattr(value, "name", value),
)
def test_every_preset_shows_every_step(lab, preset):
    shown = lab.start(**lab.presets[preset])
    for step in {0, min(1, shown.steps), shown.steps}:
        json.dumps(to_plain(shown.findings(step)), allow_nan=False)
        for table in parts(shown, Table, step):
            assert all(len(row) == len(table.columns) for row in table.rows)


@pytest.mark.parametrize(
    ("preset", "statistic", "critical", "is_rejected"),
    [
        ("Kolmogorov-Smirnov: five numbers", 0.26, 0.565, False),
        ("Chi-square: 100 numbers", 3.4, 16.9, False),
        ("Runs up and down: 40 numbers", (26 - 79 / 3) / (611 / 90) ** 0.5, 1.96, False),
        ("Runs up and down: rising in tens", (7 - 79 / 3) / (611 / 90) ** 0.5, 1.96, True),
        ("Runs about the mean: 40 numbers", -1.07, 1.96, False),
        ("Runs about the mean: high, then low", -18.5 / (380 / 39) ** 0.5, 1.96, True),
        ("Lengths up and down: 60 numbers", 0.92**2 / 25.08 + 0.583**2 / 14.58, 3.84, False),
        ("Autocorrelation: 3rd, 8th, 13th…", -0.1945 / 0.1280, 1.96, False),
        ("Gap: 110 digits", 0.0224, 0.136, False),
        ("Poker: 1,000 made-up hands", 47.65, 5.99, True),
    ],
)
def test_worked_examples(preset, statistic, critical, is_rejected):
    lab, outcome, _ = worked(preset)
    assert outcome.statistic == pytest.approx(statistic, rel=0.006)
    assert (outcome.tabled or outcome.critical) == pytest.approx(critical, rel=0.004)
    assert verdict(lab).startswith("Rejected" if is_rejected else "Not rejected")


@pytest.mark.parametrize(
    ("preset", "column", "expected"),
    [
        ("Kolmogorov-Smirnov: five numbers", 3, [0.15, 0.26, 0.16, None, 0.07]),
        ("Kolmogorov-Smirnov: five numbers", 4, [0.05, None, 0.04, 0.21, 0.13]),
        ("Chi-square: 100 numbers", 1, [8, 8, 10, 9, 12, 8, 10, 14, 10, 11, 100]),
        ("Runs about the mean: 40 numbers", 2, [40, 18, 22, 17, 20.3, 9.54]),
        ("Lengths up and down: 60 numbers", 2, [25.08, 14.59, 39.67]),
        # By hand, from 28 numbers above the mean and 32 below.
        ("Lengths about the mean: 60 numbers", 2, [14.80, 7.40, 7.53]),
        ("Gap: 110 digits", 1, [35, 22, 17, 9, 5, 6, 3, 0, 0]),
        ("Poker: 1,000 made-up hands", 1, [680, 289, 31, 1000]),
    ],
)
def test_the_working_is_the_books(preset, column, expected):
    found = [row[column] for row in worked(preset)[2]]
    assert found[: len(expected)] == pytest.approx(expected, abs=0.01)


def test_a_generator_is_revealed_a_number_at_a_time():
    lab = GENERATORS.start(**linear(17, 43, 100, 27))
    assert parts(lab, Table, 2)[0].rows == [
        ["1", "27", "502", "2", "0.0200"],
        ["2", "2", "77", "77", "0.7700"],
    ]
    assert "(17 × 77 + 43) mod 100 = 1352 mod 100 = 52" in parts(lab, Text, 3)[-1].text
    assert verdict(lab) == "The period is 4, of a possible 100."
    assert re.findall(r"\((yes|no)\)", parts(lab, Text)[1].text) == ["yes", "no", "yes"]
    assert parts(lab, Chart)[0].marks[0].value == 5


def test_an_unknown_period_is_said_to_be_unknown():
    lab = GENERATORS.start(**linear(3, 1, (2**127 - 1) * (2**521 - 1), 1))
    assert verdict(lab).startswith("The period is unknown")


def test_randu_comes_to_rest_with_its_fifteen_planes_edge_on():
    lab = PLOTS.start(**PLOTS.presets["RANDU's 15 planes"])

    def lines(step):
        points = parts(lab, Chart, step)[0].series[-1]
        return len(np.unique(np.round(np.array(points.x) * 117**0.5 + points.y, 6)))

    assert lines(0) > 2000
    assert lines(lab.steps) == 15
    assert "15 planes" in verdict(lab)


def pasted(numbers, **others):
    return {"source": PASTED, "numbers": numbers, **others}


@pytest.mark.parametrize(
    ("lab", "values", "key", "words"),
    [
        (GENERATORS, linear(100, 1, 100, 1), "a", "less than the modulus"),
        (GENERATORS, linear(3, 100, 100, 1), "c", "less than the modulus"),
        (GENERATORS, linear(3, 0, 100, 0), "seed", "every number would be 0"),
        (GENERATORS, linear(3, 0, 0, 1), "m", "at least 2"),
        (GENERATORS, {"source": COMBINED, "m2": 50000}, "seed2", "less than the modulus"),
        (GENERATORS, {"source": MIDDLE, "digits": 5}, "digits", "even"),
        (GENERATORS, {"source": MIDDLE, "square_seed": 10000}, "square_seed", "at most 4 digits"),
        (PLOTS, pasted("0.1 0.2"), "numbers", "at least 3"),
        (TESTS, pasted(" "), "numbers", "paste some numbers"),
        (TESTS, pasted("0.1 x"), "numbers", "item 2, “x”, is not a number"),
        (TESTS, pasted("0.1 nan"), "numbers", "not between 0 and 1"),
        (TESTS, pasted("0.1 " * 40, test="Runs about the mean"), "numbers", "every number is"),
        *((TESTS, {"test": test, "count": 1}, "count", "needs at least") for test in METHODS),
    ],
)
def test_bad_input_gets_a_plain_message(lab, values, key, words):
    with pytest.raises(ModelError, match=words) as caught:
        lab.start(**values)
    assert caught.value.problems[0].key == key


@pytest.mark.parametrize("numbers", ["0 " * 60, "1 " * 60, "0 1 " * 30, "0.2 0.7 " * 10])
def test_all_the_tests_cope_with_degenerate_numbers(numbers):
    lab = TESTS.start(**pasted(numbers, test=tests_lab.ALL))
    assert len(parts(lab, Table)[0].rows) == len(METHODS)
    assert any(outcome.is_rejected for outcome in lab.outcomes.values())
