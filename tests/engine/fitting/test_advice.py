import json
import subprocess
import sys

import numpy as np
import pytest
from scipy import signal, stats

import queuewright as qw
from queuewright.cli.fit_report import report
from queuewright.fitting.dependence import correlated_pair
from queuewright.fitting.diagnostics import order_warnings, value_warnings
from queuewright.fitting.expert import opinion
from queuewright.tables.sample import Sample


@pytest.fixture
def random():
    return np.random.default_rng(7)


def diagnose(values):
    return value_warnings(Sample("a", "b", values, [], [])) + order_warnings(values)


def mean_of(expression):
    model = qw.loads(
        'format = 1\n[blocks.In]\ntype = "source"\ninterarrival = 1\nlimit = 4000\nto = "R"\n'
        f'[blocks.R]\ntype = "record"\nvalue = "{expression}"\nto = "Out"\n'
        '[blocks.Out]\ntype = "sink"'
    )
    return qw.run(model)["R.value.mean"].estimate


def test_a_true_family_is_accepted(random):
    result = qw.fit(random.gamma(3, 2, 300), families=["gamma", "exponential"])
    assert result.verdict.startswith("The gamma distribution fits")
    assert result.expression == result.fits[0].expression
    assert result.warnings == []


def test_the_empirical_distribution_is_offered_when_nothing_fits(random):
    values = random.normal(np.tile([10, 20, 30], 50), 1)
    result = qw.fit(values, families=["gamma", "normal"])
    assert result.verdict.startswith("No distribution fits")
    assert result.expression.startswith("empirical([")


def test_a_file_takes_the_options_of_the_command(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("a,b\n4,1\n9,2\n4,6\n")
    result = qw.fit(path, column="b", families="exponential", bootstrap=0)
    assert (result.n, result.fits[0].parameters, result.fits[0].ks.p) == (3, {"mean": 3}, None)


@pytest.mark.parametrize(
    ("source", "options", "words"),
    [
        ([], {}, "at least one"),
        (["a"], {}, "numbers"),
        ([1, 2, np.nan], {}, "index 2"),
        ([1, 2, 4], {"gaps": True}, "for files"),
        ([1, 2, 4], {"censored": [1]}, "each of 3"),
        ([1, 2, 4], {"bootstrap": -1}, "whole number"),
        ("a.csv", {"colum": 1}, "Did you mean column"),
    ],
)
def test_bad_calls_are_explained(source, options, words):
    with pytest.raises(qw.DataError, match=words):
        qw.fit(source, **options)


def test_importing_the_package_leaves_scipy_alone():
    script = "import sys, queuewright; sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


@pytest.mark.parametrize("draw", ["exponential", "lognormal", "normal", "poisson"])
def test_honest_samples_seldom_get_a_warning(random, draw):
    assert sum(bool(diagnose(getattr(random, draw)(size=200) + 0.0)) for _ in range(200)) <= 8


def test_outliers_drift_and_sorting_are_noticed(random):
    values = random.gamma(4, 1, 200)
    assert diagnose(np.append(values, 99))[0].startswith("99 (at index 200) is far from")
    assert "drift" in diagnose(values + np.linspace(0, 4, 200))[0]
    assert "sorted" in diagnose(np.sort(values))[0]


def test_correlated_data_gets_an_autoregressive_process(random):
    scores = signal.lfilter([0.8], [1, -0.6], random.normal(size=3000))
    result = qw.fit(stats.gamma.ppf(stats.norm.cdf(scores), 3), families="gamma", bootstrap=0)
    process = result.to_json()["autoregressive"]
    assert process.startswith(f"autoregressive({result.expression}, ")
    assert float(process[:-1].split()[-1]) == pytest.approx(0.6, abs=0.05)
    assert ["correlated" in warning for warning in result.warnings] == [True]
    assert mean_of(process) == pytest.approx(3, abs=0.3)


def test_a_pair_reproduces_the_correlation(random):
    x, y = random.multivariate_normal([0, 0], [[1, 0.7], [0.7, 1]], 3000).T
    pair = correlated_pair(np.exp(x), y, ("normal(0, 1)", "normal(0, 1)"), "it's a pair")
    assert pair.is_clear
    assert mean_of(f"{pair.first} * {pair.second}") == pytest.approx(0.7, abs=0.07)


def day(counts, start=9):
    hours = [start + hour + (np.arange(count) + 0.5) / count for hour, count in enumerate(counts)]
    return 60 * np.concatenate(hours)


def test_the_report_shows_the_cells(capsys, random):
    report(Sample("a", "b", random.exponential(size=50), [], []), ["exponential"], False, None)
    assert "Chi-square cells of the exponential fit" in capsys.readouterr().out


def test_the_report_shows_the_rate_table(capsys):
    stamps = day([30, 60, 120, 60, 30, 6])
    sample = Sample(
        "a", "b", np.diff(stamps), [], [], is_time=True, stamps=[[stamps]], unit="minute"
    )
    report(sample, ["exponential"], False, None)
    text = capsys.readouterr().out
    assert "rate = [[0, 0], [540, 0.5], [600, 1], [660, 2]," in text
    report(sample, ["exponential"], True, None)
    form = json.loads(capsys.readouterr().out)
    assert form["rate_table"]["counts"] == [30, 60, 120, 60, 30, 6]
    assert sum(cell["observed"] for cell in form["fits"][0]["chi_square"]["cells"]) == 305


def test_an_experts_three_values():
    assert opinion("triangular", 1, 2, 6).expression == "triangular(1, 2, 6)"
    assert opinion("pert", 1, 2, 6).distribution.expectation() == 2.5
    given = opinion("lognormal", 1, 2, 6)
    skewed = given.distribution
    x = np.linspace(1, 6, 5001)
    assert x[skewed.density(x).argmax()] == pytest.approx(2)
    assert skewed.inverse(np.array([0.99])) == pytest.approx([6])
    assert mean_of(given.expression) == pytest.approx(skewed.expectation(), rel=0.03)
    with pytest.raises(qw.DataError, match="likely value 9"):
        opinion("pert", 1, 9, 6)


def test_two_columns_are_paired_by_row_despite_missing_cells(random, tmp_path):
    rows = [[f"{x:.3f}", f"{30 - 2 * x:.3f}"] for x in random.normal(10, 1, 40)]
    rows[3][0] = rows[30][1] = "NA"
    path = tmp_path / "a.csv"
    path.write_text("\n".join(map(",".join, [["a", "b"], *rows])))
    first, second = qw.fit(path, column="a", paired_with="b", bootstrap=0).to_json()["correlated"]
    assert first.endswith(", -0.99, 'a_b')")
    assert second.endswith(", -0.99, 'a_b')")


def test_a_duration_is_paired_with_its_own_row_when_rows_are_newest_first(random, tmp_path):
    lengths = random.permutation(np.arange(10, 50))
    rows = [f"10:{59 - at}:00,10:{59 - at}:{x},{x}.5" for at, x in enumerate(lengths)]
    path = tmp_path / "a.csv"
    path.write_text("\n".join(["start,end,size", *rows]))
    result = qw.fit(path, column="end", minus="start", paired_with="size", bootstrap=0)
    assert ", 0.99, " in result.to_json()["correlated"][0]
