"""Theory for the panels, worked out once for each model."""

import math
from collections import deque
from dataclasses import replace

from queuewright.control.controller import Controller
from queuewright.model.model import Model
from queuewright.model.overrides import overridden
from queuewright.runtime.declaration import Measure
from queuewright.theory.solution import Solution, Value
from queuewright.theory.solve import solve

_recent: deque[tuple[Model, Solution]] = deque(maxlen=3)  # edited, running and retuned


def solution_of(model: Model) -> Solution:
    """The model must have no mistakes. Any thread may ask."""
    for known, solution in _recent.copy():
        if known is model or (known.path == model.path and known.behaves_like(model)):
            return solution
    solution = solve(model)
    _recent.append((model, solution))
    return solution


def expected(controller: Controller) -> dict[str, Value]:
    """What theory expects of the statistics at this moment. Totals are for the time so far."""
    run, model = controller.run, controller.model
    if run.scope.overrides:  # a slider has moved
        model = overridden(model, run.scope.overrides)
    known = solution_of(model).statistics
    counted = controller.now - run.warmup  # a threshold can end the run before any is
    share = counted / (run.length - run.warmup) if counted > 0 else 0.0
    found = {}
    for info in controller.quantities():
        for summary in info.summaries:
            name = f"{info.name}.{summary}" if summary else info.name
            if name not in known or (info.group == "Outputs" and not controller.finished):
                continue
            one = known[name]
            is_sum = info.statistic.measure in (Measure.COUNT, Measure.AMOUNT)
            is_sum = is_sum or summary in ("count", "total")
            if is_sum and run.scope.overrides:
                continue
            if is_sum and math.isfinite(run.length):
                one = replace(one, value=one.value * share)
            if controller.timeline.changes:
                how = "at the present parameters" if run.scope.overrides else "without your changes"
                one = replace(one, exact=False, method=f"{one.method}, {how}")
            found[name] = one
    return found
