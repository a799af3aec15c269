from datetime import date

import numpy as np
import pytest
from scipy import stats

import queuewright as qw
from queuewright.charts.description import Chart
from queuewright.charts.svg import draw
from queuewright.experiments.conforming import conformed
from queuewright.experiments.findings import Action, from_plain, to_plain
from queuewright.experiments.session import Session
from queuewright.model.periods import USUAL_PERIODS
from support.models import line, source, station

HOURS, WEEKDAYS, WEEK_HOURS = USUAL_PERIODS.values()
WAIT = "Station.wait.mean"


def desk(**run):
    blocks = source(interarrival="exponential(40)"), station(service="pace", target=5)
    return line(*blocks, parameters={"pace": 30, "slot": 60}, **{"length": "2 days"} | run)


def findings(model, **experiment):
    model = model.with_value(("experiments", "A"), {"replications": 6} | experiment)
    return Session(model, "A", workers=0).finish().findings


def charts(model, **experiment):
    found = findings(model, **experiment)
    return [one for one in found if isinstance(one, Chart) and " by " in one.title]


def test_each_period_has_students_interval_over_the_replications_that_have_a_value():
    model = desk(periods=HOURS, length="1 day")
    (chart,) = charts(model, type="replications", statistics=[WAIT, "Station.queue.last"])
    assert (chart.title, chart.categories[9]) == (f"{WAIT} by hour of the day", "09:00")
    (series,), results, checked = chart.series, qw.run(model, replications=6), set()
    for hour in range(24):
        values = results[f"Station.wait.by.period_{hour}.mean"].values
        known = [value for value in values if value is not None]
        if len(set(known)) > 1:
            ends = stats.t.interval(0.95, len(known) - 1, np.mean(known), stats.sem(known))
            assert (series.low[hour], series.high[hour]) == pytest.approx(np.maximum(ends, 0))
            checked.add(len(known))
    assert len(checked) > 1


def test_an_antithetic_pair_is_one_value():
    # A time of u and one of 1 - u always add up to the same.
    blocks = source(times=[0]), station(service="uniform(0, 60)")
    model = line(*blocks, length=120, periods=HOURS)
    experiment = {"statistics": ["Station.utilization"], "antithetic": True}
    (series,) = charts(model, type="replications", **experiment)[0].series
    assert (series.low[0], series.high[0]) == pytest.approx((0.5, 0.5))
    assert series.y[1:3] == [0, None]


def test_scenarios_are_charted_against_each_other_and_the_chart_is_saved_and_drawn():
    model = line(
        source(times=["1 day", "1 day"]),
        station(service="pace", target=5),
        parameters={"pace": 1},
        periods=WEEKDAYS,
    )
    scenarios = {"Quick": {"pace": 4}, "Slow": {"pace": 8}}
    settings = {"statistic": "Station.within_target", "statistics": [WAIT], "scenarios": scenarios}
    share, wait = charts(model, type="scenarios", **settings)
    assert [(one.label, one.y[1]) for one in share.series] == [("Quick", 1), ("Slow", 0.5)]
    assert [one.y[:2] for one in wait.series] == [[None, 2], [None, 4]]
    assert conformed(from_plain(to_plain(wait))) == wait
    assert ">Tue<" in draw(wait).markup


def test_the_hours_of_a_week_are_labelled_at_round_times():
    (chart,) = charts(desk(periods=WEEK_HOURS), type="replications", statistics=[WAIT])
    assert all(f">{day} 00:00<" in draw(chart).markup for day in ("Mon", "Wed", "Sun"))


def test_a_scenario_with_other_periods_is_left_out():
    model = desk(periods={"every": "slot", "cycle": "24 * slot"})
    scenarios = {"Same": {"pace": 20}, "Other": {"slot": 30}}
    (chart,) = charts(model, type="scenarios", statistic=WAIT, scenarios=scenarios)
    assert [one.label for one in chart.series] == ["Same"]


def test_periods_are_offered_only_to_a_model_with_a_calendar():
    def offers(model):
        found = findings(model, type="replications", statistics=[WAIT])
        return [one.values for one in found if isinstance(one, Action)]

    start = date(2027, 3, 1)
    assert offers(desk(start=start)) == [{"periods": HOURS}]
    assert offers(desk()) == offers(desk(start=start, periods=HOURS)) == []


def test_batch_means_weighs_a_share_by_the_entities_in_each_stretch():
    blocks = source(interarrival="exponential(1)"), station(service="exponential(0.6)", target=1)
    model = line(*blocks, length=4000, warmup=100)
    experiment = {"type": "batch_means", "statistic": "Station.within_target"}
    verdict = qw.experiment(model.with_value(("experiments", "A"), experiment), "A").verdict
    assert f"{qw.run(model)['Station.within_target'].estimate:.3f}" in verdict
