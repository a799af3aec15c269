from support.models import (
    agrees,
    branch,
    delay,
    errors,
    expect,
    line,
    network,
    sink,
    source,
    station,
)


def test_the_grocery_table():
    """Banks, Carson, Nelson and Nicol's twenty customers."""
    door = source(first=0, interarrival="trace([8,6,1,8,3,8,7,2,3,1,1,5,6,3,8,1,2,4,5])")
    till = station(service="trace([4,1,4,3,2,4,5,4,5,3,3,5,4,1,5,4,3,3,2,3])")
    expect(
        line(door, till),
        {
            "Station.wait.total": 56,
            "Station.waited": 13,
            "Station.utilization": 68 / 86,
            "Exit.time.total": 124,
            "model.clock": 86,
        },
    )


def test_arrival_at_the_instant_of_a_departure_is_not_refused():
    model = line(source(interarrival=1), station(service=1, queue_capacity=0), length=24)
    expect(model, {"Station.rejected": 0, "Station.served": 23, "Station.queue.max": 0})


def test_an_arrival_scheduled_before_the_service_began_is_not_refused_either():
    blocks = {
        "Late": source(times=[5], to="Till"),
        "Early": source(times=[0, 0], to="Till"),
        "Till": station(service=5, queue_capacity=1, to="Exit"),
        "Exit": sink(),
    }
    expect(network(blocks), {"Till.rejected": 0, "Till.wait.total": 10, "Till.wait.max": 5})


def test_those_who_find_no_room_are_counted_and_leave():
    model = line(source(times=[0], batch=5), station(servers=2, service=1, queue_capacity=1))
    expect(model, {"Station.arrived": 5, "Station.rejected": 2, "model.contents.last": 0})


def test_only_the_time_after_the_warm_up_counts():
    model = line(source(times=[0, 10]), station(service="trace([15, 1])"), length=20, warmup=10)
    expect(model, {"Station.utilization": 0.6, "Station.arrived": 1, "model.time": 10})


def test_three_servers_agree_with_erlang_c():
    desk = station(servers=3, service="exponential(1)")
    model = line(source(interarrival="exponential(0.5)"), desk, length=4000, replications=20)
    agrees(model, {"Station.wait.mean": 4 / 9, "Station.utilization": 2 / 3})


def test_uniform_service_agrees_with_pollaczek_khinchine():
    node = station(service="uniform(1, 2)")
    model = line(source(interarrival="exponential(2)"), node, length=10_000, replications=10)
    agrees(model, {"Station.wait.mean": 7 / 3, "Station.contents.mean": 23 / 12})


def test_rework_agrees_with_jackson():
    blocks = {
        "Door": source(interarrival="exponential(1)", to="Make"),
        "Make": station(service="exponential(0.5)", to="Pass"),
        "Pass": branch(to=[{"block": "Make", "probability": 0.2}, {"block": "Exit"}]),
        "Exit": sink(),
    }
    model = network(blocks, length=3000, replications=10)
    agrees(model, {"Exit.time.mean": 0.625 / 0.375, "Make.utilization": 0.625})


def test_machine_repair_agrees_with_the_finite_population_formula():
    blocks = {
        "Machines": source(times=[0], batch=10, to="Running"),
        "Running": delay(duration="exponential(20)", to="Repair"),
        "Repair": station(servers=2, service="exponential(5)", to="Running"),
    }
    agrees(
        network(blocks, length=8000, warmup=200, replications=10), {"Repair.contents.mean": 3.1659}
    )


def test_servers_are_a_whole_number_above_zero():
    for servers in (0, 1.5, -1, "uniform(1, 2)"):
        model = line(source(times=[0]), station(servers=servers, service=1))
        assert errors(model).startswith("Station, servers:")
