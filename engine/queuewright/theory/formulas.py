"""Queueing formulas on plain numbers. None overflows, however many servers there are."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from queuewright.kernel.vectors import Floats
from queuewright.lazy_scipy import special

MOST_STATES = 2_000_000


def erlang_b(servers: int, offered: float) -> float:
    """The share who find every server busy, and are lost."""
    lost = 1.0
    for count in range(1, servers + 1):
        lost = offered * lost / (count + offered * lost)
        if lost == 0:
            break
    return lost


def erlang_c(servers: int, offered: float) -> float:
    """The share who wait. The load must be below 1."""
    lost = erlang_b(servers, offered)
    return lost / (1 - offered / servers * (1 - lost))


def served_within(servers: int, rate: float, service: float, target: float) -> float:
    """The share who wait no longer than `target` in M/M/c, first come, first served."""
    offered = rate * service
    return 1 - erlang_c(servers, offered) * math.exp(-(servers - offered) * target / service)


def mean_wait(servers: int, rate: float, service: float, variability: float = 1.0) -> float:
    """Allen-Cunneen, given the mean of the arrivals' and the service's squared variation.

    It is exact for M/M/c, and for M/G/1, where it is the Pollaczek-Khinchine formula.
    """
    offered = rate * service
    return variability * erlang_c(servers, offered) * service / (servers - offered)


@dataclass(frozen=True)
class QueueMeasures:
    """Shares are of all who come, and `wait` is that of those who are served."""

    busy: float
    queue: float
    rejected: float
    reneged: float
    waited: float
    wait: float
    within: Callable[[float], float]  # the share served within a time, in order of arrival


def birth_and_death(
    servers: int, rate: float, service: float, room: float, patience: float
) -> QueueMeasures | None:
    """M/M/c with finite room or exponential patience. None if there are too many states."""
    leaving = 1 / patience
    if leaving:
        excess = max(rate - servers / service, 0.0) * patience
        room = min(room, math.ceil(excess + 12 * math.sqrt(rate * patience) + 50))
    if rate * service < servers:
        room = min(room, math.ceil(750 / math.log(servers / (rate * service))))
    if servers + room > MOST_STATES:
        return None
    inside = np.arange(servers + int(room) + 1)
    busy = np.minimum(inside, servers)
    queue = inside - busy
    deaths = (busy / service + queue * leaving)[1:]
    chances = _normalised(np.concatenate(([0.0], np.cumsum(np.log(rate / deaths)))))
    # One who joins as the n-th in line passes n stages, and may give up in each.
    stages = deaths[servers:]
    waiters = chances[servers:-1] * (servers / service) / stages
    served = float(chances[:servers].sum() + waiters.sum())

    def within(target: float) -> float:
        # For one who is served, the n stages take an Erlang time, or with patience the logarithm
        # of a beta variate.
        counts = np.arange(1, len(waiters) + 1)
        if leaving:
            gone = -math.expm1(-target * leaving)
            in_time = special.betainc(counts, servers / service * patience + 1, gone)
        else:
            in_time = special.gammainc(counts, servers / service * target)
        return float(chances[:servers].sum() + waiters @ in_time)

    return QueueMeasures(
        busy=float(chances @ busy),
        queue=float(chances @ queue),
        rejected=float(chances[-1]),
        reneged=float(chances @ queue) * leaving / rate,
        waited=float(waiters.sum()),
        wait=float(waiters @ np.cumsum(1 / stages)) / served,
        within=within,
    )


def _normalised(logs: Floats) -> Floats:
    weights: Floats = np.exp(logs - logs.max())
    return weights / float(weights.sum())


def priority_times(
    classes: Sequence[tuple[float, float, float]], servers: int, preempts: bool
) -> list[tuple[float, float]]:
    """Cobham's formulas, for (rate, mean service, mean square), the most urgent first.

    Gives the wait for first service, and the factor by which preemption stretches a service. With
    several servers, services must be exponential and alike, and nobody may preempt.
    """
    rate, offered = sum(c[0] for c in classes), sum(c[0] * c[1] for c in classes)
    if servers == 1:
        residual = 0.0 if preempts else sum(c[0] * c[2] for c in classes) / 2
    else:
        residual = erlang_c(servers, offered) * offered / rate / servers
    found, before = [], 0.0
    for flow, mean, second in classes:
        through = before + flow * mean / servers
        residual += flow * second / 2 if preempts else 0.0
        found.append((residual / (1 - before) / (1 - through), 1 / (1 - before) if preempts else 1))
        before = through
    return found


def departure_variation(arrivals: float, service: float, load: float, servers: float) -> float:
    """Whitt's estimate of the squared variation of the gaps between departures."""
    own = (max(service, 0.2) - 1) / math.sqrt(servers)
    return 1 + (1 - load * load) * (arrivals - 1) + load * load * own


