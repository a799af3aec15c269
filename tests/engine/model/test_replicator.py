"""A run that has been put back to its beginning is as good as a new one."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import queuewright as qw
from queuewright.experiments.trials import Runner, Trial
from queuewright.model.building import Replicator, build
from queuewright.model.statistics import read_statistics
from queuewright.runtime.reset import Reset
from support.models import EXAMPLES


def outcome(run):
    run.advance(math.inf, 3000)
    return run.events, read_statistics(run), run.warnings()


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.qwm")), ids=lambda path: path.stem)
def test_a_replication_owes_nothing_to_the_one_before(path):
    model = qw.load(path)
    replicator = Replicator(model)
    outcome(replicator.start(0))
    assert outcome(replicator.start(4, True)) == outcome(build(model, 4, True))


def test_a_part_that_cannot_be_restored_is_refused():
    run = build(qw.load(EXAMPLES / "coffee-shop.qwm"))
    run.scope.overrides["table"] = np.zeros(3)
    with pytest.raises(TypeError, match="ndarray"):
        Reset(run)


def test_threads_may_share_a_runner():
    model = qw.load(EXAMPLES / "coffee-shop.qwm")
    chunks = [[Trial(10 * chunk + n) for n in range(1, 9)] for chunk in range(4)]
    with ThreadPoolExecutor(4) as threads:
        shared = [outcomes for outcomes, _ in threads.map(Runner(model), chunks)]
    assert shared == [Runner(model)(chunk)[0] for chunk in chunks]
