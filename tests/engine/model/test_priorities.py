import pytest

from queuewright.experiments.storage import fingerprint
from queuewright.model.checks import check
from support.models import delay, errors, expect, network, release, resource, seize, sink, source
from support.models import station as plain_station


def triage(priorities, **blocks):
    """One of each type comes while the first is being served, in the order Minor, Mild, Grave."""
    doors = {
        f"{type}s": source(times=[time], entity_type=type, to="Line")
        for time, type in enumerate(("First", "Minor", "Mild", "Grave"))
    }
    types = {type: {"priority": priority} for type, priority in priorities.items()}
    return network(doors | blocks | {"Exit": sink()}).with_value(("types",), types or None)


def station(**keys):
    return {"Line": plain_station(service=10, to="Exit", **keys)}


def staff(**keys):
    return {
        "Nurse": resource(),
        "Line": seize(take={"Nurse": 1}, to="Care", **keys),
        "Care": delay(duration=10, to="Done"),
        "Done": release(to="Exit"),
    }


def waits(**by_type):
    return {f"Line.wait.by.{type}.mean": wait for type, wait in by_type.items()}


@pytest.mark.parametrize("blocks", [station(discipline="priority"), staff()])
def test_the_lowest_is_served_first_and_a_type_with_none_last(blocks):
    expect(triage({"Mild": 2, "Grave": 1}, **blocks), waits(Grave=7, Mild=18, Minor=29))


@pytest.mark.parametrize(
    "blocks", [station(), station(discipline="priority", priority="now"), staff(priority="now")]
)
def test_a_plain_line_and_a_blocks_own_priority_ignore_the_types(blocks):
    expect(triage({"Mild": 2, "Grave": 1}, **blocks), waits(Minor=9, Mild=18, Grave=27))


@pytest.mark.parametrize(
    "blocks", [station(discipline="priority", preempt="resume"), staff(preempt="resume")]
)
def test_a_type_can_preempt(blocks):
    model = triage({"Grave": -1.5}, **blocks)
    assert check(model) == []
    expect(model, waits(Grave=0))


def test_there_may_be_hundreds_of_types():
    priorities = {f"Kind {number}": number for number in range(300)} | {"Mild": 400, "Grave": 399}
    expect(triage(priorities, **station(discipline="priority")), waits(Grave=7, Mild=18))


def test_a_priority_line_says_when_nobody_has_a_priority():
    (problem,) = check(triage({}, **station(discipline="priority")))
    assert (problem.key, problem.is_error) == ("priority", False)
    assert "Give the types priorities" in problem.message


@pytest.mark.parametrize("priority", ["high", True, float("nan"), [1]])
def test_a_types_priority_is_a_plain_number(priority):
    assert "Grave.priority: must be a plain number" in errors(
        triage({"Grave": priority}, **staff())
    )


def test_changing_a_priority_outdates_runs_and_results_and_changing_a_colour_does_not():
    model = triage({"Grave": 1}, **staff()).with_value(("experiments", "A"), {"type": "warmup"})
    for key, value, is_same in (("priority", 2, False), ("color", "red", True)):
        changed = model.with_value(("types", "Grave", key), value)
        assert changed.behaves_like(model) == is_same
        assert (fingerprint(changed, "A") == fingerprint(model, "A")) == is_same
