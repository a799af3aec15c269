"""A new family takes one file: support/new_distribution.py, put into a copy of the engine."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import queuewright as qw
from support.engines import ROOT

USE = """
import numpy as np
import pytest
import queuewright as qw
from queuewright.expressions.catalogue import FUNCTIONS
from queuewright.expressions.tools import sample
from queuewright.model.checks import check
from queuewright.theory.solve import solve
from queuewright_studio.forms import distributions
from scipy import stats

def shop(service):
    door = {"type": "source", "interarrival": "exponential(5)", "to": "Till"}
    till = {"type": "station", "service": service, "to": "Exit"}
    blocks = {"Door": door, "Till": till, "Exit": {"type": "sink"}}
    return qw.build(run={"length": 50_000}, blocks=blocks)

twin = stats.rayleigh(scale=2)
for text in ("rayleigh(2)", "RAYL(2)"):
    assert np.sort(sample(text, {}, count=2)) == pytest.approx(twin.ppf([0.25, 0.75]))
assert "rayleigh(-1) needs its sigma to be above 0" in str(check(shop("rayleigh(-1)"))[0])

# Pollaczek and Khinchine's formula.
wait = twin.moment(2) / 5 / (2 * (1 - twin.mean() / 5))
assert solve(shop("rayleigh(2)")).statistics["Till.wait.mean"].value == pytest.approx(wait)
simulation = qw.Simulation(shop("rayleigh(2)"))
simulation.run_until()
assert simulation.statistics()["Till.wait.mean"] == pytest.approx(wait, rel=0.1)
simulation.seek(100)  # which unpickles the family

assert FUNCTIONS["rayleigh"].signature == "rayleigh(sigma)"
offered = distributions.offered()
assert offered[offered.index(("rayleigh", "Rayleigh")) + 1] == ("integer", "Integer")
assert distributions.starting_text("rayleigh", twin.mean()) == "rayleigh(2)"

best = qw.fit(twin.ppf((np.arange(200) + 0.5) / 200), bootstrap=0).fits[0]
assert (best.family, best.parameters) == ("rayleigh", pytest.approx({"sigma": 2}, rel=0.01))
"""


def test_one_file_gives_a_family_that_is_drawn_checked_solved_offered_and_fitted(tmp_path):
    engine = shutil.copytree(Path(qw.__file__).parent, tmp_path / "queuewright")
    file = engine / "distributions/families/rayleigh.py"
    shutil.copy(ROOT / "tests/support/new_distribution.py", file)
    process = subprocess.run(
        [sys.executable, "-P", "-c", USE],
        env=os.environ | {"PYTHONPATH": os.pathsep.join([str(tmp_path), *sys.path])},
        capture_output=True,
        text=True,
        check=False,
    )
    assert process.returncode == 0, process.stderr
