"""The 95% intervals of each method cover the exact value of an M/M/1 queue about that often."""

import numpy as np
import pytest
from scipy.stats import binom

from queuewright.runtime import run
from support.sure import WAIT, Found, mm1

pytestmark = pytest.mark.skipif(run.__file__.endswith(".py"), reason="needs the compiled engine")

SEEDS = range(1, 101)
EXACT = 0.5  # the mean wait at a load of 0.5


def assert_covers(rows, exact):
    """Within the range that holds 99.8% of counts if the claim is true."""
    covered = sum(row["Low"] is not None and row["Low"] <= exact <= row["High"] for row in rows)
    low, high = binom.interval(0.998, len(rows), 0.95)
    assert low <= covered <= high


@pytest.mark.parametrize("keys", [{}, {"antithetic": True}, {"relative_precision": 0.08}], ids=str)
def test_replications(keys):
    models = (mm1(length=520, warmup=20, seed=seed) for seed in SEEDS)
    found = [Found(model, "replications", statistics=[WAIT], **keys) for model in models]
    assert_covers([one.row("Estimates") for one in found], EXACT)


def test_proportions():
    # In the steady state there are n or fewer in the system with chance 1 - load^(n + 1).
    keys = {"statistics": ["Station.contents.last"], "constraints": ["Station.contents.last <= 1"]}
    found = [
        Found(mm1(length=40, seed=s), "replications", replications=40, **keys) for s in SEEDS[:50]
    ]
    assert_covers([one.row("Proportions") for one in found], 0.75)


def test_quantiles():
    # The time in the system of the 40th customer is exponential, with mean 1.
    rows = []
    for seed in SEEDS[:50]:
        model = mm1(seed=seed).with_value(("blocks", "Source", "limit"), 40)
        model = model.with_value(("variables", "stay"), 0)
        last = {"type": "assign", "set": ["stay = entity.age"], "to": "Exit"}
        model = model.with_value(("blocks", "Note"), last)
        model = model.with_value(("blocks", "Station", "to"), "Note")
        keys = {"statistics": ["stay.last"], "quantile": 0.8, "replications": 60}
        rows.append(Found(model, "replications", **keys).row("Quantiles"))
    assert_covers(rows, np.log(5))


def test_batch_means():
    models = (mm1(length=15_000, warmup=50, seed=seed) for seed in SEEDS)
    assert_covers([Found(m, "batch_means", statistic=WAIT).row("Estimates") for m in models], EXACT)


def test_replications_after_the_suggested_warmup():
    """The queue starts with 30 waiting, which would more than double the mean wait."""
    backlog = {"type": "source", "times": [0], "batch": 30, "to": "Station"}
    rows = []
    for seed in SEEDS[:40]:
        model = mm1(length=500, seed=seed).with_value(("blocks", "Backlog"), backlog)
        for action in Found(model, "warmup", statistic=WAIT, replications=10).actions[:1]:
            model = model.with_value(("run", "warmup"), action.values["warmup"])
        rows.append(Found(model, "replications", statistics=[WAIT]).row("Estimates"))
    assert_covers(rows, EXACT)


def waits(random, days, customers):
    """By Lindley's recursion, which owes nothing to the engine."""
    steps = random.exponential(0.5, (days, customers + 20))
    walk = np.cumsum(steps - random.exponential(1, steps.shape), axis=1)
    return (walk - np.minimum.accumulate(np.minimum(walk, 0), axis=1))[:, 20:]


@pytest.mark.parametrize("each_row", ["run", "entity"])
def test_validation(tmp_path, each_row):
    random, rows = np.random.default_rng(1), []
    for seed in SEEDS[:40]:
        values = waits(random, 15, 300).mean(1) if each_row == "run" else waits(random, 1, 1000)[0]
        path = tmp_path / f"{seed}.csv"
        path.write_text("wait\n" + "".join(f"{value:.4f}\n" for value in values))
        keys = {"statistic": WAIT, "observed": {"file": str(path)}, "replications": 20}
        found = Found(mm1(length=320, warmup=20, seed=seed), "validation", **keys)
        rows.append(found.row("Comparison", 2))
    assert_covers(rows, 0)
