import json
import math

import pytest
from click.testing import CliRunner

from queuewright.cli.fit import fit
from queuewright.errors import DataError


@pytest.fixture
def run(tmp_path):
    path = tmp_path / "waits.csv"
    path.write_text("till,wait\n4,1\n2,NA\n4,2\n1,6\n")
    return lambda *flags: CliRunner().invoke(fit, [str(path), *flags], catch_exceptions=False)


def test_json_form(run):
    result = json.loads(
        run("--column", "2", "--family", "exponential", "--bootstrap", "0", "--json").stdout
    )
    assert list(result)[:7] == ["column", "n", "mean", "sd", "skipped", "warnings", "fits"]
    assert (result["column"], result["n"], result["mean"]) == ("wait", 3, 3)
    assert result["skipped"] == [{"row": 3, "reason": 'missing value "NA"'}]
    (best,) = result["fits"]
    assert " ".join(best) == "family parameters expression loglik aic ks ad chi_square"
    assert best["parameters"] == {"mean": 3}
    assert best["ks"] == {"statistic": pytest.approx(1 - math.exp(-1 / 3)), "p": None}


def test_text_form_shows_expressions_skips_and_warnings(run):
    text = run("--column", "wait", "--family", "uniform", "--family", "exponential").stdout
    assert text.index("uniform(1, 6)") < text.index("exponential(3)")
    assert 'Skipped row 3: missing value "NA"' in text
    assert "Warning: With only 3 values" in text


def test_a_choice_of_columns_is_left_to_the_user(run):
    with pytest.raises(DataError, match="--column"):
        run()


def test_groups_are_fitted_apart_and_a_small_one_is_reported(run, tmp_path):
    (tmp_path / "waits.csv").write_text("till,wait\nA,1\nB,5\nA,2\nA,6\n")
    flags = ("--group-by", "till", "--value-unit", "hours", "--family", "exponential", "--json")
    groups = json.loads(run(*flags).stdout)["groups"]
    assert groups["A"]["mean"] == 180
    assert "at least 3 values" in groups["B"]["error"]


def test_a_correlated_pair(tmp_path):
    path = tmp_path / "jobs.csv"
    path.write_text("a,b\n" + "".join(f"{n}.5,{2 * n}.25\n" for n in range(1, 41)))
    flags = [str(path), "--column", "a", "--paired-with", "b", "--bootstrap", "0"]
    assert CliRunner().invoke(fit, flags, catch_exceptions=False).stdout.count("correlated(") == 2
