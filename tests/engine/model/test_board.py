import pytest

from queuewright.model.board import Scale
from queuewright.model.checks import check
from queuewright.model.renaming import rename
from support.models import line, source, station

SLIDER = {"type": "slider", "parameter": "gap", "low": 1, "high": 2}
PATH = {"type": "chart", "kind": "path", "x": "gap", "y": "Station.queue", "where": "Station"}


def boarded(**board):
    model = line(source(interarrival="gap"), station(service=1), parameters={"gap": 2}, length=9)
    return model.with_value(("board",), board)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (3, "must be a table"),
        ({"type": "txet"}, "Did you mean text?"),
        ({"type": "text", "text": "a", "sise": [90, 90]}, "Did you mean size?"),
        ({"type": "text", "text": "a", "at": [float("nan"), 0]}, "[x, y]"),
        ({"type": "number", "value": "Station.queu"}, "Did you mean Station.queue?"),
        ({"type": "number", "value": "uniform(0, 1)"}, "cannot draw"),
        ({"type": "chart", "kind": "estimate", "y": "Station.queue"}, "no tally named"),
        (PATH | {"where": "Staton"}, "Did you mean Station?"),
        (PATH | {"x": "entity.z"}, "entity.z is never set"),
        (SLIDER | {"parameter": "gaps"}, "Did you mean gap?"),
        (SLIDER | {"high": 1}, "more than the lowest"),
    ],
)
def test_a_mistake_is_one_warning(table, words):
    (problem,) = check(boarded(A=table))
    assert words in problem.message and not problem.is_error


def test_references_follow_renames_and_words_do_not():
    model = boarded(A=SLIDER | {"label": "gap"}, B=PATH)
    model = rename(rename(model, "blocks", "Station", "Big till"), "parameters", "gap", "pause")
    assert model.section("board") == {
        "A": SLIDER | {"parameter": "pause", "label": "gap"},
        "B": PATH | {"x": "pause", "y": "Big_till.queue", "where": "Big till"},
    }
    assert check(model) == []


def test_a_slider_gives_round_values():
    assert [Scale(0, 1, 0.1).value_at(share) for share in (-1, 0.31, 2)] == [0, 0.3, 1]
