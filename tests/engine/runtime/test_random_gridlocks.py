"""The account of who waits for whom, against what random models go on to do.

QUEUEWRIGHT_RANDOM_MODELS=5000 makes a longer search.
"""

import os

import queuewright as qw
from queuewright.model.building import build
from queuewright.runtime.gridlock import find_gridlocks
from queuewright.runtime.needs import Outlook
from queuewright.runtime.observer import Observer
from support.random_models import random_model, stranding_model

COUNT = int(os.environ.get("QUEUEWRIGHT_RANDOM_MODELS", "100"))
LATE, END = 400, 800


class Movements(Observer):
    """The number of the last event in which each entity, or with 0 any stock, made progress."""

    def __init__(self, run):
        self.run, self.latest = run, {}

    def moved(self, entity, origin, target):
        if entity.id > 0:
            self.latest[entity.id] = self.run.events

    def noted(self, block, entity, what, amount=0.0):
        if what in ("left", "batched", "admitted", "started", "finished", "joined", "delivered"):
            self.latest[entity.id if entity else 0] = self.run.events


def unstoppable(model):
    run = build(model.with_value(("run", "length"), END))
    run.stops_at_deadlock = False
    run.observer = Movements(run)
    return run


def inside(run):
    return [entity for block in run.blocks for entity, _ in block.residents()]


def check_the_account(seed):
    """Says whether the model came to a standstill."""
    try:
        return _check_the_account(seed)
    except qw.QueuewrightError as error:
        assert "asks for" in str(error), seed  # staff that it holds itself, or that never overlap
        return False


def _check_the_account(seed):
    run, called_stuck = unstoppable(stranding_model(seed)), {}
    while run.clock.now < 40 and not run.advance(LATE, 7):  # also in the midst of an instant
        outlook = Outlook(run)
        for entity in inside(run):
            if not outlook.moves(entity):
                called_stuck.setdefault(entity.id, run.events)
    run.complete(LATE)
    events, waiting = run.events, {entity.id for entity in inside(run)}
    told = {id for gridlock in find_gridlocks(run) for id in gridlock.entities}
    run.complete(END)
    latest = run.observer.latest
    for id, then in (dict.fromkeys(told, events) | called_stuck).items():
        assert latest.get(id, -1) < then, f"in model {seed}, #{id} was called stuck, and moved"
    is_still = bool(waiting) and max(latest.values()) < events
    # Units that fail by turns, like clockwork, are a known limit: each repair is real progress.
    if is_still and not any(
        "paused" in doing for b in run.blocks for e, doing in b.residents() if e.id not in told
    ):
        assert told == waiting, f"in model {seed}, some are stuck in silence"
        assert any("can never move again" in one.message for one in run.warnings())
    return is_still


def test_a_standstill_is_always_told_and_nobody_who_is_called_stuck_ever_moves():
    assert sum(map(check_the_account, range(3 * COUNT))) >= COUNT // 2


def check_deadlock_is_real(seed):
    """With the stop switched off, somebody stays for good in each block of the ring."""
    model = random_model(seed).with_value(("run", "length"), END)
    stopped = build(model)
    try:
        stopped.complete(LATE)
    except qw.RunError as error:
        problem = error.problem
    else:
        return False
    if problem.message.startswith("asks for"):  # staff that it holds itself
        return False
    assert problem.message.startswith("deadlock")
    run = unstoppable(model)
    run.complete(END)
    for name in (problem.block, *problem.others):
        stay = [
            run.observer.latest[e.id] <= stopped.events
            for e, _ in stopped.by_name[name].residents()
        ]
        assert any(stay) or model.blocks[name]["type"] in ("resource", "team"), (seed, problem)
    return True


def test_reported_deadlocks_are_real():
    assert sum(map(check_deadlock_is_real, range(2 * COUNT))) >= 5
