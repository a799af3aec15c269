import queuewright as qw
from queuewright.model.building import build
from support.models import (
    agrees,
    assign,
    batch,
    errors,
    expect,
    failure,
    line,
    record,
    resource,
    seize,
    source,
    station,
    unbatch,
)


def test_full_batches_leave_and_the_rest_wait():
    # Trays close at 3 and 6, and are baked until 13 and 23.
    model = line(source(interarrival=1, limit=7), batch(size=3), station(service=10), unbatch())
    wanted = {"Batch.wait.total": 6, "Batch.queue.last": 1, "Station.served": 2}
    expect(model, wanted | {"Exit.count": 6, "Exit.time.total": 87, "model.contents.last": 1})


def test_timeout_runs_from_the_first_member_and_takes_one_who_comes_just_then():
    model = line(source(times=[1, 2, 5, 6, 7, 8, 9, 20]), batch(size=4, timeout=4))
    # [1, 2, 5] leave at 5, [6, 7, 8, 9] at 9, and [20] at 24.
    wanted = {"Batch.size.count": 3, "Batch.size.min": 1, "Batch.wait.total": 7 + 6 + 4}
    expect(model, wanted | {"model.clock": 24})


def test_sink_counts_the_members_of_nested_batches_by_their_own_type_and_age():
    arrivals = source(interarrival=1, limit=4, set='entity.type = "A" if now < 2 else "B"')
    wanted = {"Exit.count.by.A": 1, "Exit.count.by.B": 3, "Exit.time.total": 3 + 2 + 1}
    expect(line(arrivals, batch(size=2), batch(size=2)), wanted | {"model.contents.last": 0})


def test_unbatch_opens_one_layer_and_members_keep_their_attributes():
    model = line(
        source(interarrival=1, limit=6, set="entity.x = now"),
        batch(size=3),
        batch(size=2),
        assign(set="entity.x = 100"),
        unbatch(),
        record(value="entity.x * entity.members"),
        unbatch(),
        unbatch(),
        record(value="entity.x"),
    )
    expect(model, {"Record.value.total": 1 * 3 + 4 * 3, "Record2.value.total": 21})


def test_rejected_batch_takes_its_members_with_it():
    model = line(
        source(interarrival=1, limit=4), batch(size=2), station(service=5, queue_capacity=0)
    )
    expect(model, {"Station.rejected": 1, "Exit.count": 2, "model.contents.last": 0})


def test_size_is_asked_of_the_first_member():
    arrivals = source(interarrival=1, limit=7, set="entity.party = now")
    expect(line(arrivals, batch(size="entity.party")), {"Batch.size.max": 4, "Exit.count": 7})


def test_large_batch_is_unpacked_without_recursion():
    model = line(source(times=[0], batch=5000), batch(size=5000), unbatch())
    expect(model, {"Exit.count": 5000})


def test_wait_to_fill_a_batch_from_poisson_arrivals():
    model = line(source(interarrival="exponential(2)"), batch(size=5), length=2000, replications=5)
    agrees(model, {"Batch.wait.mean": 2 * (5 - 1) / 2, "Batch.queue.mean": (5 - 1) / 2})


def test_picture_shows_how_full_it_is():
    run = build(line(source(times=[1, 2]), batch(size=3)))
    run.complete(5)
    picture = run.by_name["Batch"].picture(1)
    assert (picture.caption, picture.waiting, picture.wanted) == ("2 of 3", 2, 3)
    assert len(picture.queue) == 1


def test_mistakes():
    assert "Batch, size: is 0" in errors(line(source(times=[1]), batch(size=0)))
    looped = line(source(times=[1]), batch(size=1, to="Batch"), length=5)
    assert "more than 30 deep" in failure(looped).message


def holding_carts(carts, *tables):
    take = seize(take={"Carts": 1})
    model = line(source(times=[0, 1]), take, *(table or take for table in tables))
    return model.with_value(("blocks", "Carts"), resource(capacity=carts))


def test_batch_that_needs_what_its_members_hold_is_a_deadlock():
    assert failure(holding_carts(2, batch(size=2), None)).message.startswith("deadlock at time 1")


def test_batch_that_cannot_fill_for_want_of_a_resource_gives_a_warning():
    assert "the next for Batch waits at Seize for 1 of Carts" in str(
        qw.run(holding_carts(1, batch(size=2))).warnings
    )
