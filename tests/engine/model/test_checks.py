import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import queuewright as qw
from queuewright.blocks.registry import DECLARATIONS
from queuewright.model.checks import check
from support.models import EXAMPLES, delay, errors, line, network, source, station

GOOD = line(source(interarrival=2), station(service=1), length=10)


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        (
            "blocks.Station.sevrers",
            2,
            "Station, sevrers: there is no such key. Did you mean servers?",
        ),
        (
            "blocks.Station.to",
            "Exitt",
            "Station, to: there is no block named Exitt. Did you mean Exit?",
        ),
        ("blocks.Station.to", None, "Station, to: there is no link"),
        ("blocks.Station.to", "Source", "Source takes no entities"),
        ("blocks.Station.type", "staton", "Did you mean station?"),
        ("blocks.Station.service", "triangular(1, 9, 5)", "Station, service: triangular(1, 9, 5)"),
        ("blocks.Station.service", -1, "cannot be negative"),
        ("blocks.Station.service", True, "must be a duration"),
        ("blocks.Station.service", "entity.size", "size"),
        ("run.length", None, "Source never stops"),
        ("run.warmup", 10, "run, warmup: must be shorter"),
        ("run.lenght", 10, "Did you mean length?"),
        ("time_unit", "minutes", "Did you mean minute?"),
        ("parameters.Station", 1, "already in use"),
        ("parameters.now", 1, "already means something"),
        ("outputs.x", "Station.wiat.mean", "wait"),
    ],
)
def test_a_mistake_is_named_with_its_place(path, value, words):
    assert words in errors(GOOD.with_value(tuple(path.split(".")), value))


def test_all_mistakes_are_found_at_once():
    model = line(source(interarrival="x"), station(service="y", servers="z"), length=1)
    assert [problem.key for problem in check(model)] == ["interarrival", "servers", "service"]


def test_a_closed_loop_needs_a_length():
    model = network({"Door": source(times=[0], to="Lap"), "Lap": delay(duration=1, to="Lap")})
    assert "go round Door, Lap for ever" in errors(model)


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.qwm")), ids=lambda path: path.stem)
def test_examples_have_no_problems(path):
    assert check(qw.load(path)) == []


names = st.sampled_from(sorted({key.name for found in DECLARATIONS.values() for key in found.keys}))
words = st.sampled_from(["Station", "Exit", "exponential(1)", "sS", "", "[1]", "'a'"])
junk = st.recursive(
    st.integers(-2, 3) | st.floats() | st.booleans() | st.dates() | words | st.text(max_size=4),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(names | st.just("block"), inner, max_size=2)
    ),
    max_leaves=5,
)


@settings(max_examples=300)
@given(st.sampled_from(sorted(DECLARATIONS)), st.data())
def test_any_value_of_any_key_gives_problems_and_never_a_crash(type, data):
    declaration = DECLARATIONS[type]
    table = {key.name: key.initial for key in declaration.keys if key.initial is not None}
    table |= {"type": type} | ({"to": "Exit"} if "to" in declaration.by_name else {})
    table |= data.draw(
        st.dictionaries(st.sampled_from(list(declaration.by_name)), junk, max_size=2)
    )
    model = GOOD.with_value(("blocks", "Station"), table)
    assert all(problem.message for problem in check(model))


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.qwm")), ids=lambda path: path.stem)
def test_a_misspelt_type_of_any_block_is_a_problem_and_not_a_crash(path):
    model = qw.load(path)
    for name in model.blocks:
        assert f"{name}, type:" in errors(model.with_value(("blocks", name, "type"), "oops"))
