"""Random changes to random models. QUEUEWRIGHT_RANDOM_MODELS=5000 makes a longer search."""

import os
import pickle
import random
from collections import Counter
from contextlib import suppress

import pytest

import queuewright as qw
from queuewright.control.controller import Controller
from queuewright.errors import QueuewrightError
from support.random_changes import MeddlingAudit, random_change, with_parameters
from support.random_models import random_model

COUNT = int(os.environ.get("QUEUEWRIGHT_RANDOM_MODELS", "100"))
# A smaller resource may be too small for one who already holds some of it.
FAIR_ENDS = ("deadlock", "asks for")


def test_the_invariants_hold_after_every_change():
    made = Counter()
    for seed in range(COUNT):
        audit = MeddlingAudit(random_model(seed), seed)
        try:
            audit.finish()
        except qw.RunError as error:
            assert error.problem.message.startswith(FAIR_ENDS), seed
        except Exception as error:
            error.add_note(f"seed {seed}")
            raise
        made += audit.made
    assert len(made) == 6 and min(made.values()) >= COUNT // 10


def ending(controller):
    with suppress(qw.RunError):
        controller.advance()
    return controller.run.failure, controller.moment, controller.statistics()


@pytest.mark.parametrize("seed", range(COUNT // 4))
def test_rewinding_and_replaying_changes_gives_the_same_end(seed):
    chance, model = random.Random(seed), with_parameters(random_model(seed))
    untouched, controller = ending(Controller(model)), Controller(model)
    for _ in range(8):
        with suppress(QueuewrightError):
            controller.advance(controller.now + 3 * chance.random(), chance.randint(1, 12))
            change = random_change(chance, controller.run, model)
            controller.apply(pickle.loads(pickle.dumps(change)))
    end = ending(controller)
    for _ in range(2):
        controller.go_to_event(chance.randint(0, controller.frontier.events // 2))
        assert ending(controller) == end
    assert not any(placed.fault for placed in controller.timeline.changes)
    for placed in controller.timeline.changes[::-1]:
        with suppress(qw.RunError):
            controller.take_back(placed)
    assert ending(controller) == untouched
