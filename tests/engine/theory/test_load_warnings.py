import pytest

import queuewright as qw
from queuewright.theory.load_warnings import load_warnings
from queuewright.theory.solve import solve
from support.models import delay, line, network, release, resource, seize, sink, source, station


def told(model):
    return " ".join(str(one) for one in load_warnings(model, solve(model)))


def queue(gap, service, **keys):
    return line(source(interarrival=gap), station(service=service, **keys), length=1000)


@pytest.mark.parametrize(
    ("gap", "service", "words"),
    [
        ("exponential(2)", 48, "24 times the work"),
        (2, 96, "is the work given in seconds"),
        ("exponential(0.25)", "exponential(5)", "exponential(rate=5) the load would be 0.80"),
        ("exponential(0.2)", 4, "exponential(rate=0.2) the load would be 0.80"),
        (1, 1, "it gets all the work"),
        (120, 1.5, "is the time between arrivals given in seconds"),
        ("exponential(20)", 0.04, "exponential(rate=20) the load would be 0.80"),
    ],
)
def test_a_load_that_is_too_high_or_low_comes_with_its_likely_cause(gap, service, words):
    assert words in told(queue(gap, service))


@pytest.mark.parametrize(
    "model",
    [
        queue(1, 0.95),
        queue(1, 0.05),
        queue(1, 1.2, queue_capacity=5),
        queue(1, 0.5, servers=1000),
        line(source(times=[0, 1, 2]), station(service=10)),
        line(source(saturated=True), station(service=10), length=99),
        line(source(interarrival=1), station(service=0.001), station(service=0.8), length=99),
    ],
)
def test_ordinary_loads_get_no_warning(model):
    assert told(model) == ""


def test_a_limit_does_not_excuse_a_load_of_24():
    assert "at least half" in told(queue(2, 48, queue_capacity=5))


def test_an_overloaded_resource():
    steps = source(interarrival=1), seize(take={"Nurse": 2}), delay(duration=3), release()
    model = qw.build(line(*steps, length=99), blocks={"Nurse": resource(capacity=4)})
    assert told(model).startswith("Nurse: it is overloaded: it gets 1.5 times")


RUSH = source(rate=[[0, 0.2], [100, 1.5], [160, 0.2]], period=480)


def test_the_peak_of_a_rate_table():
    """For 60 minutes, 1.5 come and 1 is served each minute."""
    model = line(RUSH, station(service=1), length=960)
    peak = solve(model).peaks["Station"]
    assert (peak.load, peak.time, peak.queue) == pytest.approx((1.5, 100, 30))
    assert "about 30 will be waiting by time 160" in told(model)
    assert told(line(RUSH, station(service=1, servers=2), length=960)) == ""


def test_shifts_that_follow_the_rush_leave_no_peak_and_a_closed_hour_does():
    def staffed(schedule):
        return line(RUSH, station(service=1, schedule=schedule, period=480), length=480)

    assert solve(staffed([[0, 1], [100, 2], [160, 1]])).peaks["Station"].load == pytest.approx(0.75)
    assert "about 20 will be waiting by time 100" in told(staffed([[100, 3]]))


def test_the_peak_of_two_sources_with_different_work():
    """From 10 to 20 the work is 2 x 0.5 + 0.25 x 2."""
    blocks = {
        "Quick": source(
            rate=[[0, 0], [10, 2], [20, 0]], period=100, set="entity.t = 0.5", to="Desk"
        ),
        "Slow": source(interarrival="exponential(4)", set="entity.t = 2", to="Desk"),
        "Desk": station(service="entity.t", to="Exit"),
        "Exit": sink(),
    }
    assert solve(network(blocks, length=1000)).peaks["Desk"].load == pytest.approx(1.5)
