"""Times the ranking against a loop of scipy.stats.FAMILY.fit, and compares their likelihoods.

python tests/benchmarks/fitting.py [--sizes 1000 100000] [--repeats 3]
"""

import argparse
import time
import warnings

import numpy as np
from scipy import stats
from targets import at_least, at_most

from queuewright.fitting.ranking import rank
from queuewright.tables.sample import Sample

FROM_ZERO = {
    "exponential": stats.expon,
    "gamma": stats.gamma,
    "weibull": stats.weibull_min,
    "lognormal": stats.lognorm,
    "loglogistic": stats.fisk,
    "pearson5": stats.invgamma,
}
# Every continuous family that scipy can fit, and the parameters that it must hold fixed.
TWINS = {
    **{name: (twin, {"floc": 0}) for name, twin in FROM_ZERO.items()},
    **{f"shifted {name}": (twin, {}) for name, twin in FROM_ZERO.items()},
    "pearson6": (stats.betaprime, {"floc": 0}),
    "pareto": (stats.pareto, {"floc": 0}),
    "normal": (stats.norm, {}),
    "uniform": (stats.uniform, {}),
    "triangular": (stats.triang, {}),
    "beta": (stats.beta, {}),
    "johnson sb": (stats.johnsonsb, {}),
    "johnson su": (stats.johnsonsu, {}),
}


def timed(work, repeats):
    """Return the least CPU time of several runs, and the result."""
    best = float("inf")
    for _ in range(repeats):
        start = time.process_time()
        result = work()
        best = min(best, time.process_time() - start)
    return best, result


def scipy_loop(values):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return {
            name: twin.logpdf(values, *twin.fit(values, **fixed)).sum()
            for name, (twin, fixed) in TWINS.items()
        }


def compare(values, repeats):
    sample = Sample("generated", "service", values, [], [])
    theirs, logliks = timed(lambda: scipy_loop(values), repeats)
    ours, ranking = timed(lambda: rank(sample, TWINS), repeats)
    everything, _ = timed(lambda: rank(sample), repeats)
    gains = {fit.family: fit.loglik - logliks[fit.family] for fit in ranking.fits}
    assert gains.keys() == TWINS.keys()
    worst = min(gains, key=gains.get)
    print(
        f"{len(values):,} values: scipy {theirs:.3f} s, Queuewright {ours:.3f} s, "
        f"{theirs / ours:.1f} times faster; all families {everything:.3f} s\n"
        f"  log-likelihood less scipy's: at worst {gains[worst]:+.2g} ({worst}), "
        f"better by over 0.01 in {sum(gain > 0.01 for gain in gains.values())} of {len(gains)}"
    )
    what = f"Fitting {len(values):,} values"
    at_least(f"{what}: times as fast as scipy", theirs / ours, 3)
    at_most(f"{what}: log-likelihood below scipy's by", max(0, -gains[worst]), 0.001)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[1000, 100_000])
    parser.add_argument("--repeats", type=int, default=1)
    options = parser.parse_args()
    # Both import more on first use, which is no part of fitting.
    few = 2 + np.random.default_rng(0).gamma(3, 1.5, 50)
    scipy_loop(few)
    rank(Sample("generated", "service", few, [], []))
    for size in options.sizes:
        compare(2 + np.random.default_rng(1).gamma(3, 1.5, size), options.repeats)


if __name__ == "__main__":
    main()
