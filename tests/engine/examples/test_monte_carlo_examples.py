"""The Monte Carlo examples, against the values that they estimate."""

import math
import tomllib

import numpy as np
import pytest
from scipy.sparse import csc_array
from scipy.sparse.linalg import spsolve

import queuewright as qw
from support.models import EXAMPLES, agrees, expect

E = math.e
_VARIANCE = (E**2 - 1) / 2 - (E - 1) ** 2  # of exp(U)
_COVARIANCE = E - (E - 1) ** 2  # of exp(U) and exp(1 - U)

EXACT = {
    "quarter-circle": {"Pi.value.mean": math.pi},
    "antithetic-integral": {
        "Plain.value.mean": E - 1,
        "Antithetic.value.mean": E - 1,
        "Plain.value.sd": math.sqrt(_VARIANCE / 2),
        "Antithetic.value.sd": math.sqrt((_VARIANCE + _COVARIANCE) / 2),
    },
    "coin": {"Heads.value.mean": 0.5},
    "die": {"Face.value.mean": 3.5, "Face.value.sd": math.sqrt(35 / 12), "Rejected.count": 400},
    "traffic-light": {"Green.count": 400, "Yellow.count": 100, "Stops.value.mean": 0.6},
    "bread-demand": {"Demand.value.mean": 111, "Demand.value.sd": 7},
    "insurance-calls": {"Sale.value.mean": 0.25, "Policy.value.mean": 40_000 / 3},
}


def tables(name):
    return tomllib.loads((EXAMPLES / f"{name}.qwm").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", EXACT)
def test_the_estimate_agrees_with_the_exact_value(name):
    agrees(qw.Model(tables(name)), EXACT[name])


def test_the_flea_falls_off_when_its_absorbing_chain_says():
    neighbours = np.eye(21, k=1) + np.eye(21, k=-1)
    jump = (np.kron(neighbours, np.eye(21)) + np.kron(np.eye(21), neighbours)) / 4
    mean = spsolve(csc_array(np.eye(21**2) - jump), np.ones(21**2))[21**2 // 2]
    assert mean == pytest.approx(142.4, abs=0.05)
    agrees(qw.Model(tables("drunken-flea")), {"Jumps.value.mean": mean, "Fallen.count": 100})


@pytest.mark.parametrize(
    ("name", "wanted"),
    [
        ("coin", {"Heads.value.total": 2, "lead.last": -1}),
        ("die", {"Face.value.total": 6 + 3 + 5, "Rejected.count": 2}),
        ("traffic-light", {"Green.count": 2, "Yellow.count": 0, "Red.count": 3}),
    ],
)
def test_the_published_digits_give_the_published_outcomes(name, wanted):
    data = tables(name)
    data["parameters"]["digits"] = [6, 3, 5, 0, 8]
    data["run"]["length"] = 5
    expect(qw.Model(data), wanted)


@pytest.mark.parametrize("name", [*EXACT, "drunken-flea"])
def test_the_board_shows_the_draws_and_the_estimate(name):
    kinds = {item.get("kind") for item in tables(name)["board"].values()}
    assert "estimate" in kinds
    assert kinds & {"points", "path"}
