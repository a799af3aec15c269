from support.models import agrees, branch, errors, expect, failure, network, sink, source


def fan(exits, **run):
    door = source(interarrival=1, limit=1000, to="Pick")
    return network({"Door": door, "Pick": branch(to=exits), "A": sink(), "B": sink()}, **run)


def test_the_first_condition_that_holds_wins():
    exits = [{"block": "A", "when": "entity.id <= 10"}, {"block": "B", "when": "entity.id > 5"}]
    expect(fan(exits), {"Pick.to.A": 10, "Pick.to.B": 990})


def test_the_rest_may_come_first():
    exits = [{"block": "A"}, {"block": "B", "probability": 0.3}]
    agrees(fan(exits, replications=10), {"A.count": 700, "B.count": 300})


def test_probabilities_must_add_up_to_one():
    exits = [{"block": "A", "probability": 0.5}, {"block": "B", "probability": 0.4}]
    assert errors(fan(exits)) == "Pick, to: the probabilities add up to 0.9, not 1."


def test_an_entity_that_no_exit_takes_stops_the_run():
    problem = failure(fan([{"block": "A", "when": "now < 3"}]))
    assert str(problem).startswith("Pick, to: no condition holds for entity 3 at time 3.")
