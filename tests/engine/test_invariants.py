"""What must hold in every model, tried on random ones.

QUEUEWRIGHT_RANDOM_MODELS=5000 makes a longer search.
"""

import os
import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import queuewright as qw
from queuewright.blocks.registry import DECLARATIONS
from queuewright.model.building import Replicator, build
from queuewright.model.statistics import read_statistics
from queuewright.model.writing import dumps, save
from support.audit import Audit
from support.engines import installed_results, interpreted_results
from support.random_models import models, random_model

COUNT = int(os.environ.get("QUEUEWRIGHT_RANDOM_MODELS", "100"))
LONG_AFTER = 3000  # every random model has had its last arrival, and has served all it can
IS_COMPILED = qw.engine_kind() == "compiled"


def deadlock_in(action):
    """The deadlock that stops `action`, if any, or the asking for staff that it holds itself."""
    try:
        action()
    except qw.RunError as error:
        if not error.problem.message.startswith(("deadlock", "asks for")):
            raise
        return error.problem
    return None


def outcome(simulation):
    return deadlock_in(simulation.run_until), simulation.statistics()


def test_every_block_key_and_choice_is_generated():
    made = set()
    for table in (t for seed in range(500) for t in random_model(seed).blocks.values()):
        for key, value in table.items():
            made |= {(table["type"], key), (table["type"], key, str(value))}
            for part in value if isinstance(value, list) else [value]:
                for name, inner in part.items() if isinstance(part, dict) else ():
                    made |= {(table["type"], key, name), (table["type"], key, name, str(inner))}
    declared = set()
    for type, declaration in DECLARATIONS.items():
        for key in declaration.keys:
            declared |= {(type, key.name), *((type, key.name, choice) for choice in key.choices)}
            for part in key.parts if key.kind.name in ("EXITS", "TABLE") else ():
                if part.name != "block":
                    declared.add((type, key.name, part.name))
                    declared |= {(type, key.name, part.name, choice) for choice in part.choices}
    assert declared - made == set()


@settings(max_examples=COUNT)
@given(models())
def test_nothing_is_lost_overfilled_or_idle_in_vain_after_any_event(model):
    audit = Audit(model)
    if deadlock_in(audit.finish) is None and audit.counts_all and not audit.present:
        audit.check_littles_law()


@settings(max_examples=COUNT // 3)
@given(models(), st.integers(0, 150))
def test_saving_and_pickling_change_no_number(model, steps):
    straight = outcome(qw.Simulation(model))
    simulation = qw.Simulation(qw.loads(dumps(model)))
    for _ in range(steps):
        deadlock_in(simulation.step)
    assert outcome(pickle.loads(pickle.dumps(simulation))) == straight


@settings(max_examples=COUNT // 3)
@given(models(), st.integers(0, 300))
def test_a_run_that_was_put_back_equals_a_new_one(model, events):
    replicator = Replicator(model)
    deadlock_in(lambda: replicator.start(0).advance(LONG_AFTER, events))
    used, new = (
        (deadlock_in(lambda run=run: run.complete(LONG_AFTER)), read_statistics(run))
        for run in (replicator.start(1), build(model, 1))
    )
    assert used == new


@pytest.mark.skipif(not IS_COMPILED, reason="the installed engine is not compiled")
def test_compiling_changes_no_number(tmp_path):
    paths = []
    for seed in range(COUNT // 2):
        model = random_model(seed)
        if outcome(qw.Simulation(model))[0] is None:
            paths.append(tmp_path / f"{seed}.qwm")
            save(model, paths[-1])
    compiled, interpreted = installed_results(paths), interpreted_results(paths)
    assert [path for path in compiled if compiled[path] != interpreted[path]] == []
