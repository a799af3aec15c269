import numpy as np
import pytest
from pytest import approx

import queuewright as qw
from support.models import assign, inventory, line, network, once, record, sink, source, station
from support.sure import WAIT, Found, mm1

VALUE = "Record.value.mean"


def one_draw(value):
    return line(source(times=[0]), record(value=value))


def test_replications_give_the_numbers_of_a_plain_run():
    model = mm1(length=50)
    found, plain = Found(model, "replications", statistics=[WAIT]), qw.run(model, replications=20)
    row = found.row("Estimates")
    assert (row["Mean"], row["Half-width"]) == (plain[WAIT].estimate, plain[WAIT].half_width)
    outlier = found.tables["Lowest and highest runs"].trials[1]
    assert plain[WAIT].values[outlier.replication - 1] == max(plain[WAIT].values)


@pytest.mark.parametrize("goal", [{"precision": 0.2}, {"relative_precision": 0.02}])
def test_replicating_until_precise(goal):
    row = Found(one_draw("normal(10, 2)"), "replications", statistics=[VALUE], **goal).row(
        "Estimates"
    )
    assert row["Half-width"] <= 0.202
    assert row["Replications"] == approx((1.96 * 2 / 0.2) ** 2, rel=0.3)


def test_the_cap_ends_a_goal_that_cannot_be_reached():
    keys = {"statistics": [VALUE], "relative_precision": 0.01, "most_replications": 101}
    found = Found(one_draw("normal(0, 1)"), "replications", **keys)
    assert found.record.is_complete and found.row("Estimates")["Replications"] == 101
    assert "at the limit of 101 replications" in found.text


def test_workers_do_not_change_where_it_stops():
    keys = {"statistics": [VALUE], "precision": 0.05, "antithetic": True}
    model = one_draw("exponential(1)")
    assert (
        Found(model, "replications", 2, **keys).parts == Found(model, "replications", **keys).parts
    )


def test_antithetic_exponentials_save_what_theory_says():
    keys = {"statistics": [VALUE], "replications": 2000, "antithetic": True}
    row = Found(one_draw("exponential(1)"), "replications", **keys).row("Antithetic pairs")
    assert row["Variance saved (%)"] == approx(100 * (np.pi**2 / 6 - 1), abs=4)


def test_strict_conditions_leave_out_their_bound():
    conditions = [f"{VALUE} {sign} 2" for sign in (">", ">=", "<", "<=")]
    found = Found(one_draw(2), "replications", statistics=[VALUE], constraints=conditions)
    assert [row[1] for row in found.tables["Proportions"].rows] == [0, 1, 0, 1]


def test_missing_values_are_explained():
    found = Found(mm1(length=0.7), "replications", statistics=[WAIT])
    absent = qw.run(mm1(length=0.7), replications=20)[WAIT].values.count(None)
    assert f"{WAIT} has no value in {absent} of 20 runs" in found.text


@pytest.mark.parametrize(
    ("type", "keys"),
    [
        ("replications", {"statistics": [WAIT], "precision": 1, "quantile": 0.5}),
        ("warmup", {"statistic": WAIT}),
        ("batch_means", {"statistic": WAIT}),
    ],
)
def test_a_statistic_that_never_has_a_value(type, keys):
    model = line(source(interarrival=100), station(service=1), length=10)
    assert "has no value in any run" in Found(model, type, **keys).text


def test_warmup_ends_when_a_backlog_has_drained():
    # 100 wait at the start, and the server gains on arrivals by one a minute.
    blocks = {
        "Backlog": source(times=[0], batch=100, to="Station"),
        "Door": source(interarrival="exponential(1)", to="Station"),
        "Station": station(service="exponential(0.5)", to="Exit"),
        "Exit": sink(),
    }
    found = Found(network(blocks, length=600), "warmup", statistic="Station.queue.mean")
    first, longer = found.actions
    assert first.section == "run" and 100 <= first.values["warmup"] <= 160
    assert longer.values["length"] >= 11 * first.values["warmup"]
    assert found.row("Warm-up")["Mean without it"] == approx(0.5, abs=0.15)


def test_an_overloaded_queue_never_settles():
    found = Found(mm1(1.3, length=500), "warmup", statistic=WAIT, replications=5)
    assert "has not settled" in found.verdict and not found.actions
    found = Found(mm1(1.3, length=2000), "batch_means", statistic=WAIT)
    assert "too short" in found.verdict and found.row("Estimates")["Half-width"] is None


