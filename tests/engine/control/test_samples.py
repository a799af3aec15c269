import math

import numpy as np
import pytest

from queuewright.control import samples
from queuewright.control.changes import SetParameter
from queuewright.control.controller import Controller
from queuewright.control.samples import Estimate, Pairs
from support.models import line, network, record, source


def counting(count=5, **rest):
    """Entity n comes at time n, and n is recorded."""
    arrivals = source(interarrival=1, limit=count, set=["entity.n = k * now"])
    return Controller(line(arrivals, record(value="entity.n"), parameters={"k": 1}, **rest))


def caught_up(sampler, events=3):
    while not sampler.update(events):
        pass
    return sampler


def test_points_follow_a_rewind_and_a_change():
    run = counting()
    pairs = Pairs(run.timeline, "now", "entity.n + k", "Record", "entity.n > 2")
    run.advance()
    expected = [[1, 2, 0], [2, 3, 0], [3, 4, 1], [4, 5, 1], [5, 6, 1]]
    assert caught_up(pairs).points().tolist() == expected
    run.seek(2.5)
    assert caught_up(pairs).points().tolist() == expected[:2]
    run.apply(SetParameter("k", "10"))
    run.advance()
    assert caught_up(pairs).points()[:, 1].tolist() == [2, 3, 40, 50, 60]


def test_a_path_begins_before_the_first_event_and_skips_what_has_no_value():
    run = counting(3)
    run.advance()
    assert caught_up(Pairs(run.timeline, "now", "2")).points()[:, 0].tolist() == [0, 1, 2, 3]
    means = caught_up(Pairs(run.timeline, "now", "Record.value.mean"))
    assert means.points()[:, 1].tolist() == [1, 1.5, 2]


def test_memory_is_bounded_by_even_thinning(monkeypatch):
    monkeypatch.setattr(samples, "MOST_SAMPLES", 20)
    run = counting(100)
    run.advance()
    pairs = caught_up(Pairs(run.timeline, "now", "0", "Record"))
    assert (pairs.stride, pairs.points()[:, 0].tolist()) == (8, list(range(1, 101, 8)))


def test_the_band_is_students_interval_and_restarts_after_the_warm_up():
    run = counting(7, warmup=2.5)
    run.advance()
    estimate = caught_up(Estimate(run.timeline, "Record.value"))
    assert estimate.band()[:, :2].tolist() == [[1, 3], [2, 3.5], [3, 4], [4, 4.5], [5, 5]]
    assert estimate.band()[-1, 2] == pytest.approx(2.776 * math.sqrt(2.5 / 5), rel=1e-3)
    run.seek(2)
    assert caught_up(estimate).band()[:, 1].tolist() == [1, 1.5]


def test_a_continuous_path_curves_between_events():
    blocks = {"Height": {"type": "level", "initial": 0, "rate": "10 - 2 * now"}}
    run = Controller(network(blocks, length=10))
    run.advance(7)
    times, heights, _ = caught_up(Pairs(run.timeline, "now", "Height.value")).points().T
    assert heights == pytest.approx(10 * times - times**2, abs=1e-5)
    assert (times[0], times[-1]) == (0, 7) and np.diff(times).max() < 0.5
