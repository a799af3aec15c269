"""What theory says of staff. Loads are work over capacity, by hand."""

from math import inf

import pytest

from queuewright.theory.load_warnings import load_warnings
from queuewright.theory.solve import solve
from support.models import block, line, network, resource, sink, source, station

team = block("team")


def centre(**jobs):
    """Each job comes once a minute, and is given as its service time."""
    blocks = {"Ann": resource(capacity=3), "Bea": resource(), "Exit": sink()}
    blocks |= {"Both": team(members=["Ann", "Bea"]), "Spanish": team(members=["Bea"])}
    for name, service in jobs.items():
        blocks[f"{name} calls"] = source(interarrival="exponential(1)", to=f"{name} job")
        blocks[f"{name} job"] = station(servers=inf, needs={name: 1}, service=service, to="Exit")
    return network(blocks, length=1000)


def test_a_teams_load_counts_all_the_work_that_only_its_members_can_do():
    assert solve(centre(Both=2, Spanish=0.4)).loads == {"Both": pytest.approx(2.4 / 4)}


def test_an_overloaded_skill_is_named_though_the_whole_team_has_time():
    model = centre(Both=1, Spanish=1.5)
    (warning,) = load_warnings(model, solve(model))
    assert warning.block == "Spanish" and "1.5 times the work" in warning.message


def test_a_teams_peak_is_judged_against_its_members_shifts():
    """For 100 minutes two of work a minute meet one person, so 100 of work, or 50 calls, wait."""
    model = centre(Both=2).with_value(("blocks", "Ann"), resource(schedule=[[0, 0], [100, 9]]))
    assert solve(model).peaks["Both"].queue == pytest.approx(50)


def mill(**keys):
    door = source(interarrival="exponential(10)")
    return line(door, station(service="exponential(4)", **keys), length=1000)


def test_kinds_of_stop_add_up():
    """Each minute of work brings 0.1 of one stop, and 6 / (10 * 4) of the other."""
    kinds = [{"up": 50, "down": 5, "by": "busy"}, {"up": 10, "down": 6, "by": "count"}]
    assert solve(mill(failures=kinds)).loads["Station"] == pytest.approx(0.4 * 1.25)


def test_limits_of_inf_leave_a_queue_exact():
    solution = solve(mill(queue_capacity=inf, patience=inf))
    assert solution.statistics["Station.wait.mean"].value == pytest.approx(0.4 * 4 / 0.6)
    assert solution.statistics["Station.wait.mean"].exact


@pytest.mark.parametrize(
    "keys",
    [
        {"discipline": "priority", "priority": "integer(1, 2)"} | more
        for more in (
            {"escalate": [{"after": 1, "priority": 0}]},
            {"queue_capacity": 2, "when_full": "displace"},
        )
    ],
)
def test_what_the_formulas_leave_out_is_not_called_exact(keys):
    found = solve(mill(**keys)).statistics.get("Station.wait.mean")
    assert found is None or not found.exact


def test_a_source_with_limits_of_inf_never_stops():
    model = mill().with_value(("blocks", "Source", "limit"), inf)
    solution = solve(model.with_value(("blocks", "Source", "until"), "inf"))
    assert solution.statistics["Station.utilization"].value == pytest.approx(0.4)
