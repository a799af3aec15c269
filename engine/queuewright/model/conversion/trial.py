"""A short run of a model before and after its conversion, which should give the same results."""

import math
from collections.abc import Iterator

from queuewright.errors import ModelError, Problem, RunError
from queuewright.model.building import build
from queuewright.model.conversion.numbers import UnitChange
from queuewright.model.conversion.powers import Powers
from queuewright.model.model import Model
from queuewright.model.statistics import read_statistics

_EVENTS = 3000
_TOLERANCE = 1e-4  # the steps of continuous levels fall elsewhere
_FROM_BUCKETS = (".p50", ".p90", ".p95", ".p99")  # whose edges do not follow the unit


def differences(old: Model, new: Model, change: UnitChange, powers: Powers) -> Iterator[Problem]:
    """A note if they differ. There is none if the old model does not run."""
    try:
        before = build(old)
        before.advance(math.inf, _EVENTS)
        if not before.finished:
            before.advance(before.clock.now, 100 * _EVENTS)
            before.coast((before.clock.now + min(before.next_time(), before.length)) / 2)
    except (ModelError, RunError):
        return
    try:
        after = build(new)
        end = math.inf if before.finished else before.clock.now * float(change.factor(1))
        after.advance(end, 10 * (before.events + _EVENTS))
    except (ModelError, RunError) as error:
        yield Problem(f"It no longer runs: {error}", section="", is_error=False)
        return
    found = read_statistics(after)
    for name, value in read_statistics(before).items():
        back = (found.get(name) or 0.0) / float(change.factor(powers.power(name) or 0))
        is_same = math.isclose(back, value or 0.0, rel_tol=_TOLERANCE, abs_tol=1e-6)
        if not is_same and not name.endswith(_FROM_BUCKETS):
            message = (
                f"A short run now gives another {name}. Events that coincide may come in another "
                "order, since times are rounded differently. Compare the results."
            )
            yield Problem(message, section="", is_error=False)
            return
