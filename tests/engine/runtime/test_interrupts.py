"""Compiled code hears Ctrl-C only when it calls `check_signals`, so no long job may go without."""

import math
import sys

import pytest

from queuewright.errors import RunError
from queuewright.kernel.signals import check_signals
from queuewright.model.building import build
from support.models import assign, branch, gate, line, network, sink, source

LOOP = {
    "Door": source(times=[0], to="Count"),
    "Count": assign(set=["n += 1"], to="Again"),
    "Again": branch(to=[{"block": "Count", "when": "n < 20000"}, {"block": "Exit"}]),
    "Exit": sink(),
}
IN_ONE_EVENT = {
    "draws": line(source(times=[0], set=["entity.x = total(50000, now)"])),
    "a list": line(source(times=[0], set=["entity.x = sum(v)"]), variables={"v": [1] * 9000}),
    "hops": network(LOOP, variables={"n": 0}),
}


def interrupt(run, most_events=10**9):
    """Press Ctrl-C at the start, to be heard at the first chance."""

    def hear(frame, event, _argument):
        if event == "call" and frame.f_code is check_signals.__code__:
            raise KeyboardInterrupt

    sys.setprofile(hear)
    try:
        with pytest.raises(KeyboardInterrupt):
            run.advance(math.inf, most_events)
    finally:
        sys.setprofile(None)


def test_between_events_it_is_heard_soon_and_the_run_can_go_on():
    run = build(line(source(interarrival=1, limit=1000)))
    interrupt(run)
    assert run.events < 200
    run.complete(math.inf)
    assert run.collectors()["Exit.count"].read("") == 1000


@pytest.mark.parametrize("name", IN_ONE_EVENT)
def test_a_long_event_is_cut_short_and_the_run_refuses_to_go_on(name):
    run = build(IN_ONE_EVENT[name])
    interrupt(run, 10)
    with pytest.raises(RunError, match="interrupted within an event"):
        run.complete(math.inf)


def test_it_is_heard_while_a_gate_asks_a_crowd():
    blocks = {
        "Door": source(times=[0], batch=5000, to="Gate"),
        "Gate": gate(open="entity.id < -n", to="Exit"),
        "Later": source(times=[2], set=["n += 1"], to="Exit"),
        "Exit": sink(),
    }
    run = build(network(blocks, variables={"n": 0}))
    run.complete(1)
    interrupt(run, 1)
    assert run.clock.now == 2
