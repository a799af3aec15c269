"""One thing is advised, and never a curve that would mislead."""

import json
import re

import numpy as np
import pytest
from click.testing import CliRunner

import queuewright as qw
from queuewright.cli.fit import fit
from queuewright.fitting.ranking import rank
from queuewright.fitting.verdict import verdict
from queuewright.tables.sample import Sample
from support.arrival_logs import PEAKED, poisson, saved

SERVICE = np.random.default_rng(2).gamma(9, 10, 40).round().tolist()
SHAPES = {
    "a bell near zero": lambda r: np.abs(r.normal(10, 4, 150)),
    "a tail with no mean": lambda r: 1 + r.pareto(0.8, 150),
    "a very long tail": lambda r: r.lognormal(0, 2.5, 60),
    "a slipped point": lambda r: np.append(r.gamma(9, 10, 40), 3800),
    "few values": lambda r: r.exponential(3, 8),
}


@pytest.mark.parametrize("name", SHAPES)
def test_no_advised_curve_is_negative_endless_or_far_from_the_mean(name):
    for seed in range(8):
        values = SHAPES[name](np.random.default_rng(seed))
        if advised := verdict(rank(Sample("a", "b", values, [], []))).fit:
            assert advised.distribution.inverse(np.array([1e-6]))[0] >= 0
            assert advised.distribution.expectation() == pytest.approx(values.mean(), rel=0.1)


@pytest.mark.parametrize(
    ("values", "family", "why"),
    [
        (np.abs(np.random.default_rng(1).normal(10, 3.5, 60)), "normal", "draws a negative value"),
        (1 + np.random.default_rng(1).pareto(0.8, 150), "pareto", "has no finite mean"),
        ([1, 1.5, 2, 2.5, 3, 9], "uniform", "has mean 5, and the data 3.167"),
    ],
)
def test_a_curve_that_passes_the_tests_may_still_not_fit(values, family, why):
    result = qw.fit(values, families=family)
    assert result.verdict.startswith(f"The {family} distribution does not fit: it {why}")
    assert (result.recommendation, result.expression[:10]) == ("empirical", "empirical(")


def test_the_next_sound_curve_is_advised_in_its_place():
    values = np.abs(np.random.default_rng(1).normal(10, 3.5, 60))
    result = qw.fit(values, families=["normal", "weibull", "exponential"])
    assert result.recommendation == "weibull"
    assert not any("normal" in warning for warning in result.warnings)


def test_values_of_both_signs_may_have_a_normal_fit():
    assert (
        qw.fit(np.random.default_rng(1).normal(0, 3, 80), families="normal").recommendation
        == "normal"
    )


def column(folder, values, name="service_s"):
    (folder / "a.csv").write_text("\n".join([name, *(f"{value:g}" for value in values)]))
    return folder / "a.csv"


@pytest.mark.parametrize("size", [6, 12, 40])
def test_a_lone_outlier_is_pointed_at_and_can_be_left_out(tmp_path, size):
    path = column(tmp_path, [*SERVICE[:3], 3800, *SERVICE[3:size]])
    warning = qw.fit(path, bootstrap=0).warnings[0]
    assert warning.startswith("3800 (in row 5) is far from")
    assert warning.endswith("use leave_out='3800'.")
    without = qw.fit(path, bootstrap=0, leave_out="3800")
    assert (without.n, without.mean) == (size, pytest.approx(np.mean(SERVICE[:size])))


def test_a_converted_outlier_is_named_as_the_file_has_it(tmp_path):
    path = column(tmp_path, [*SERVICE, 3600])
    assert (
        qw.fit(path, bootstrap=0, value_unit="second").warnings[0].startswith("60 (3600 in row 42)")
    )


def test_one_negative_duration_excuses_no_negative_draws(tmp_path):
    result = qw.fit(column(tmp_path, [*SERVICE, -5]), families="normal")
    assert result.recommendation == "empirical"
    assert result.warnings[0].startswith("-5 (in row 42) is negative")


def test_the_command_the_json_and_python_advise_the_same_one_thing(tmp_path):
    path = saved(tmp_path, poisson(np.random.default_rng(1), 10, 60, shape=PEAKED))
    flags = [str(path), "--gaps", "--family", "exponential", "--family", "normal"]
    text = CliRunner().invoke(fit, flags, catch_exceptions=False).stdout
    form = json.loads(CliRunner().invoke(fit, [*flags, "--json"], catch_exceptions=False).stdout)
    result = qw.fit(path, gaps=True, families=["exponential", "normal"])
    assert form["recommendation"] == result.recommendation == "rate table"
    assert form["verdict"] == result.verdict
    assert result.verdict in text
    assert re.findall(r"\b[Uu]se the (\w+)", text) == ["rate"]
    assert not re.search("fits|empirical", result.verdict + " ".join(result.warnings))
    assert "The peak is" in result.warnings[0]


def test_the_command_offers_flags_that_work(tmp_path):
    path = column(tmp_path, [*SERVICE, 3800])
    flags = [str(path), "--bootstrap", "0", "--json"]
    warning = json.loads(CliRunner().invoke(fit, flags).stdout)["warnings"][0]
    offered = warning.rpartition(" use ")[2].rstrip(".").split()
    assert json.loads(CliRunner().invoke(fit, [*flags, *offered]).stdout)["n"] == 40


def test_the_command_shows_no_cells_of_a_curve_that_is_never_advised(tmp_path):
    said = CliRunner().invoke(fit, [str(column(tmp_path, [*SERVICE, 38_000]))]).stdout
    assert "No distribution fits" in said
    shown = re.search(r"cells of the (.*) fit", said)[1]
    sample = Sample("a", "b", np.array([*SERVICE, 38_000]), [], [])
    flaws = {one.family: one.flaw for one in rank(sample).fits}
    assert next(iter(flaws.values())) and not flaws[shown]
