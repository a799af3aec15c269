import pytest

from queuewright.control.controller import Controller
from queuewright.theory.agreement import Verdict, compare
from queuewright.theory.health import Grade, diagnose
from queuewright.theory.solution import Solution, Value
from support.models import assign, block, branch, line, network, sink, source, station


def finished(model, replication=0):
    controller = Controller(model, replication)
    controller.advance()
    return controller


def found(controller, topic, solution=None):
    return [one for one in diagnose(controller, solution or Solution()) if one.topic == topic]


def queue(load, **run):
    return line(
        source(interarrival="exponential(1)"), station(service=f"exponential({load})"), **run
    )


def mm1(load):
    return {
        "Station.utilization": load,
        "Station.queue.mean": load**2 / (1 - load),
        "Station.wait.mean": load**2 / (1 - load),
        "Station.time.mean": load / (1 - load),
    }


@pytest.mark.parametrize("load", [0.5, 0.9, 0.98])
def test_a_correct_model_is_not_flagged(load):
    for replication in range(12):
        compared = compare(finished(queue(load, length=1500), replication), mm1(load))
        assert len(compared) == 4
        assert Verdict.DISAGREES not in {one.verdict for one in compared}


@pytest.mark.parametrize("factor", [0.6, 1.6])
def test_a_wrong_value_is_flagged_and_the_run_does_not_move(factor):
    controller = finished(queue(0.5, length=20_000, warmup=3000))
    before = controller.moment, controller.statistics()
    values = mm1(0.5) | {"Station.wait.mean": 0.5 * factor}
    solution = Solution({name: Value(value, True, "M/M/1") for name, value in values.items()})
    wrong, rest = found(controller, "Theory", solution)
    assert (wrong.grade, wrong.blocks) == (Grade.WARNING, ("Station",))
    assert wrong.text.startswith("Station.wait.mean is")
    assert rest.text.startswith("3 of 4")
    assert (controller.moment, controller.statistics()) == before


def test_a_short_run_is_not_judged():
    compared = compare(finished(queue(0.5, length=50)), mm1(0.9))
    assert {one.verdict for one in compared} == {Verdict.TOO_SHORT}


def test_an_overloaded_station_is_the_bottleneck_and_falls_behind():
    model = line(source(interarrival=1), station(service=0.5), station(service=2), length=100)
    controller = finished(model)
    assert found(controller, "Bottleneck")[0].blocks == ("Station2",)
    # It gets one at 1.5, 2.5, ..., 99.5, and finishes one at 3.5, 5.5, ..., 99.5.
    assert "99 came and 49 left" in found(controller, "Flow balance")[0].text
    assert "still inside" in found(controller, "Little’s law")[0].text
    assert found(controller, "Stuck")[0].grade is Grade.FINE


def test_littles_law_is_exact_once_everyone_has_left():
    model = line(source(times=[1, 2, 3, 4]), station(service=2), length=10)
    (finding,) = found(finished(model), "Little’s law")
    assert "holds 1.4 on average, and 0.4 per minute × 3.5 minutes is 1.4" in finding.text


def test_blocks_behind_a_condition_that_never_holds_are_named():
    blocks = {
        "Door": source(interarrival=1, to="Mark"),
        "Mark": assign(set=["entity.a = 1"], to="Ask"),
        "Ask": branch(to=[{"block": "Note", "when": "entity.a > 1"}, {"block": "Exit"}]),
        "Note": assign(set=["entity.a = 2"], to="Side desk"),
        "Side desk": station(service=1, to="Exit"),
        "Exit": sink(),
    }
    (finding,) = found(finished(network(blocks, length=10)), "Reach")
    assert (finding.grade, finding.blocks) == (Grade.WARNING, ("Note", "Side desk"))


def test_the_first_entity_behind_a_shut_gate_is_stuck():
    model = line(source(interarrival=1), block("gate")(open="now < 2.5"), length=50)
    (finding,) = found(finished(model), "Stuck")
    assert (finding.blocks, finding.entity) == (("Gate",), 3)
    assert finding.text.startswith("48 entities at Gate can never move again")


def test_being_stuck_comes_first_and_the_links_are_not_blamed():
    model = line(source(interarrival=1), block("gate")(open="now < 0"), length=50)
    findings = diagnose(finished(model), Solution())
    assert findings[0].topic == "Stuck"
    (reach,) = (one.text for one in findings if one.topic == "Reach")
    assert reach.endswith("They may be stuck on the way.")


def test_a_long_wait_that_may_yet_end_is_pointed_out_too():
    gate = block("gate")(open="now < 2.5 or now > 999")
    (finding,) = found(finished(line(source(interarrival=1), gate, length=50)), "Stuck")
    assert finding.text.startswith("#3 has been in Gate for 47 minutes. Gate is shut until")


def test_a_long_service_is_not_being_stuck():
    model = line(source(times=[0]), station(service=1000), length=50)
    assert found(finished(model), "Stuck")[0].grade is Grade.FINE


def test_an_entity_that_goes_round_for_ever_is_named():
    blocks = {
        "Door": source(interarrival=1, first=0, set=["entity.again = now == 2"], to="Work"),
        "Work": block("delay")(duration=0.5, to="Check"),
        "Check": branch(to=[{"block": "Work", "when": "entity.again"}, {"block": "Exit"}]),
        "Exit": sink(),
    }
    (finding,) = found(finished(network(blocks, length=50)), "Stuck")
    assert finding.entity == 3
    assert "for 48 minutes, and those that left took 0.5 minutes at most" in finding.text
