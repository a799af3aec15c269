import pytest

import queuewright as qw
from support.models import (
    agrees,
    assign,
    batch,
    branch,
    delay,
    errors,
    expect,
    failure,
    fork,
    inventory,
    join,
    line,
    network,
    record,
    release,
    resource,
    seize,
    sink,
    source,
    station,
    unbatch,
)


def forked(arrivals, a, b, then="Exit", more=None, **run):
    blocks = {
        "Door": arrivals | {"to": "Fork"},
        "Fork": fork(to=["A", "B"]),
        "A": {"to": "Join"} | a,
        "B": {"to": "Join"} | b,
        "Join": join(to=then),
        "Exit": sink(),
    }
    return network(blocks | (more or {}), **run)


def test_join_matches_copies_of_the_same_entity_though_they_overtake():
    # The first's copies are in at 2 and 10, the second's at 3 and 2.
    model = forked(source(times=[0, 1]), delay(duration=2), delay(duration="trace([10, 1])"))
    wanted = {"Exit.time.min": 2, "Exit.time.max": 10, "Join.wait.total": 9, "Join.wait.count": 4}
    expect(model, wanted | {"Join.count": 2, "model.contents.last": 0})


def test_slower_of_two_exponentials():
    leg = delay(duration="exponential(2)")
    model = forked(source(interarrival=1), leg, leg, length=600, replications=5)
    agrees(model, {"Exit.time.mean": 2 * (1 + 1 / 2), "Join.wait.mean": 1})


def test_joined_entity_has_what_any_path_set_and_the_first_path_wins():
    model = forked(
        source(times=[0], set=["entity.a = 0", "entity.b = 0", "entity.c = 0"]),
        assign(set=["entity.a = 1", "entity.c = 3"]),
        assign(set=["entity.b = 2", "entity.c = 9", "entity.d = 4"]),
        "Note",
        {"Note": record(value="entity.a*1000 + entity.b*100 + entity.c*10 + entity.d", to="Exit")},
    )
    expect(model, {"Note.value.total": 1234})


def test_forks_nest():
    inner = {
        "C": delay(duration=3, to="Inner"),
        "D": delay(duration=7, to="Inner"),
        "Inner": join(to="Join"),
    }
    model = forked(source(times=[0, 1]), delay(duration=5), fork(to=["C", "D"]), more=inner)
    expect(model, {"Exit.time.total": 14, "Inner.wait.total": 8, "Join.wait.total": 4})


def test_copies_can_be_batched_on_their_way_and_a_batch_can_be_forked():
    more = {
        "Door": source(interarrival=1, limit=4, to="Pairs"),
        "Pairs": batch(size=2, to="Fork"),
        "Open": unbatch(to="Join"),
    }
    model = forked(source(), delay(duration=1), batch(size=2, to="Open"), more=more)
    # The pairs are joined at 4 and 5.
    expect(model, {"Exit.count": 4, "Exit.time.total": 3 + 2 + 2 + 1, "model.contents.last": 0})


def test_assembly_waits_for_its_last_part():
    frames = inventory(initial=1, policy="base_stock", order_up_to=1, lead_time=4)
    wheels = inventory(initial=5, demand=2, on_order=[[9, 1]])
    # The second waits for a frame until 5, and the third for a wheel until 9.
    model = forked(source(times=[1, 2, 3]), frames, wheels)
    expect(model, {"Exit.count": 3, "Exit.time.total": 0 + 3 + 6, "B.on_hand.last": 0})


def test_copies_that_meet_no_join_are_independent():
    model = forked(source(times=[0]), delay(duration=1, to="Exit"), delay(duration=2, to="Exit"))
    expect(model, {"Exit.count": 2, "Exit.time.total": 3})


def test_path_that_misses_the_join_is_found_before_the_run():
    model = forked(source(times=[0]), delay(duration=1), delay(duration=2, to="Exit"))
    assert "Join: it can never complete, because the copy that Fork sends to B" in errors(model)


def test_one_join_cannot_close_two_forks():
    model = forked(source(times=[0]), delay(duration=1), fork(to=["A", "Join"]))
    assert "give each fork a join of its own" in errors(model)


def test_copy_that_leaves_stops_the_run_at_once():
    model = forked(source(times=[0, 1]), delay(duration=9), station(service=5, queue_capacity=0))
    problem = failure(model)
    assert (problem.block, problem.others) == ("Join", ("Fork", "B"))
    assert "at time 1 a copy" in problem.message


def test_copies_at_different_joins_stop_the_run():
    astray = branch(to=[{"block": "Other", "when": "now >= 0"}, {"block": "Join"}])
    model = forked(source(times=[0]), delay(duration=1), astray, more={"Other": join(to="Exit")})
    assert "another waits at Other" in failure(model).message


def test_warnings_for_a_join_with_no_fork_and_for_one_left_waiting():
    assert "no fork sends" in str(qw.run(line(source(times=[0]), join())).warnings)
    stuck = forked(source(times=[0]), delay(duration=1), inventory())
    assert "2 entities at B and Join can never move again" in str(qw.run(stuck).warnings)


def nursed(first, second):
    more = {
        "Door": source(times=[0], to="Take"),
        "Nurse": resource(capacity=1),
        "Take": seize(take={"Nurse": 1}, to="Fork"),
        "Again": seize(take={"Nurse": 1}, to="Back"),
        "Back": release(to="Join"),
        "Give": release(to="Exit"),
    }
    return forked(source(), first, second, "Give", more)


def test_resources_stay_with_the_joined_entity():
    model = nursed(delay(duration=1), delay(duration=4))
    expect(model, {"Exit.count": 1, "Nurse.utilization": 1, "Nurse.busy.last": 0})


@pytest.mark.parametrize(("holder", "copy"), [(1, 4), (4, 1)])
def test_copy_that_needs_what_is_held_at_the_join_is_a_deadlock(holder, copy):
    problem = failure(nursed(delay(duration=holder), delay(duration=copy, to="Again")))
    assert problem.message.startswith("deadlock at time 4")
    assert {problem.block, *problem.others} == {"Again", "Join", "Nurse"}
