import pytest

from support.models import (
    batch,
    delay,
    errors,
    expect,
    line,
    network,
    once,
    release,
    resource,
    seize,
    sink,
    source,
    station,
)


def ending_in(exit, *tables):
    return network(line(*tables).blocks | {"Exit": exit})


def test_a_wait_of_exactly_the_target_is_within_it():
    model = line(source(times=[0, 0, 0, 0]), station(service=2, target=4))
    expect(model, {"Station.within_target": 3 / 4})  # the waits are 0, 2, 4 and 6


def test_rounding_error_misses_no_target():
    model = line(source(times=[0, 0, 0, 0]), station(service=0.1, target=0.3))
    expect(model, {"Station.within_target": 1})  # 0.1 + 0.1 + 0.1 > 0.3


@pytest.mark.parametrize("loss", [{"patience": 1}, {"queue_capacity": 0}, {"balk": "now > 0"}])
def test_those_who_are_lost_have_missed_it_however_soon_they_left(loss):
    model = line(source(times=[0, 1, 2]), station(service=10, target=5, **loss))
    expect(model, {"Station.within_target": 1 / 3})


def test_one_who_is_pushed_out_has_missed_it():
    line_up = {"discipline": "priority", "priority": "-now", "when_full": "displace"}
    desk = station(service=3, target=5, queue_capacity=1, **line_up)
    expect(line(source(times=[0, 1, 2]), desk), {"Station.within_target": 2 / 3})


def test_those_still_waiting_are_not_counted():
    model = line(source(times=[0, 1, 2]), station(service=10, target=5), length=15)
    expect(model, {"Station.within_target": 1 / 2})


def test_each_type_may_have_its_own_target_and_has_its_own_share():
    blocks = {
        "A": source(times=[0, 0], entity_type="Urgent", to="Desk"),
        "B": source(times=[1, 1], entity_type="Minor", to="Desk"),
        "Desk": station(service=2, target="1 if entity.type == 'Urgent' else 5", to="Exit"),
        "Exit": sink(),
    }
    shares = {"": 3 / 4, ".by.Urgent": 1 / 2, ".by.Minor": 1}  # waits of 0 and 2, then 3 and 5
    expect(network(blocks), {f"Desk.within_target{end}": share for end, share in shares.items()})


def test_one_who_switches_lines_counts_where_it_is_served_with_its_whole_wait():
    blocks = {
        "A": source(times=[0, 1], to="Slow"),
        "B": source(times=[0], to="Fast"),
        "Slow": station(service=100, target=50, jockey=["Fast"], to="Exit"),
        "Fast": station(service=5, target=3, to="Exit"),
        "Exit": sink(),
    }
    expect(network(blocks), {"Slow.within_target": 1, "Fast.within_target": 1 / 2})


def test_one_who_is_preempted_and_rejected_counts_once():
    desk = station(service=10, target=0, discipline="priority", priority="-now", preempt="resume")
    model = line(source(times=[0, 1]), desk | {"queue_capacity": 0})
    expect(model, {"Station.rejected": 1, "Station.within_target": 1})


def test_a_seize_judges_its_wait():
    steps = seize(take={"Nurse": 1}, target=3, patience=5), delay(duration=2), release()
    model = network(line(source(times=[0, 0, 0, 0]), *steps).blocks | {"Nurse": resource()})
    expect(model, {"Seize.within_target": 2 / 4, "Seize.reneged": 1})


def test_the_warm_up_is_left_out():
    model = line(source(times=[0, 0, 0]), station(service=2, target=2), warmup=1)
    expect(model, {"Station.within_target": 1 / 2})


def test_a_sink_judges_the_time_in_the_model_and_the_due_time():
    jobs = source(times=[0, 1, 2], set=["entity.due = now + 4"])
    model = ending_in(sink(target=5, due="entity.due"), jobs, station(service=3))
    wanted = {"within_target": 2 / 3, "on_time": 1 / 3, "tardiness.mean": (0 + 1 + 3) / 3}
    expect(model, {f"Exit.{name}": value for name, value in wanted.items()})


def test_a_sink_judges_each_member_of_a_batch():
    model = ending_in(sink(target=2), source(times=[0, 4, 5]), batch(size=3))
    expect(model, {"Exit.within_target": 2 / 3})


def test_there_is_no_share_without_a_target_or_without_entities():
    assert "Station.within_target" not in once(line(source(times=[0]), station(service=1)))
    late = line(source(times=[9]), station(service=1, target=1), length=5)
    assert once(late)["Station.within_target"] is None


def test_a_negative_target_is_refused():
    model = line(source(times=[0]), station(service=1, target=-1))
    assert "Station, target: is -1" in errors(model)