@pytest.mark.parametrize(
    ("arrivals", "length", "reason"),
    [
        ({"interarrival": 1, "limit": 5}, None, "ends by itself"),
        ({"interarrival": 1, "limit": 5}, 50, "arrivals stop"),
        ({"interarrival": 1, "until": "40 + 8"}, 50, "arrivals stop"),
        ({"rate": [[0, 1], [20, 2]]}, 50, "follows a table"),
    ],
)
@pytest.mark.parametrize("type", ["warmup", "batch_means"])
def test_a_line_explains_when_a_model_needs_neither(type, arrivals, length, reason):
    model = line(source(**arrivals), station(service=0.3), length=200)
    found = Found(model.with_value(("run", "length"), length), type, statistic=WAIT)
    assert reason in found.verdict and not found.actions and "failed" not in found.text


@pytest.mark.parametrize(
    "statistic", [WAIT, "Station.queue.mean", "Station.utilization", "Inventory.fill_rate"]
)
def test_batches_are_weighted_to_give_the_value_of_the_whole_run(statistic):
    model = line(
        source(interarrival="exponential(1)"),
        station(service="exponential(0.7)", failures={"up": "exponential(30)", "down": 4}),
        inventory(policy="base_stock", order_up_to=3, lead_time=2, shortage="lost"),
        length=2000,
        warmup=100,
    )
    row = Found(model, "batch_means", statistic=statistic).row("Estimates")
    assert row["Mean"] == approx(once(model)[statistic])


def test_utilization_is_weighted_by_the_servers_present():
    crew = station(service="exponential(0.7)", schedule=[[0, 1], [3, 2]], period=10)
    model = line(source(interarrival="exponential(1)"), crew, length=1600)
    row = Found(model, "batch_means", statistic="Station.utilization").row("Estimates")
    assert row["Mean"] == approx(once(model)["Station.utilization"])


def test_batches_hold_whole_cycles_and_counts_become_rates():
    model = line(
        source(rate=[[0, 4], [3, 0]], period=12), assign(set=["entity.a = 1"]), length=2000
    )
    found = Found(model, "batch_means", statistic="Exit.count")
    assert found.row("Estimates")["Low"] < 1 < found.row("Estimates")["High"]
    assert all(row[1] % 12 == 0 for row in found.tables["Each batch"].rows)


@pytest.mark.parametrize(
    ("type", "keys", "message"),
    [
        ("batch_means", {"statistic": "Station.wait.max"}, "not an average"),
        ("batch_means", {"statistic": WAIT, "length": 5}, "beyond the warm-up"),
        ("warmup", {"statistic": WAIT, "length": 0}, "above 0"),
        ("replications", {"statistics": [WAIT], "precision": 0}, "above 0"),
        ("replications", {"statistics": [WAIT], "antithetic": True, "replications": 2}, "pairs"),
        ("validation", {"statistic": WAIT, "observed": {"file": "absent.csv"}}, "absent.csv"),
    ],
)
def test_settings_that_cannot_work_are_refused(type, keys, message):
    with pytest.raises(qw.ModelError, match=message):
        Found(mm1(length=100, warmup=10), type, **keys)


def validated(tmp_path, model, statistic, values, **keys):
    path = tmp_path / "observed.csv"
    path.write_text("seen\n" + "".join(f"{value:.5f}\n" for value in values))
    observed = {"file": str(path), "column": "seen"}
    return Found(model, "validation", statistic=statistic, observed=observed, **keys)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ([9, 11] * 20, "agrees with the data"),
        ([13, 15] * 3, "too low"),
        ([5, 7] * 3, "too high"),
        ([8, 10, 12], "not enough data"),
        ([10.5], "not enough data"),
    ],
)
def test_verdicts_of_validation(tmp_path, values, words):
    assert words in validated(tmp_path, one_draw("normal(10, 1)"), VALUE, values).verdict


def test_days_are_told_from_customers(tmp_path):
    model, random = mm1(length=200), np.random.default_rng(1)
    customers = random.exponential(1, 200) * random.integers(0, 2, 200)
    assert "as one entity" in validated(tmp_path, model, WAIT, customers, replications=20).text
    days = [0.4, 0.7, 0.5, 0.3, 0.6]
    assert "one whole run" in validated(tmp_path, model, WAIT, days, replications=20).text
    mistaken = validated(tmp_path, model, WAIT, customers, replications=20, each_row="run")
    assert "vary as single entities do" in mistaken.text
