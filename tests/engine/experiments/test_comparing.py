import json

import numpy as np
import pytest
from scipy import stats

import queuewright as qw
from queuewright.charts.description import Chart, HeatMap
from queuewright.experiments.comparing.designs import sign, two_level
from queuewright.experiments.comparing.kim_nelson import KimNelson, h_squared
from queuewright.experiments.comparing.ranges import read_ranges
from queuewright.experiments.comparing.wording import span
from queuewright.experiments.findings import Table, from_plain, to_plain
from queuewright.experiments.session import Session
from queuewright.experiments.trials import Runner, Trial
from support.comparing import chosen, conduct, formula, parts, refusal, rows, warnings
from support.comparing import with_experiment as declared
from support.models import EXAMPLES, line, source, station

NOISY = formula("a * (10 + e) + b", "normal(0, 1)", a=1, b=0)
THREE = {"One": {}, "Two": {"a": 2}, "Three": {"a": 3}}
STOCK = qw.load(EXAMPLES / "reorder-point.qwm").with_value(("run", "length"), 6)
STOCK = STOCK.with_value(("outputs", "y"), "Store.cost.total")
SOMETIMES = line(
    source(interarrival="exponential(a)"),
    station(service=0.1),
    parameters={"a": 1.0, "b": 1},
    length=2,
)
SETTINGS = {
    "scenarios": {"scenarios": THREE},
    "selection": {"scenarios": THREE, "indifference": 0.5},
    "sweep": {"ranges": {"a": [1, 2, 1]}},
    "sensitivity": {},
    "factorial": {"ranges": {"a": [1, 2], "b": [1, 3]}},
    "optimization": {"ranges": {"a": [1, 2, 1]}, "confirmations": 5},
}


def test_differences_are_paired_t_intervals_with_bonferronis_correction():
    record = conduct(NOISY, "scenarios", scenarios=THREE, compare="all")
    runs = rows(record, "Replications")
    samples = {name: [run["y"] for run in runs if run["Case"] == name] for name in THREE}
    found = rows(record, "Differences")
    assert len(found) == 3
    for row in found:
        test = stats.ttest_rel(samples[row["Scenario"]], samples[row["Against"]])
        assert (row["From"], row["To"]) == pytest.approx(test.confidence_interval(1 - 0.05 / 3))


def test_common_random_numbers_cancel_the_noise_that_scenarios_share():
    record = conduct(NOISY, "scenarios", scenarios={"Old": {}, "New": {"b": -2}, "Same": {"b": 0}})
    assert record.verdict == (
        "New cut y by 2, against Old. Same and Old gave the same value of y in every replication."
    )


def test_a_verdict_names_the_statistic_and_its_unit():
    # The second customer waits 4 minutes for one server, so the mean wait is 2.
    model = line(source(times=[0, 0]), station(service=4, servers="n"), parameters={"n": 1})
    scenarios = {"1 barista": {}, "2 baristas": {"n": 2}}
    record = conduct(model, "scenarios", scenarios=scenarios, statistic="Station.wait.mean")
    assert record.verdict == (
        "2 baristas cut the mean wait at Station by 2 minutes, against 1 barista."
    )


def test_a_verdict_gives_a_share_in_points_and_what_the_change_costs():
    # With one server, the second of two misses the target. A server costs 3 for each of 10 minutes.
    desk = station(service=4, servers="n", target=1, costs={"present": 3})
    model = line(source(times=[0, 0]), desk, parameters={"n": 1}, length=10)
    settings = {"statistic": "Station.within_target", "statistics": ["model.cost"]}
    more = conduct(model, "scenarios", scenarios={"One": {}, "Two": {"n": 2}}, **settings)
    assert more.verdict == (
        "Two raised the share within target at Station by 50 percentage points, against One. "
        "Two costs 30 more."
    )
    fewer = conduct(model, "scenarios", scenarios={"Two": {"n": 2}, "One": {}}, **settings)
    assert fewer.verdict.endswith("One costs 30 less.")


def test_noise_is_not_called_a_difference():
    model = formula("a * e", "normal(0, 1)", a=1)
    assert "too close to call" in conduct(model, "scenarios", scenarios=THREE).verdict


@pytest.mark.parametrize(
    ("mean", "half_width", "text"),
    [(2.5, 0.41, "2.09 to 2.91"), (1.004, 1, "0.004 to 2.0"), (12345, 500, "11,845 to 12,845")],
)
def test_an_interval_is_rounded_to_its_width_but_never_to_zero(mean, half_width, text):
    assert span(mean, half_width) == text


