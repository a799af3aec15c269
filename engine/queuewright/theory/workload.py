"""The work that arrives in each hour of an ordinary week, against the staff on shift.

Work is a fluid that nobody keeps waiting or turns away. It reaches a block after the mean time of
the services and delays before it. Set-ups, failures and closed dates are left out.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations

import networkx as nx
import numpy as np

from queuewright.blocks.parts.timetable import Timetable
from queuewright.blocks.timetabled import timetable_of
from queuewright.kernel.calendar import HOUR, WEEK
from queuewright.kernel.vectors import Floats
from queuewright.model.building import Builder
from queuewright.model.model import Model
from queuewright.model.staffing import resources_in
from queuewright.theory.algebra import UnknownError
from queuewright.theory.moments import tree_of
from queuewright.theory.routing import Routing, VisitClass
from queuewright.theory.sources import source_flow
from queuewright.theory.view import ModelView

HOURS = np.arange(169) * HOUR
_MOST_STEPS = 5000
_AMPLE = 200  # units, more than one entity asks for
_COUNTS = {"station": "servers", "resource": "capacity"}

# The moments of the week at which a value begins, from 0, and that value.
Profile = tuple[tuple[float, float], ...]
Span = tuple[float, float]


@dataclass(frozen=True)
class Workload:
    """`work` is how many it would keep busy in each hour. Only those in `staff` can do it."""

    name: str
    work: tuple[float, ...]
    staff: Mapping[str, Profile]  # by block
    is_partial: bool  # whether some of the model's work could not be worked out

    def on_shift(self) -> tuple[Floats, Floats]:
        """The edges of steps over the week, with every hour among them, and the head counts."""
        edges = np.unique([*HOURS, *(at for one in self.staff.values() for at, _ in one)])
        counts = np.zeros(len(edges) - 1)
        for profile in self.staff.values():
            starts, values = np.array(profile).T
            counts += values[np.searchsorted(starts, edges[:-1], "right") - 1]
        return edges, counts

    def shortages(self) -> list[tuple[float, float, float, float]]:
        """The start, end, staff and work of each step with more work than staff."""
        edges, counts = self.on_shift()
        work = np.array(self.work)[(edges[:-1] // HOUR).astype(int)]
        short = np.flatnonzero(work > counts + 1e-9)
        return [tuple(row) for row in np.c_[edges[:-1], edges[1:], counts, work][short].tolist()]

    def gaps(self) -> list[Span]:
        """The shortages, with those that touch made one."""
        spans: list[Span] = []
        for start, end, _, _ in self.shortages():
            spans.append((spans.pop()[0] if spans and spans[-1][1] == start else start, end))
        return spans


def workloads(model: Model) -> list[Workload]:
    """One for each station, resource and team that gets work, and for teams that share members."""
    # A mistake in a roster must not hide the work that it is being drawn up for.
    plain = {
        name: {**table, "schedule": [[0, _AMPLE]], "period": 1}
        if "schedule" in table and table.get("type") == "resource"
        else {key: value for key, value in table.items() if key != "schedule"}
        for name, table in model.blocks.items()
    }
    try:
        view = ModelView(model.with_value(("blocks",), plain))
        offered, staff = _OfferedWork(Routing(view)), _staff(model, view)
    except (ArithmeticError, UnknownError):
        return []
    able = {name: frozenset(resources_in(model, name)) for name in offered.work}
    groups = {members: name for name, members in reversed(able.items())}
    sharing = nx.Graph((a, b) for a, b in combinations(groups, 2) if a & b)
    for linked in nx.connected_components(sharing):
        names = [name for name in able if able[name] in linked]
        groups.setdefault(frozenset().union(*linked), " + ".join(names))
    found = []
    for members, name in reversed(groups.items()):
        work = sum((offered.work[one] for one in able if able[one] <= members), np.zeros(168))
        if members and members <= staff.keys() and work.any():
            present = {one: staff[one] for one in staff if one in members}
            found.append(Workload(name, tuple(work.tolist()), present, offered.is_partial))
    return found


def _staff(model: Model, view: ModelView) -> dict[str, Profile]:
    """Of each block with a limited number of servers. Shifts with a mistake have nobody."""
    run, found = Builder(model).run, dict[str, Profile]()
    for name, table in model.blocks.items():
        if (key := _COUNTS.get(str(table.get("type")))) is None or name not in run.by_name:
            continue
        if "schedule" in table:
            roster = timetable_of(run.by_name[name])
            found[name] = profile_of(roster) if roster else ((0.0, 0.0),)
            continue
        with suppress(UnknownError, KeyError):
            given = table.get(key)
            count = len(given) if isinstance(given, list) else view.fixed(name, key, 1)
            if count < math.inf:
                found[name] = ((0.0, count),)
    return found


def profile_of(table: Timetable) -> Profile:
    """A list of steps gives the run's first week."""
    if table.plan is not None:
        return tuple(step[:2] for step in table.plan.ordinary)
    calendar, laps = table.calendar, 1
    week = WEEK / calendar.unit
    if table.period < math.inf:
        laps = math.ceil(week / table.period)
        if laps * len(table.starts) > _MOST_STEPS:
            return ((0.0, table.mean(math.inf)),)
    times = [time for lap in range(laps) for time in table.step_times(lap) if time < week]
    moments = [round(calendar.moment_at(time), 6) % WEEK for time in times]
    steps = sorted(zip(moments, table.values * laps, strict=False))
    return tuple(steps if steps[0][0] == 0 else [(0.0, steps[-1][1]), *steps])


