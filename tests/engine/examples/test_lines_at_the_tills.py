"""One shared line against a line per till."""

import heapq

import pytest

import queuewright as qw
from queuewright.control.controller import Controller
from queuewright_resources import __path__ as resources


def example(name):
    return qw.load(f"{next(iter(resources))}/examples/{name}.qwm")


def customers(name, replication=0):
    """The arrival time and work of everyone who came, and the finished run."""
    run, seen = Controller(example(name), replication), []
    while not run.finished:
        run.step()
        if view := run.entity(len(seen) + 1):
            seen.append((view.born, view.attributes["work"]))
    return seen, run


@pytest.mark.parametrize("replication", [0, 3])
def test_the_very_same_customers_come_to_both(replication):
    shared, run = customers("one-line", replication)
    assert len(shared) == run.read("Door.count") > 400
    assert shared == customers("line-per-till", replication)[0]


def waits_in_one_line(arrivals):
    free = [0.0] * 3
    for time, work in arrivals:
        start = max(time, heapq.heappop(free))
        heapq.heappush(free, start + work)
        yield start - time, start + work


def waits_in_the_shortest_line(arrivals):
    ends = [[], [], []]
    for time, work in arrivals:
        line = min(ends, key=lambda line: sum(end > time for end in line))
        start = max([time, *line])
        line.append(start + work)
        yield start - time, start + work


@pytest.mark.parametrize(
    ("name", "by_hand"),
    [("one-line", waits_in_one_line), ("line-per-till", waits_in_the_shortest_line)],
)
def test_waits_are_those_worked_out_from_the_customers(name, by_hand):
    arrivals, run = customers(name)
    waits = [wait for wait, end in by_hand(arrivals) if end <= 480]
    assert run.read("Waited.value", "mean") == pytest.approx(sum(waits) / len(waits))
    assert run.read("Waited.value", "max") == pytest.approx(max(waits))


def test_the_shared_line_waits_as_erlang_c_says_and_separate_lines_longer():
    shared, separate = (
        qw.run(example(name), length=3200, warmup=200, replications=6, workers=1)[
            "Waited.value.mean"
        ]
        for name in ("one-line", "line-per-till")
    )
    assert shared.estimate == pytest.approx(2.589, abs=shared.half_width)
    assert all(one < other < 9.6 for one, other in zip(shared.values, separate.values, strict=True))