def test_kim_and_nelsons_constant():
    # eta = ((2 * 0.05 / 3) ** (-2 / 9) - 1) / 2 = 0.56468, and h squared is 2 * eta * 9.
    assert h_squared(4, 10, 0.95) == pytest.approx(10.164, abs=1e-3)


@pytest.mark.parametrize(("systems", "shared"), [(2, 0), (5, 0), (5, 3)])
def test_selection_keeps_its_guarantee_when_the_best_leads_by_just_the_margin(systems, shared):
    generator, right, contests = np.random.default_rng(1), 0, 400
    means, spreads = np.r_[np.full(systems - 1, 0.5), 0], np.linspace(0.7, 1.3, systems)

    def draw():
        values = generator.normal(means, spreads) + shared * generator.normal()
        return dict(zip("abcde", values, strict=False))

    for _ in range(contests):
        contest = KimNelson([draw() for _ in range(10)], 0.5, 0.9)
        while len(contest.contenders) > 1:
            row = draw()
            contest.add({name: row[name] for name in contest.contenders})
        right += contest.contenders == ["abcde"[systems - 1]]
    assert right >= stats.binom.ppf(0.01, contests, 0.9)
    assert right < contests  # or the problem is too easy to show anything


def test_selection_follows_the_goal_and_states_its_guarantee():
    record = conduct(NOISY, "selection", scenarios=THREE, indifference=0.5, goal="maximize")
    assert chosen(record) == {"a": 3}
    assert "at least 95%, whenever the best leads by 0.5 or more" in record.verdict


def test_selection_ends_on_an_exact_tie():
    record = conduct(NOISY, "selection", scenarios={"A": {"a": 1}, "B": {"b": 0}}, indifference=1)
    assert (chosen(record), record.runs) == ({"a": 1}, 40)


def test_selection_that_runs_out_of_replications_selects_nothing():
    model = formula("a * e", "normal(0, 1)", a=1)
    record = conduct(model, "selection", scenarios=THREE, indifference=0.01, max_replications=60)
    assert chosen(record) is None
    assert record.verdict.startswith("None is selected after 60 replications")


@pytest.mark.parametrize(
    ("ends", "present", "values"),
    [
        ([1, 4], 2, [1, 2, 3, 4]),
        ([0, 40], 2, list(range(0, 41, 4))),
        ([0.1, 0.3, 0.1], 2, [0.1, 0.2, 0.3]),
        ([0, 1], 0.5, [tenth / 10 for tenth in range(11)]),
        ([1, 6, 2], 1, [1, 3, 5]),
    ],
)
def test_the_values_of_a_range(ends, present, values):
    assert read_ranges({"a": ends}, {"a": present})[0].grid(11) == values


def test_a_sweep_of_two_parameters_is_curves_or_a_heat_map():
    model, ranges = formula("10 * a + b", a=1, b=1), {"a": [1, 3], "b": [1, 2]}
    [chart] = parts(conduct(model, "sweep", ranges=ranges), Chart)
    [heat] = parts(conduct(model, "sweep", ranges=ranges, chart="heat_map"), HeatMap)
    assert [curve.y for curve in chart.series] == heat.z == [[11, 21, 31], [12, 22, 32]]
    assert heat.trials[1][0] == Trial(1, (("a", 1), ("b", 2)))


def test_a_sweep_leaves_out_what_the_model_refuses():
    record = conduct(STOCK, "sweep", ranges={"s": [20, 80, 30]}, replications=2)
    assert [row["s"] for row in rows(record, "Points")] == [20, 50]
    assert "cannot run with s = 80, which is left out. Store, order_up_to" in warnings(record)


def test_a_tornado_ranks_parameters_by_their_swing():
    model = formula("a - 3 * b + e", "normal(0, 1)", a=10.0, b=20, idle=1, text="'x'")
    record = conduct(model, "sensitivity")
    changes = [(r["Parameter"], r["Value"], round(r["Change"], 9)) for r in rows(record, "Changes")]
    assert changes[:4] == [("b", 18, 6), ("b", 22, -6), ("a", 9, -1), ("a", 11, 1)]
    assert record.verdict.endswith("No clear effect was found for idle.")


@pytest.mark.parametrize("factors", [2, 4, 5, 6, 7, 8, 9, 16, 17, 32])
def test_a_designs_terms_are_clear_of_each_other_and_of_all_pairs(factors):
    design = two_level(factors)
    pairs = [(a, b) for a in range(factors) for b in range(a)]
    columns = np.array([[sign(p, term) for p in design.points] for term in design.terms])
    joint = np.array([[sign(p, term) for p in design.points] for term in pairs])
    assert (columns @ columns.T == len(design.points) * np.eye(len(columns))).all()
    assert not (columns[1 : factors + 1] @ joint.T).any()
    assert len(design.points) <= 64


