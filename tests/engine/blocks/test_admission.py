"""Balking, reneging, jockeying, blocking and deadlock."""

import pytest

import queuewright as qw
from support.models import (
    agrees,
    assign,
    branch,
    delay,
    expect,
    failure,
    line,
    network,
    once,
    sink,
    source,
    station,
)


def tight(**keys):
    return station(**{"queue_capacity": 0, "when_full": "block"} | keys)


def test_balking():
    model = line(source(times=[0], batch=5), station(service=1, balk="Station.queue >= 2"))
    expect(model, {"Station.balked": 2, "Station.served": 3, "Station.arrived": 5})


def test_giving_up_and_retrying():
    blocks = {
        "Door": source(times=[0, 3], to="Desk"),
        "Desk": station(service=10, patience=5, on_renege="Walk", to="Exit"),
        "Walk": delay(duration=1, to="Desk"),
        "Exit": sink(),
    }
    expect(network(blocks), {"Desk.reneged": 1, "Desk.arrived": 3, "model.clock": 20})


def test_patience_that_ends_as_a_server_comes_free_is_enough():
    expect(line(source(times=[0, 0]), station(service=5, patience=5)), {"Station.served": 2})


def test_patience_equal_to_service_makes_the_contents_poisson():
    desk = station(servers=2, service="exponential(1)", patience="exponential(1)")
    model = line(source(interarrival="exponential(rate=3)"), desk, length=1000, replications=10)
    agrees(model, {"Station.contents.mean": 3})


def test_the_last_in_line_switches_and_keeps_its_wait():
    blocks = {
        "A": source(times=[0, 0], to="Slow"),
        "B": source(times=[0], to="Quick"),
        "Slow": station(service=10, jockey=["Quick"], to="Exit"),
        "Quick": station(service=3, jockey=["Slow"], to="Exit"),
        "Exit": sink(),
    }
    expect(network(blocks), {"Slow.jockeyed": 1, "Quick.wait.max": 3, "model.clock": 10})


def test_two_lines_with_jockeying_hold_as_many_as_one_shared_line():
    blocks = {
        "Door": source(interarrival="exponential(1)", to="A"),
        "A": station(service="exponential(1)", jockey=["B"], to="Exit"),
        "B": station(service="exponential(1)", jockey=["A"], to="Exit"),
        "Exit": sink(),
    }
    agrees(network(blocks, length=3000, replications=10), {"model.contents.mean": 4 / 3})


def test_a_blocked_entity_keeps_its_server_across_an_assign():
    model = line(
        source(times=[0, 0, 0]),
        station(servers=2, service=1),
        assign(set=["n += 1"]),
        tight(service=5),
        variables={"n": 0},
    )
    wanted = {
        "Exit.time.total": 6 + 11 + 16,
        "Station.blocked.mean": 14 / 16,
        "n.last": 3,
        "Station.time.total": 1 + 6 + 11,
    }
    expect(model, wanted)


def test_a_line_in_step_never_blocks_or_refuses():
    first = station(service=1, queue_capacity=0)
    model = line(source(interarrival=1), first, tight(service=1), tight(service=1), length=20)
    expect(model, {"Station.rejected": 0, "Station.blocked.max": 0, "Exit.count": 17})


def test_a_place_freed_through_a_chain_of_blocked_servers_is_there_for_an_arrival():
    first = station(service=1, queue_capacity=0)
    model = line(
        source(times=[0, 2, 4, 13]), first, tight(service=1), tight(service=10), tight(service=1)
    )
    expect(model, {"Station.rejected": 0, "Exit.count": 4})


def test_a_blocked_server_that_fails_lets_its_entity_go_but_takes_no_other():
    """The second is blocked from 2 to 6; the failure lasts from 3 to 13; the third starts then."""
    first = station(service=1, failures={"up": "trace([3, 99])", "down": 10})
    expect(line(source(times=[0, 0, 0]), first, tight(service=5)), {"Exit.time.total": 6 + 11 + 19})


def test_two_stations_with_no_buffer_agree_with_their_markov_chain():
    model = line(
        source(saturated=True),
        station(service="exponential(1)"),
        tight(service="exponential(1)"),
        length=2000,
        replications=8,
    )
    agrees(model, {"Station2.utilization": 2 / 3, "Station.blocked.mean": 1 / 3})


def ring(parts=(0,), **press):
    blocks = {
        "Parts": source(times=list(parts), to="Press"),
        "More": source(times=[0], to="Paint"),
        "Press": tight(service=1, to="Paint", **press),
        "Paint": tight(service=2, to="Press"),
    }
    return network(blocks, length=100)


def test_a_deadlock_names_its_ring_at_once():
    problem = failure(ring())
    assert {problem.block, *problem.others} == {"Press", "Paint"}
    assert "deadlock at time 2:" in problem.message


def test_a_ring_that_patience_breaks_is_no_deadlock():
    assert once(ring((0, 0), queue_capacity=1, patience=5))["Press.reneged"] == 1


def test_a_ring_that_a_new_shift_breaks_is_no_deadlock():
    assert once(ring(schedule=[[0, 1], [50, 2]]))["Paint.served"] > 10


def test_an_entity_that_comes_back_does_not_find_its_own_server_in_its_way():
    blocks = {
        "Door": source(times=[0], to="Make"),
        "Make": station(service=1, queue_capacity=0, to="Good"),
        "Good": branch(to=[{"block": "Make", "when": "now < 3"}, {"block": "Pack"}]),
        "Pack": tight(service=1, to="Exit"),
        "Exit": sink(),
    }
    expect(network(blocks), {"Make.served": 3, "Exit.count": 1})


@pytest.mark.parametrize(
    ("door", "is_warned"),
    [
        ({"interarrival": "exponential(0.7)"}, True),
        ({"interarrival": 0.99}, True),
        ({"interarrival": "exponential(1.1)"}, False),
        ({"rate": [[0, 0.3], [200, 3], [500, 0.3]]}, False),
        ({"rate": [[0, 0.3], [1800, 3]]}, False),
    ],
)
def test_only_a_queue_that_keeps_growing_is_warned_of(door, is_warned):
    warnings = qw.run(
        line(source(**door), station(service=1), length=2000), replications=3
    ).warnings
    assert [text.partition(":")[0] for text in warnings] == ["Station"] * is_warned
