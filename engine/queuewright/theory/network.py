"""Solves the blocks in order of flow, and those on a loop together."""

import math
from collections import defaultdict

import networkx as nx
import numpy as np

from queuewright.theory import formulas
from queuewright.theory.algebra import UnknownError
from queuewright.theory.assumptions import Doubt, Trust, worst
from queuewright.theory.routing import Routing, VisitClass
from queuewright.theory.sources import SourceFlow, source_flow
from queuewright.theory.stations import Centre, Metrics

MOST_POPULATION = 20_000
MOST_ON_A_LOOP = 1_500  # visits
INSTANT = ("source", "sink", "branch", "route", "assign", "record", "release")


class Network:
    """Flows, doubts and outcomes for every block that entities reach."""

    def __init__(self, routing: Routing) -> None:
        self.routing = routing
        self.view = view = routing.view
        self.flows: dict[VisitClass, float] = defaultdict(float)
        self.ages: dict[VisitClass, float] = defaultdict(float)  # flow times mean age, on arrival
        self.arriving: dict[str, Doubt] = {}  # about the flow into each block
        self.aging: dict[str, Doubt] = {}  # about the ages of those who leave it
        self.outcomes: dict[str, Metrics] = {}
        self.centres: dict[str, Centre] = {}
        self.supplies: dict[str, SourceFlow] = {}
        self.closed: set[str] = set()
        self._streams: dict[str, dict[str, tuple[float, float]]] = defaultdict(dict)
        self.graph = graph = nx.DiGraph()
        graph.add_nodes_from(name for name, visits in routing.visits.items() if visits)
        for visit, stay in routing.stays.items():
            targets = [step.target.block for step in stay.steps]
            graph.add_edges_from((visit.block, name) for name in targets if name in view.blocks)
        self._add_side_flows()
        groups = nx.condensation(graph)
        order = {name: place for place, name in enumerate(view.blocks)}
        with np.errstate(all="ignore"):
            for group in nx.topological_sort(groups):
                self._solve(sorted(groups.nodes[group]["members"], key=order.__getitem__))

    def rate(self, name: str) -> float:
        return sum(self.flows[visit] for visit in self.routing.visits[name])

    def _add_side_flows(self) -> None:
        """Links whose flow is not worked out still carry doubt."""
        view, graph = self.view, self.graph
        is_growing = True
        while is_growing:
            is_growing = False
            for link in view.links:
                source, target = link.source, link.target
                if source not in graph or target not in view.blocks or link.port:
                    continue
                is_side = link.key not in ("to", "on_done", "on_reject", "on_renege")
                is_unfollowed = source in self.routing.lost or not self.routing.visits[source]
                if (is_side or is_unfollowed) and not graph.has_edge(source, target):
                    graph.add_edge(source, target)
                    is_growing = True
        # A block with mistakes may send anything.
        for name, table in view.model.blocks.items():
            if name not in view.blocks and str(table.get("to")) in view.blocks:
                view.doubt(table["to"], Trust.NOTHING, f"{name} has mistakes")

    def _solve(self, names: list[str]) -> None:
        view = self.view
        feeders = [f for name in names for f in self.graph.predecessors(name) if f not in names]
        is_loop = len(names) > 1 or self.graph.has_edge(names[0], names[0])
        if view.type_of(names[0]) == "source":
            self._start(names[0])
        incoming = worst(view.overall, *(self.outcomes[name].passes for name in feeders))
        own = worst(*(view.doubts[name] for name in names))
        visits = [visit for name in names for visit in self.routing.visits[name]]
        given = worst(incoming, own)
        if is_loop:
            given = self._solve_loop(names, visits, given, own)
            incoming = given
        if given.trust < Trust.NOTHING:
            self._make_centres(names)
        if names[0] not in self.closed:
            self._solve_open(names, given, is_loop)
        for name in names:
            outcome = self.outcomes[name]
            self.arriving[name] = worst(incoming, outcome.doubt) if is_loop else incoming
            if name in self.routing.lost:
                outcome.passes = Doubt(Trust.NOTHING, view.doubts[name].reason)
        timing = [self.aging[name] for name in feeders]
        timing += [self._timing(name) for name in names]
        self.aging |= dict.fromkeys(names, worst(*timing))
        if names[0] not in self.closed and given.trust < Trust.NOTHING:
            self._send_on(names, visits, is_loop)

    def _timing(self, name: str) -> Doubt:
        outcome = self.outcomes[name]
        if self.view.type_of(name) in INSTANT and outcome.doubt.trust == Trust.RATES:
            return Doubt()
        if self.view.type_of(name) in INSTANT or outcome.times:
            return outcome.doubt
        return worst(outcome.passes, Doubt(Trust.LOADS, outcome.doubt.reason))

    def _start(self, name: str) -> None:
        try:
            found = self.supplies[name] = source_flow(self.routing, name)
        except UnknownError as error:
            self.view.doubt(
                name, Trust.NOTHING, f"the arrivals at {name} are not known: it {error}"
            )
            return
        self.flows[self.routing.visits[name][0]] = found.rate
        self._streams[name][""] = found.rate, found.variation

    def _make_centres(self, names: list[str]) -> None:
        for name in names:
            if self.view.type_of(name) == "station" or name in self.view.pools:
                try:
                    self.centres[name] = Centre(self.routing, name, self.flows)
                except UnknownError:
                    self.view.doubt(name, Trust.LOADS, f"the flow into {name} is not known")

    def matrix(self, visits: list[VisitClass]) -> np.ndarray:
        """I - P transposed, where P moves entities among the visits and nobody is turned away."""
        places = {visit: place for place, visit in enumerate(visits)}
        matrix = np.eye(len(visits))
        for visit in visits:
            for step in self.routing.stays[visit].steps:
                if step.target in places and step.key in ("to", "orders_to"):
                    matrix[places[step.target], places[visit]] -= step.share
        return matrix

    def _solve_loop(
        self, names: list[str], visits: list[VisitClass], given: Doubt, own: Doubt
    ) -> Doubt:
        """Solves the traffic equations of a loop, and gives the doubt about it."""
        if given.trust == Trust.NOTHING or self.routing.lost.intersection(names):
            return Doubt(Trust.NOTHING, given.reason)
        if not 0 < len(visits) <= MOST_ON_A_LOOP:
            return Doubt(Trust.NOTHING, f"too many kinds of entity pass {names[0]}")
        moves = nx.DiGraph()
        for visit in visits:
            steps = [s for s in self.routing.stays[visit].steps if s.key == "to"]
            moves.add_edges_from((visit, step.target) for step in steps)
        traps = [
            trap for trap in nx.attracting_components(moves) if moves.out_degree(next(iter(trap)))
        ]
        if traps:
            return self._solve_closed(names, visits, traps, worst(self.view.overall, own))
        try:
            flows = np.linalg.solve(self.matrix(visits), [self.flows[visit] for visit in visits])
        except np.linalg.LinAlgError:
            flows = np.full(1, -1.0)
        if not (flows > -1e-12).all():
            return Doubt(Trust.NOTHING, f"entities multiply on the loop through {names[0]}")
        self.flows.update(zip(visits, np.maximum(flows, 0.0).tolist(), strict=True))
        return given

    def _population(self, names: list[str]) -> int | None:
        """How many circle for ever, if all who are made are sure to join them."""
        view, total = self.view, 0
        for name in nx.ancestors(self.graph, names[0]).difference(names):
            type, found = view.type_of(name), self.supplies.get(name)
            if found and found.population is not None:
                total += found.population
            elif type not in ("assign", "record") or view.doubts[name].trust:
                return None
        return total

    def _solve_closed(
        self, names: list[str], visits: list[VisitClass], traps: list[set[VisitClass]], given: Doubt
    ) -> Doubt:
        population = self._population(names)
        if not population or population > MOST_POPULATION:
            reason = f"entities circle through {names[0]}, and are not a fixed few from the start"
            return Doubt(Trust.NOTHING, reason)
        if len(traps) > 1 or not traps[0].issubset(visits):
            return Doubt(Trust.NOTHING, f"several kinds of entity circle through {names[0]}")
        cycle = [visit for visit in visits if visit in traps[0]]
        matrix = self.matrix(cycle)
        matrix[0] = 1.0
        ratios = np.linalg.lstsq(matrix, np.eye(len(cycle))[0])[0].tolist()
        self.flows.update(dict.fromkeys(visits, 0.0) | dict(zip(cycle, ratios, strict=True)))
        self._make_centres(names)
        centres = [self.centres[name] for name in names if name in self.centres]
        pooled = {pool.delay for pool in self.view.pools.values()}
        delays = [
            v for v in cycle if self.view.type_of(v.block) == "delay" and v.block not in pooled
        ]
        works = [self.routing.stays[visit].work for visit in delays]
        given = worst(given, *(self.view.doubts[name] for name in names))
        for centre in centres:
            trust = Trust.LOADS if centre.has_losses or centre.has_priorities else Trust.ROUGH
            if reason := centre.why_not_poisson().reason:
                given = worst(given, Doubt(trust, reason))
        if any(self.view.type_of(name) == "inventory" for name in names):
            given = worst(given, Doubt(Trust.LOADS, f"{names[0]} is on a loop with an inventory"))
        if all(work is None or work.is_discrete for work in [*works, *(c.work for c in centres)]):
            reason = f"no time on the loop through {names[0]} is continuous, so it may keep in step"
            given = worst(given, Doubt(Trust.ROUGH, reason))
        think_time = sum(self.flows[v] * w.mean for v, w in zip(delays, works, strict=True) if w)
        busy = [centre for centre in centres if centre.work.mean]
        demands = [(centre.load * centre.servers, centre.servers) for centre in busy]
        is_sound = all(0 < demand < math.inf for demand, _ in demands) and think_time < math.inf
        is_known = None not in works and len(centres) == sum(
            self.view.type_of(name) == "station" or name in self.view.pools for name in names
        )
        if not (is_sound and is_known and (demands or think_time)):
            for name in names:
                self.centres.pop(name, None)
            return Doubt(Trust.NOTHING, given.reason or f"the loop through {names[0]} has no pace")
        rate, contents = formulas.closed_network(population, think_time, demands)
        self.flows.update({visit: self.flows[visit] * rate for visit in cycle})
        self.closed.update(names)
        self._make_centres(names)
        for name in names:
            self.outcomes[name] = self._plain(name, given)
            self.outcomes[name].method = "mean-value analysis"
        contents_of = {centre.name: queue for centre, queue in zip(busy, contents, strict=True)}
        for name in contents_of if given.trust < Trust.LOADS else ():
            centre = self.centres[name]
            centre.spread(
                self.outcomes[name], max(contents_of[name] / centre.rate - centre.work.mean, 0)
            )
            self.outcomes[name].method = "mean-value analysis"
        return given

    def _plain(self, name: str, given: Doubt) -> Metrics:
        """The outcome of a block in which nobody queues for a server."""
        outcome = Metrics("traffic equations", given, given)
        type = self.view.type_of(name)
        if type == "delay" and given.trust < Trust.LOADS:
            works = {visit: self.routing.stays[visit].work for visit in self.routing.visits[name]}
            outcome.times = {visit: work.mean for visit, work in works.items() if work}
            outcome.method = "Little's law" if given.trust else "M/G/infinity"
            outcome.doubt = Doubt() if given.trust == Trust.RATES else given
        elif type == "inventory":
            outcome.passes = worst(given, Doubt(Trust.LOADS, f"{name} is an inventory"))
            outcome.shares["orders_to"] = 1.0
        return outcome

    def _solve_open(self, names: list[str], given: Doubt, is_loop: bool) -> None:
        centres = [self.centres[name] for name in names if name in self.centres]
        given = worst(given, *(self.view.doubts[name] for name in names))
        if is_loop:
            given = worst(given, *(self._plain(name, Doubt()).passes for name in names))
            for centre in centres:
                trust = Trust.LOADS if centre.has_losses else Trust.RATES
                if reason := centre.why_not_poisson().reason:
                    given = worst(given, Doubt(trust, f"{reason}, and is on a loop"))
                if given.trust < Trust.LOADS:
                    given = worst(given, centre.solve(Doubt(), 1.0).doubt)
        variations = self._variations(names, is_loop) if given.trust < Trust.LOADS else {}
        for name in names:
            if name not in self.centres:
                self.outcomes[name] = self._plain(name, given)
                continue
            variation = variations.get(name, 1.0) if given.trust else 1.0
            outcome = self.outcomes[name] = self.centres[name].solve(given, variation)
            if is_loop:
                outcome.shares = {"to": 1.0}
            is_networked = is_loop or any(f in self.centres for f in self._ancestors(name, given))
            if given.trust and is_networked:
                outcome.method = outcome.method.replace("Allen-Cunneen", "Whitt's decomposition")
            elif is_loop:
                is_jackson = not any(centre.is_shared for centre in centres)
                outcome.method = "Jackson network" if is_jackson else "BCMP network"

    def _ancestors(self, name: str, given: Doubt) -> set[str]:
        return nx.ancestors(self.graph, name) if Trust.EXACT < given.trust < Trust.LOADS else set()

    def _variations(self, names: list[str], is_loop: bool) -> dict[str, float]:
        """The squared variation of the arrivals at each block, by Whitt's equations."""
        splits: dict[str, dict[str, float]] = {name: defaultdict(float) for name in names}
        for name in names:
            for visit in self.routing.visits[name]:
                for step in self.routing.stays[visit].steps:
                    splits[name][step.target.block] += self.flows[visit] * step.share
        rates = {name: self.rate(name) for name in names}
        found = dict.fromkeys(names, 1.0)
        for _ in range(200 if is_loop else 1):
            before = dict(found)
            for name in names:
                streams = [stream for stream in self._streams[name].values() if stream[0] > 0]
                centre = self.centres.get(name)
                load = min(centre.load, 1.0) if centre else 1.0
                leaving = found[name] = formulas.merged_variation(streams, load) if streams else 1.0
                if centre and not centre.is_shared:
                    servers = max(centre.servers, 1)
                    leaving = formulas.departure_variation(leaving, centre.work.scv, load, servers)
                for target, flow in splits[name].items():
                    share = flow / rates[name] if flow else 0.0
                    self._streams[target][name] = flow, share * leaving + 1 - share
            if all(abs(found[name] - before[name]) < 1e-9 for name in names):
                break
        return found

    def _send_on(self, names: list[str], visits: list[VisitClass], is_loop: bool) -> None:
        spent = {v: self.outcomes[v.block].times.get(v, 0.0) for v in visits}
        for visit in visits:
            pool = self.view.pools.get(visit.block)
            if pool and pool.delay:  # which counts the rest
                spent[visit] = self.outcomes[visit.block].waits.get(visit, 0.0)
        if is_loop and self.aging[names[0]].trust < Trust.LOADS:
            matrix = self.matrix(visits)
            carried = (np.eye(len(visits)) - matrix) @ [self.flows[v] * spent[v] for v in visits]
            ages = np.linalg.solve(matrix, carried + [self.ages[visit] for visit in visits])
            self.ages.update(zip(visits, ages.tolist(), strict=True))
        inside = set(names)
        for visit in visits:
            outcome, flow = self.outcomes[visit.block], self.flows[visit]
            for step in self.routing.stays[visit].steps:
                if step.target.block not in inside:
                    share = step.share * outcome.shares.get(step.key, 0.0)
                    time = {"to": spent[visit], "on_renege": outcome.renege_wait}.get(step.key, 0.0)
                    self.flows[step.target] += flow * share
                    self.ages[step.target] += (self.ages[visit] + flow * time) * share