def test_a_fractional_design_recovers_a_polynomial_in_spite_of_shared_noise():
    model = formula("7 + 2 * a - 3 * a * f + 100 * e", "normal(0, 1)", a=0, b=0, c=0, d=0, f=0)
    record = conduct(model, "factorial", ranges={name: [-1, 1] for name in "abcdf"}, replications=3)
    first, second, *rest = rows(record, "Effects")
    assert (first["Term"][::4], first["From"], first["To"]) == ("af", *[pytest.approx(-6)] * 2)
    assert (second["Term"], second["Coefficient"]) == ("a", pytest.approx(2))
    assert {row["Effect"] for row in rest} == {0}
    assert (record.runs, warnings(record)) == (3 * 17, "")


def test_a_factorial_design_warns_of_curvature():
    record = conduct(formula("a * a", a=0, b=0), "factorial", ranges={"a": [0, 4], "b": [0, 2]})
    assert "differs from the metamodel by -4." in warnings(record)


@pytest.mark.parametrize(
    ("type", "settings", "words"),
    [
        ("scenarios", {"scenarios": {"A": {}}}, "at least 2 scenarios"),
        ("scenarios", {"scenarios": {"A": {}, "B": {"s": 70}}}, "B cannot run with s = 70"),
        ("selection", {"scenarios": {"A": {}, "B": {}}, "indifference": 0}, "above 0"),
        ("sweep", {"ranges": {"s": [70, 80]}}, "none of these values"),
        ("sweep", {"ranges": {"s": [0, 1e300, 1e-300]}}, "Take larger steps"),
        ("sweep", {"ranges": {"s": [9, 3]}}, "must end higher"),
        ("sensitivity", {"ranges": {"s": [70, 80]}}, "cannot run with s = 70"),
        ("factorial", {"ranges": {"s": [20, 50], "S": [40, 60]}}, "S = 40, s = 50"),
        ("optimization", {"ranges": {"s": [0, 9]}, "constraints": ["y<=1", "y>=2"]}, "both"),
    ],
)
def test_what_cannot_work_is_refused_before_any_run(type, settings, words):
    assert words in refusal(STOCK, type, **settings)


@pytest.mark.parametrize("type", SETTINGS)
def test_a_statistic_that_some_runs_lack_is_reported(type):
    record = conduct(SOMETIMES, type, statistic="Station.wait.mean", **SETTINGS[type])
    assert "Station.wait.mean has no value in" in warnings(record)


@pytest.mark.parametrize("type", SETTINGS)
def test_a_statistic_that_all_runs_lack_gets_a_verdict_and_no_winner(type):
    model = SOMETIMES.with_value(("run", "length"), 1e-9)
    record = conduct(model, type, statistic="Station.wait.mean", **SETTINGS[type])
    assert record.verdict.startswith(("No", "Too few"))
    assert chosen(record) is None


@pytest.mark.parametrize("type", SETTINGS)
def test_findings_can_be_saved_at_any_point_and_every_run_can_be_watched(type):
    session = Session(declared(NOISY, type, replications=3, **SETTINGS[type]), "It", 0)
    method, runner = session.method, Runner(NOISY)
    for batch in method.plan():
        for trial in batch:
            method.outcomes[trial] = runner.run(trial)
            plain = json.loads(json.dumps(to_plain(method.findings()), allow_nan=False))
    table = from_plain(plain)[-1]
    assert isinstance(table, Table)
    assert set(table.trials) == set(method.outcomes)
    assert [runner.run(t).statistics["y"] for t in table.trials] == [row[2] for row in table.rows]


def test_a_scenario_that_keeps_the_models_value_goes_stale_with_it():
    model, scenarios = formula("n", n=1), {"Now": {}, "More": {"n": 2}}
    record = conduct(model, "scenarios", scenarios=scenarios, replications=2)
    assert chosen(record) == {"n": 1}
    model = model.with_value(("experiments", "It"), record.settings)
    assert not record.is_stale(model)
    assert record.is_stale(model.with_value(("parameters", "n"), 2))


def test_exactly_one_of_a_unit_is_singular():
    assert span(1, 0, "minutes") == "1 minute"
    assert span(1.5, 0, "minutes") == "1.5 minutes"
