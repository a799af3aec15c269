"""The load at its peak, where arrivals or shifts follow a timetable.

Work is treated as a fluid that reaches each block at once, and that nothing before it holds up.
"""

import math
from collections import defaultdict
from collections.abc import Mapping

import networkx as nx
import numpy as np

from queuewright.blocks.parts.servers import pool_of
from queuewright.blocks.parts.timetable import Timetable
from queuewright.blocks.source import Source
from queuewright.theory.network import MOST_ON_A_LOOP, Network
from queuewright.theory.routing import VisitClass
from queuewright.theory.solution import Peak

_MOST_STEPS = 2000  # of one timetable


def peak_of(
    network: Network, owner: str, works: Mapping[VisitClass, float], load: float
) -> Peak | None:
    """`works` is the work that each kind of visit brings to `owner` in a unit of time."""
    view, run = network.view, network.view.run
    pools = [pool for name in view.members(owner) if (pool := pool_of(run.by_name[name]))]
    rosters = [pool.roster for pool in pools if pool.roster]
    rates = {
        name: block.rate
        for name in network.supplies
        if isinstance(block := run.by_name[name], Source) and block.rate
    }
    if not pools or not (rates or rosters) or not 0 < load < math.inf:
        return None
    shares = _shares_by_source(network, works)
    rates = {name: table for name, table in rates.items() if shares.get(name)}
    tables = [*rates.values(), *rosters]
    if not tables:
        return None
    times = _changes(tables, run.length)
    middles = (times[:-1] + times[1:]) / 2
    coming = np.zeros(len(middles))
    for name, share in shares.items():
        until = view.fixed(name, "until", math.inf)
        pace = (
            _values(rates[name], middles) / view.average(name, "rate", until)
            if name in rates
            else 1
        )
        coming += load * share * pace * (middles <= until)
    able = np.ones(len(middles))
    if rosters:
        steady = sum(pool.size for pool in pools if not pool.roster)
        mean = steady + sum(view.average(one.block.name, "schedule") for one in pools if one.roster)
        able = (steady + np.sum([_values(roster, middles) for roster in rosters], axis=0)) / mean
    # The backlog is in units of time at the average capacity.
    gains = np.concatenate(([0.0], np.cumsum((coming - able) * np.diff(times))))
    backlog = gains - np.minimum.accumulate(gains)
    loads = np.divide(coming, able, out=np.zeros(len(able)), where=able > 0)
    top, fullest = int(loads.argmax()), int(backlog.argmax())
    served = sum(network.flows[visit] for visit in works) / load  # in a unit of time, flat out
    return Peak(float(loads[top]), times[top], float(backlog[fullest] * served), times[fullest])


def _changes(tables: list[Timetable], length: float) -> np.ndarray:
    """The times from 0 at which any of them steps, up to the end or three ordinary periods."""
    latest = max(
        one.settled_at() + 3 * one.period if one.period < math.inf else 2 * one.starts[-1]
        for one in tables
    )
    end = min(length, latest) if any(one.period < math.inf for one in tables) else length
    end = end if end < math.inf else max(latest, 1.0)
    times = {0.0, end}
    for table in tables:
        laps = 1 if table.period == math.inf else _MOST_STEPS // len(table.starts) + 1
        for lap in range(laps):
            if (starts := table.step_times(lap))[0] >= end:
                break
            times.update(start for start in starts if start > 0)
        end = min(end, table.step_times(laps)[0])
    return np.array(sorted(time for time in {*times, end} if time <= end))


def _values(table: Timetable, times: np.ndarray) -> np.ndarray:
    return np.array([table.value_at(time) for time in times.tolist()])


def _shares_by_source(network: Network, works: Mapping[VisitClass, float]) -> dict[str, float]:
    """Each source's share of the work. Empty if that cannot be worked out."""
    upstream = set().union(*(nx.ancestors(network.graph, visit.block) for visit in works))
    sources = [name for name, flow in network.supplies.items() if name in upstream and flow.rate]
    blocks = upstream | {visit.block for visit in works}
    visits = [visit for name in blocks for visit in network.routing.visits.get(name, ())]
    if len(sources) < 2 or len(visits) > MOST_ON_A_LOOP:
        return dict.fromkeys(sources, 1.0) if len(sources) == 1 else {}
    places = {visit: place for place, visit in enumerate(visits)}
    given = np.zeros((len(visits), len(sources)))
    for column, name in enumerate(sources):
        given[places[network.routing.visits[name][0]], column] = network.supplies[name].rate
    flows = np.linalg.lstsq(network.matrix(visits), given)[0]
    shares: dict[str, float] = defaultdict(float)
    for visit, work in works.items():
        row = flows[places[visit]]
        for name, flow in zip(sources, row, strict=True):
            shares[name] += work / sum(works.values()) * flow / row.sum() if flow > 1e-12 else 0.0
    return shares