def _hourly(profile: Profile, lag: float) -> Floats:
    """The mean in each hour of a profile that comes so many seconds late."""
    starts, values = np.array(profile).T
    edges = np.append(starts, WEEK)
    areas = np.append(0.0, np.cumsum(values * np.diff(edges)))
    weeks, moments = np.divmod(HOURS - lag % WEEK, WEEK)
    means = np.diff(weeks * areas[-1] + np.interp(moments, edges, areas)) / HOUR
    return np.asarray(np.where(means > 1e-12 * values.max(), means, 0.0))


class _OfferedWork:
    """`work` is by the station, resource or team that it is asked of."""

    def __init__(self, routing: Routing) -> None:
        self._routing, self._view = routing, routing.view
        self.work: dict[str, Floats] = defaultdict(lambda: np.zeros(168))
        self.is_partial = bool(routing.lost) or len(routing.view.blocks) < len(
            routing.view.model.blocks
        )
        self._graph = nx.DiGraph()
        self._graph.add_nodes_from(routing.stays)
        for visit, stay in routing.stays.items():
            onward = [step for step in stay.steps if step.key in ("to", "orders_to")]
            self._graph.add_edges_from((visit, step.target) for step in onward)
        for name in routing.view.blocks:
            if routing.view.type_of(name) == "source":
                try:
                    self._add(name)
                except UnknownError:
                    self.is_partial = True

    def _add(self, source: str) -> None:
        arrivals, unit = self._arrivals(source), self._view.run.scope.calendar.unit
        for visit, share, lag in self._visits(self._routing.visits[source][0]):
            for owner, work in self._demands(visit):
                self.work[owner] += share * work * _hourly(arrivals, lag * unit)

    def _arrivals(self, source: str) -> Profile:
        """Entities per unit of the clock. Raises UnknownError."""
        view, table = self._view, self._view.blocks[source]
        if {"times", "limit"} & table.keys() or table.get("saturated"):
            raise UnknownError("has no rate")
        if "rate" not in table:
            return ((0.0, source_flow(self._routing, source).rate),)
        size = view.reader.distribution(tree_of(table.get("batch", 1))).mean
        return tuple((moment, size * rate) for moment, rate in profile_of(view.timetable(source)))

    def _visits(self, first: VisitClass) -> Iterable[tuple[VisitClass, float, float]]:
        """Those that one arrival leads to, how often, and how long after it on average."""
        from scipy.sparse import dok_array, identity
        from scipy.sparse.linalg import splu

        stays = self._routing.stays
        visits = [one for one in nx.dfs_preorder_nodes(self._graph, first) if one in stays]
        places = {visit: place for place, visit in enumerate(visits)}
        moves = dok_array((len(visits), len(visits)))
        for visit in visits:
            for step in stays[visit].steps:
                if step.target in places and step.key in ("to", "orders_to"):
                    moves[places[step.target], places[visit]] += step.share
        try:
            solve = splu((identity(len(visits)) - moves).tocsc()).solve
        except RuntimeError:
            raise UnknownError("goes round for ever") from None
        shares = solve(np.eye(1, len(visits))[0])
        times = np.array([work.mean if (work := stays[one].work) else 0.0 for one in visits])
        if not (np.isfinite(times).all() and (shares > -1e-12).all() and shares.max() < 1e9):
            raise UnknownError("goes round for ever")
        lags = solve(moves @ (shares * times)) / np.maximum(shares, 1e-300)
        return zip(visits, shares.tolist(), lags.tolist(), strict=True)

    def _demands(self, visit: VisitClass) -> Iterator[tuple[str, float]]:
        """Who is kept busy by one such visit, and for how long in all."""
        view, name, work = self._view, visit.block, self._routing.stays[visit].work
        if view.type_of(name) not in ("station", "delay"):
            return
        if work is None:
            self.is_partial = True
            return
        for holder, units in dict(visit.traits).get("#held", ()):
            yield holder, units * work.mean
        if view.type_of(name) == "station":
            each = work.mean / max(view.fixed(name, "batch_size", 1), 1)
            yield name, each
            for needed, amount in view.blocks[name].get("needs", {}).items():
                yield needed, each * self._routing.mean_at(visit, amount)
