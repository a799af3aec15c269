"""Changing a parameter in mid-run.

A twin of the run is built with the new value. That checks the value as the model's own checker
would, and shows each block what its fixed keys would have been.
"""

import pickle
import re
from typing import NoReturn

from queuewright.blocks.registry import DECLARATIONS
from queuewright.errors import ModelError, QueuewrightError
from queuewright.expressions.formula import Formula
from queuewright.expressions.place import Place
from queuewright.expressions.scope import Use
from queuewright.model.building import Builder
from queuewright.model.checks import require_sound
from queuewright.model.model import Model
from queuewright.model.overrides import overridden
from queuewright.runtime.run import Run


def set_parameter(run: Run, name: str, source: object) -> None:
    """Raises QueuewrightError before touching the run. `source` is as a model file has it."""
    scope = run.scope
    model = pickle.loads(scope.pickled_model) if scope.pickled_model else Model()
    overrides = scope.overrides | {name: source}
    twin = _twin(overridden(model, overrides), name)
    values = twin.scope.parameters
    changed = {each for each, value in values.items() if value != scope.parameters[each]}
    for key, old, new in (
        ("length", run.length, twin.length),
        ("warmup", run.warmup, twin.warmup),
        ("periods", run.periods and run.periods.cycle, twin.periods and twin.periods.cycle),
        ("seed", scope.seed, twin.scope.seed),
    ):
        if old != new:
            _refuse(name, f"it sets the run's {key}, which is fixed once a run has begun")
    uses = [use for use in scope.uses if changed.intersection(use.parameters)]
    # Keys that have had their effect don't stand in the way of a parameter that has other uses.
    live = [use for use in uses if not _is_starting(run, use.built.place)]
    if uses and not live:
        _refuse(name, "it only sets how the run starts")
    keys = _keys_to_retune(run, twin, live, name)

    scope.overrides = overrides
    scope.parameters.update(values)
    outputs = [use for use in scope.uses if use.built.place.section == "outputs"]
    for use in [use for use in uses if use.built.place.section != "outputs"] + outputs:
        scope.rebuild(use)
    _adopt_timetables(run, twin, keys)
    for block, key in keys:
        run.by_name[block].retune(key, twin.by_name[block])


def _adopt_timetables(run: Run, twin: Run, keys: list[tuple[str, str]]) -> None:
    """A key that has taken another timetable must follow the parameters in that one's rows."""
    run.scope.timetables = twin.scope.timetables
    known = {(use.built.place, repr(use.source)) for use in run.scope.uses}
    for use in twin.scope.uses:
        place = use.built.place
        if (place.block, place.key) in keys and (place, repr(use.source)) not in known:
            run.scope.formula(use.source, place, use.has_entity, use.is_fixed)


def _twin(model: Model, name: str) -> Run:
    try:
        require_sound(model)
    except ModelError as error:
        raise QueuewrightError(f"{name} cannot have that value. {error.problems[0]}") from None
    return Builder(model).run


def _keys_to_retune(run: Run, twin: Run, uses: list[Use], name: str) -> list[tuple[str, str]]:
    """Each block and key that the change reaches. Refuses if one of them cannot follow."""
    # The cells of a row share a place, so the text tells them apart.
    twins = {(use.built.place, repr(use.source)): use.built for use in twin.scope.uses}
    found: dict[tuple[str, str], None] = {}
    for use in uses:
        place = use.built.place
        block, key = place.block, _key(place)
        if use.is_fixed:
            # The rows of a timetable that has been swapped for another have no twins.
            old, new = use.built, twins.get((place, repr(use.source)))
            assert isinstance(old, Formula)
            if isinstance(new, Formula) and old.value(run.nobody) == new.value(run.nobody):
                continue
            if reason := run.by_name[block].objection(key, twin.by_name[block]):
                _refuse(name, f"it sets {block}'s {place.key}, {reason}")
        if block:
            found[block, key] = None
    return list(found)


def _key(place: Place) -> str:
    return re.split(r"[.\[]", place.key)[0]


def _is_starting(run: Run, place: Place) -> bool:
    if not place.block:
        return place.section == "variables"
    return DECLARATIONS[run.by_name[place.block].type].by_name[_key(place)].only_at_start


def _refuse(name: str, reason: str) -> NoReturn:
    raise QueuewrightError(f"{name} cannot be changed now: {reason}. Edit the model, and rerun.")
