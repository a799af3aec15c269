from support.models import (
    assign,
    branch,
    delay,
    expect,
    failure,
    line,
    network,
    sink,
    source,
    station,
)


def loop(inner, **run):
    blocks = {
        "Door": source(times=[1], to="Inner"),
        "Inner": inner | {"to": "Again"},
        "Again": branch(to=[{"block": "Inner", "when": "now > 0"}, {"block": "Exit"}]),
        "Exit": sink(),
    }
    return network(blocks, **run)


def test_arrivals_that_freeze_the_clock():
    problem = failure(line(source(interarrival="abs(sin(now))"), length=10))
    assert (problem.block, problem.key) == ("Source", "interarrival")


def test_a_loop_that_nothing_holds():
    problem = failure(loop(assign(), length=10))
    assert {problem.block, *problem.others} == {"Inner", "Again"}
    assert "no time passes" in problem.message


def test_a_loop_of_zero_delays():
    problem = failure(loop(delay(duration=0), length=10))
    assert {problem.block, *problem.others} == {"Inner", "Again"}
    assert "stuck at 1" in problem.message


def test_a_long_loop_that_ends_is_allowed():
    blocks = {
        "Door": source(times=[0], to="Add"),
        "Add": assign(set=["n += 1"], to="Again"),
        "Again": branch(to=[{"block": "Add", "when": "n < 20000"}, {"block": "Exit"}]),
        "Exit": sink(),
    }
    expect(network(blocks, variables={"n": 0}), {"n.last": 20_000})


def test_failing_arithmetic_names_its_place():
    problem = failure(line(source(times=[1, 3]), station(service="1 / (3 - now)")))
    assert (problem.block, problem.key) == ("Station", "service")


def test_exploding_arithmetic_names_its_place():
    model = line(source(interarrival=1), assign(set=["x = x * x"]), variables={"x": 2}, length=99)
    assert (failure(model).block, failure(model).key) == ("Assign", "set[1]")


def test_an_enormous_group_is_refused_at_once():
    problem = failure(line(source(times=[0], batch=1e12)))
    assert (problem.block, problem.key) == ("Source", "batch")