def merged_variation(streams: Sequence[tuple[float, float]], load: float) -> float:
    """Whitt's estimate for several streams together, each a rate and a squared variation."""
    rate = sum(flow for flow, _ in streams)
    spread = 1 / sum((flow / rate) ** 2 for flow, _ in streams)
    weight = 1 / (1 + 4 * (1 - load) ** 2 * (spread - 1))
    return weight * sum(flow / rate * each for flow, each in streams) + 1 - weight


def closed_network(
    population: int, think_time: float, centres: Sequence[tuple[float, int]]
) -> tuple[float, list[float]]:
    """The cycles per unit of time, and the mean contents of each centre.

    A centre is its work per cycle, above 0, and its servers. `think_time` is the time in delays.
    """
    if all(servers == 1 for _, servers in centres):
        demands, contents, rate = np.array([c[0] for c in centres]), np.zeros(len(centres)), 0.0
        for count in range(1, population + 1):
            times = demands * (1 + contents)
            rate = count / (think_time + float(times.sum()))
            contents = rate * times
        return rate, contents.tolist()
    # With several servers the recursion of mean values loses all its digits, so the same values
    # are taken from normalising constants, as logarithms.
    counts = np.arange(population + 1)
    start = _weights(think_time, population, population) if think_time else np.log(counts == 0)
    others = _complements(start, centres)
    whole = _joined(others[0], *centres[0])
    return math.exp(whole[-2] - whole[-1]), [
        float(_normalised(_weights(*centre, population) + rest[::-1]) @ counts)
        for centre, rest in zip(centres, others, strict=True)
    ]


def _weights(demand: float, servers: int, population: int) -> Floats:
    at_work = np.minimum(np.arange(1, population + 1), servers)
    return np.concatenate(([0.0], np.cumsum(np.log(demand / at_work))))


def _joined(logs: Floats, demand: float, servers: int) -> Floats:
    """The constants of a network with one more centre."""
    size = len(logs)
    weights, result = _weights(demand, servers, size - 1), np.full(size, -math.inf)
    for count in range(min(servers, size)):
        result[count:] = np.logaddexp(result[count:], logs[: size - count] + weights[count])
    if servers < size:  # from here on the weights are geometric
        slope = np.arange(size - servers) * math.log(demand / servers)
        tail = np.logaddexp.accumulate(logs[: size - servers] - slope) + slope + weights[servers]
        result[servers:] = np.logaddexp(result[servers:], tail)
    return result


def _complements(logs: Floats, centres: Sequence[tuple[float, int]]) -> list[Floats]:
    """For each centre, the constants of the network without it."""
    if len(centres) == 1:
        return [logs]
    halves = centres[: len(centres) // 2], centres[len(centres) // 2 :]
    found = []
    for kept, added in (halves, halves[::-1]):
        joined = logs
        for centre in added:
            joined = _joined(joined, *centre)
        found += _complements(joined, kept)
    return found
