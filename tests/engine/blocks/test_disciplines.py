"""Who is served next, and on which server."""

import pytest

from support.models import agrees, errors, expect, line, network, record, sink, source, station


def ranked(times, ranks):
    return source(times=times, set=[f"entity.rank = trace({ranks})"])


def by_rank(**keys):
    return station(discipline="priority", priority="entity.rank", **keys)


ORDER = record(value="entity.id * now")


@pytest.mark.parametrize(
    ("keys", "exits"),
    [
        ({}, {1: 10, 2: 20, 3: 30, 4: 40}),
        ({"discipline": "lifo"}, {1: 10, 4: 20, 3: 30, 2: 40}),
        ({"discipline": "priority", "priority": "entity.rank"}, {1: 10, 3: 20, 4: 30, 2: 40}),
    ],
)
def test_the_order_of_service(keys, exits):
    model = line(ranked([0, 1, 2, 3], [9, 2, 1, 1]), station(service=10, **keys), ORDER)
    expect(model, {"Record.value.total": sum(id * time for id, time in exits.items())})


def test_at_random_each_of_three_is_equally_likely_to_be_last():
    last = record(value="entity.id == 2 and now == 4")
    model = line(
        source(times=[0], batch=4), station(service=1, discipline="random"), last, replications=1000
    )
    agrees(model, {"Record.value.total": 1 / 3})


def test_those_who_waited_are_served_before_a_more_urgent_newcomer():
    model = line(ranked([0, 1, 10], [5, 5, 1]), by_rank(service=10), ORDER)
    expect(model, {"Record.value.total": 1 * 10 + 2 * 20 + 3 * 30})


def test_priorities_agree_with_cobham():
    blocks = {
        "A": source(interarrival="exponential(rate=0.3)", entity_type="Urgent", to="Doctor"),
        "B": source(interarrival="exponential(rate=0.4)", entity_type="Routine", to="Doctor"),
        "Doctor": station(
            service="exponential(1)",
            discipline="priority",
            priority="entity.type != 'Urgent'",
            to="Exit",
        ),
        "Exit": sink(),
    }
    wanted = {"wait.by.Urgent.mean": 1, "wait.by.Routine.mean": 10 / 3, "queue.by.Urgent.mean": 0.3}
    agrees(
        network(blocks, length=8000, replications=12), {f"Doctor.{k}": v for k, v in wanted.items()}
    )


def test_named_servers_have_their_own_speeds_and_the_first_is_preferred():
    """Both come free at 4, and Able takes the third."""
    pair = station(servers=["Able", "Baker"], service=[4, 3])
    model = line(source(times=[0, 1, 2]), pair)
    expect(
        model, {"model.clock": 8, "Station.utilization.Able": 1, "Station.utilization.Baker": 3 / 8}
    )


@pytest.mark.parametrize(("preempt", "end"), [("resume", 20), ("restart", 24)])
def test_preemption(preempt, end):
    model = line(ranked([0, 4], [2, 1]), by_rank(service=10, preempt=preempt), ORDER)
    expect(
        model, {"Record.value.total": 2 * 14 + end, "Station.preempted": 1, "Station.wait.count": 2}
    )


def test_the_least_urgent_and_latest_is_put_out():
    model = line(
        ranked([0, 1, 2, 3], [2, 3, 3, 1]), by_rank(servers=3, service=10, preempt="resume"), ORDER
    )
    expect(model, {"Record.value.total": 1 * 10 + 2 * 11 + 4 * 13 + 3 * 19})


def test_one_who_was_put_out_never_gives_up():
    model = line(ranked([0, 1], [2, 1]), by_rank(service=10, preempt="resume", patience=2))
    expect(model, {"Station.reneged": 0, "model.clock": 20})


def test_one_who_is_put_out_and_finds_no_place_is_rejected():
    model = line(ranked([0, 1], [2, 1]), by_rank(service=10, preempt="resume", queue_capacity=0))
    expect(model, {"Station.rejected": 1, "Station.served": 1, "model.clock": 11})


def test_a_shift_ends_during_a_preemption():
    """The urgent one is finished in overtime; the other resumes with the next shift."""
    desk = by_rank(service=10, preempt="resume", schedule=[[0, 1], [6, 0], [30, 1]])
    expect(line(ranked([0, 4], [2, 1]), desk), {"model.clock": 36, "Station.utilization": 1})


def test_a_server_on_overtime_is_not_preempted():
    desk = by_rank(service=10, preempt="resume", schedule=[[0, 1], [3, 0], [30, 1]])
    expect(line(ranked([0, 4], [2, 1]), desk), {"Station.preempted": 0, "model.clock": 40})


def test_an_urgent_entity_takes_over_when_a_repair_ends():
    desk = by_rank(service=10, preempt="resume", failures={"up": "trace([2, 99])", "down": 5})
    expect(line(ranked([0, 4], [2, 1]), desk, ORDER), {"Record.value.total": 2 * 17 + 25})


def test_sharing_by_hand():
    """The first has 2 left at 2; they share until 6, and the second has 2 left alone."""
    model = line(source(times=[0, 2]), station(service=4, discipline="sharing"), ORDER)
    expect(
        model, {"Record.value.total": 6 + 2 * 8, "Station.wait.max": 0, "Station.utilization": 1}
    )


def test_sharing_stops_during_a_failure():
    cpu = station(service=2, discipline="sharing", failures={"up": 3, "down": 5})
    expect(line(source(times=[0, 0]), cpu), {"Exit.time.total": 18})


def test_sharing_depends_on_the_mean_service_alone():
    cpu = station(service="uniform(0, 2)", discipline="sharing")
    agrees(
        line(source(interarrival="exponential(2)"), cpu, length=5000, replications=10),
        {"Station.time.mean": 2},
    )


def test_sharing_refuses_what_needs_a_line():
    model = line(source(times=[0]), station(service=1, discipline="sharing", patience=1))
    assert errors(model).startswith("Station, patience:")


def test_set_ups_come_between_types():
    door = source(times=[0], batch=4, set=["entity.type = trace(['A', 'A', 'B', 'A'])"])
    mill = station(service=1, setup="5 if entity.previous_type == 'A' else 2")
    expect(
        line(door, mill), {"model.clock": 11, "Station.setup.count": 2, "Station.served.by.A": 3}
    )


def test_a_batch_takes_all_who_are_there_at_that_instant():
    oven = station(service=10, batch_size=3, batch_min=2)
    model = line(source(times=[0, 1, 1, 1, 2, 30]), oven)
    expect(model, {"Station.served": 5, "Station.wait.total": 1 + 10 + 9, "Station.queue.last": 1})
