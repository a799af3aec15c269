"""Turns a solved network into values under the names of a run's statistics."""

import math
from collections import defaultdict
from collections.abc import Mapping

import networkx as nx

from queuewright.expressions.parser import Tree
from queuewright.model.model import spelled
from queuewright.model.statistics import statistic_names
from queuewright.theory.algebra import UnknownError
from queuewright.theory.assumptions import Doubt, Trust, worst
from queuewright.theory.moments import names_in, substituted, tree_of
from queuewright.theory.network import INSTANT, Network
from queuewright.theory.peaks import peak_of
from queuewright.theory.routing import VisitClass
from queuewright.theory.solution import Solution, Value
from queuewright.theory.stations import Centre, Metrics

_FEW = 30  # entities in a whole run
_FLOW = "traffic equations"


class Reporter:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.view = view = network.view
        self.solution = Solution()
        counts = [flow.count for flow in network.supplies.values()]
        self.solution.is_brief = (
            len(counts) == len(view.model.blocks_of("source")) and sum(counts) <= _FEW
        )
        self._span = view.run.length - view.run.warmup
        self._names = set(statistic_names(view.run))
        for name in view.blocks:
            if name in network.outcomes:
                self._block(name, network.outcomes[name])
        self._resources()
        self._model_contents()

    def _put(self, name: str, value: float, doubt: Doubt, method: str) -> None:
        if name in self._names and doubt.trust < Trust.LOADS and math.isfinite(value):
            self.solution.statistics[name] = Value(float(value), not doubt.trust, method)

    def _groups(self, name: str) -> dict[str, list[VisitClass]]:
        """A block's visits, all together and by type, under the ending of the statistic's name."""
        visits = [v for v in self.network.routing.visits[name] if self.network.flows[v] > 0]
        groups = {"": visits} if visits else {}
        if all(visit.type for visit in visits):
            for visit in visits:
                groups.setdefault(f".by.{spelled(visit.type)}", []).append(visit)
        return groups

    def _each(
        self, name: str, key: str, values: Mapping[VisitClass, float], doubt: Doubt, method: str
    ) -> None:
        """`key` names a tally or a ratio, or a level that is the flow times the values."""
        flows = self.network.flows
        for ending, visits in self._groups(name).items() if values else ():
            total = sum(flows[visit] * values[visit] for visit in visits)
            if key not in ("queue", "contents", "busy"):
                total /= sum(flows[visit] for visit in visits)
            summary = "" if key == "within_target" else ".mean"
            self._put(f"{spelled(name)}.{key}{ending}{summary}", total, doubt, method)

    def _count(self, name: str, key: str, share: float, doubt: Doubt, method: str) -> None:
        for ending, visits in self._groups(name).items():
            if ending and key == "waited":  # the urgent wait as often, but not with preemption
                continue
            rate = share * sum(self.network.flows[visit] for visit in visits)
            self._put(f"{spelled(name)}.{key}{ending}", rate * self._span, doubt, method)

    def _block(self, name: str, outcome: Metrics) -> None:
        network, type = self.network, self.view.type_of(name)
        doubt = outcome.doubt
        flow = _of_rates(doubt)
        if name in network.centres:
            self._centre(network.centres[name], outcome)
        elif type == "delay":
            self._each(name, "time", outcome.times, doubt, outcome.method)
            self._each(name, "contents", outcome.times, doubt, outcome.method)
        elif type == "sink":
            doubt = worst(flow, network.aging[name])
            visits = self._groups(name).get("", [])
            ages = {visit: network.ages[visit] / network.flows[visit] for visit in visits}
            self._each(name, "time", ages, doubt, "sum of the times on the way")
        if type in ("source", "sink"):
            self._count(name, "count", 1.0, flow, _FLOW)
        if doubt.trust and type in ("station", "seize", "delay", "sink") and doubt.reason:
            self.solution.reasons[name] = doubt.reason

    def _centre(self, centre: Centre, outcome: Metrics) -> None:
        name, doubt, method = centre.name, outcome.doubt, outcome.method
        pool = self.view.pools.get(name)
        owner = pool.resource if pool else name
        self._load(owner, centre)
        if pool and doubt.trust:
            self.solution.reasons[owner] = doubt.reason
        if not outcome.times:
            return
        flow, served = _of_rates(doubt), outcome.shares["to"]
        by_flow = method if centre.has_losses or name in self.network.closed else _FLOW
        works = {visit: work.mean for visit, work in centre.works.items()}
        renege_wait = outcome.shares.get("on_renege", 0.0) * outcome.renege_wait
        inside = {visit: served * time + renege_wait for visit, time in outcome.times.items()}
        self._each(name, "wait", outcome.waits, doubt, method)
        self._each(name, "time", outcome.times, doubt, method)
        self._each(name, "within_target", outcome.within_target, doubt, method)
        self._each(name, "service", works, flow, "mean of the distribution")
        self._each(name, "contents", inside, doubt, method)
        if not centre.is_shared:
            queued = {visit: max(inside[visit] - served * works[visit], 0.0) for visit in works}
            self._each(name, "queue", queued, doubt, method)
        busy = centre.rate * served * centre.work.mean
        for block in {name, owner}:
            self._put(f"{spelled(block)}.busy.mean", busy, flow, by_flow)
        self._put(f"{spelled(owner)}.utilization", busy / centre.servers, flow, by_flow)
        self._count(name, "arrived", 1.0, flow, by_flow)
        for key in ("served", "wait.count"):
            self._count(name, key, served, flow, by_flow)
        for key, exit, cause in (
            ("rejected", "on_reject", "queue_capacity"),
            ("reneged", "on_renege", "patience"),
        ):
            if cause in centre.table:
                self._count(name, key, outcome.shares.get(exit, 0.0), doubt, method)
        if outcome.waited is not None:
            self._count(name, "waited", outcome.waited, doubt, method)

    def _load(self, owner: str, centre: Centre) -> None:
        network, table = self.network, centre.table
        feeders = network.graph.predecessors(centre.name)
        if any(self.view.blocks[feeder].get("saturated") for feeder in feeders):
            return  # it is meant to be always busy
        if centre.name in network.closed:  # which no load can make unstable
            self.solution.loads[owner] = min(centre.load, math.nextafter(1.0, 0.0))
            return
        self.solution.loads[owner] = max(centre.load, 1.0) if centre.is_full else centre.load
        has_relief = centre.has_losses or "balk" in table or "jockey" in table
        works = {visit: centre.flows[visit] * work.mean for visit, work in centre.works.items()}
        self._note_peak(owner, works, has_relief)
        if centre.is_full and self.view.is_blocking(centre.name):  # it slows a saturated source
            earlier = nx.ancestors(network.graph, centre.name)
            has_relief |= any(self.view.blocks[name].get("saturated") for name in earlier)
        if centre.is_full and not has_relief:
            self.solution.unstable.add(owner)

    def _note_peak(self, owner: str, works: Mapping[VisitClass, float], has_relief: bool) -> None:
        if has_relief:
            self.solution.relieved.add(owner)
        if self.view.is_sound and (
            peak := peak_of(self.network, owner, works, self.solution.loads[owner])
        ):
            self.solution.peaks[owner] = peak

    def _resources(self) -> None:
        """Units are held through delays and stations. Waits count only where they are known."""
        network = self.network
        held: dict[str, dict[VisitClass, float]] = defaultdict(dict)
        unknown = {pool.resource for pool in self.view.pools.values()}
        for visit, stay in network.routing.stays.items():
            for resource, units in dict(visit.traits).get("#held", ()):
                outcome = network.outcomes[visit.block]
                is_timed = self.view.type_of(visit.block) in ("station", "delay")
                if outcome.doubt.trust == Trust.NOTHING or (is_timed and stay.work is None):
                    unknown.add(resource)
                elif is_timed and stay.work:
                    time = outcome.times.get(visit, stay.work.mean)
                    held[resource][visit] = network.flows[visit] * time * units
                if visit.block in network.closed:  # whose pace takes no account of the resource
                    unknown.add(resource)
            for resource, amount in self.view.blocks[visit.block].get("needs", {}).items():
                work = self._staff_work(visit, amount)
                held[resource][visit] = held[resource].get(visit, 0.0) + (work or 0.0)
                unknown |= {resource} if work is None else set()
        for name, table in self.view.blocks.items():
            for resource in table.get("take", ()) if name in network.outcomes else ():
                if reason := self.solution.reasons.get(name):
                    self.solution.reasons.setdefault(resource, reason)
        members = {name: set(self.view.members(name)) for name in [*held, *unknown]}
        for name in [name for name in held if name not in unknown and members[name]]:
            inside = [other for other in held if members[other] <= members[name]]
            works: dict[VisitClass, float] = defaultdict(float)
            for visit, part in (item for other in inside for item in held[other].items()):
                works[visit] += part
            overlaps = [one for one in members if members[one] & members[name]]
            is_whole = all(one in inside and one not in unknown for one in overlaps)
            self._note_load(name, works, inside, is_whole)

    def _staff_work(self, visit: VisitClass, amount: object) -> float | None:
        """How many a kind of visit keeps busy, if all who come are served. None if unknown."""
        network, name = self.network, visit.block
        work = network.routing.stays[visit].work
        if (
            not work
            or name in network.closed
            or network.outcomes[name].doubt.trust == Trust.NOTHING
        ):
            return None
        try:
            each = network.routing.mean_at(visit, amount) / self.view.fixed(name, "batch_size", 1)
        except UnknownError:
            return None
        return network.flows[visit] * work.mean * each

    def _note_load(
        self, name: str, works: Mapping[VisitClass, float], asked_as: list[str], is_whole: bool
    ) -> None:
        """Unless `is_whole`, its members have other work too, so only an overload is certain."""
        try:
            units = self.view.servers(name)
        except UnknownError:
            return
        work = sum(works.values())
        load = work / units if units else math.inf
        if not work or not (is_whole or load >= 1):
            return
        self.solution.loads[name] = load
        has_relief = any(
            {"patience", "balk", "queue_capacity"} & set(table) and not self.view.is_blocking(taker)
            for taker, table in self.view.blocks.items()
            if set(asked_as) & {*table.get("take", ()), *table.get("needs", ())}
        )
        self._note_peak(name, works, has_relief)
        if load >= 1 and not has_relief:
            self.solution.unstable.add(name)

    def _model_contents(self) -> None:
        parts = []
        for name in self.network.outcomes:
            type = self.view.type_of(name)
            if type in ("station", "delay", "seize"):
                key = "queue" if type == "seize" else "contents"
                parts.append(self.solution.statistics.get(f"{spelled(name)}.{key}.mean"))
            elif type not in INSTANT:
                return
        known = [part for part in parts if part]
        if known and len(known) == len(parts):
            doubt = Doubt() if all(part.exact for part in known) else Doubt(Trust.ROUGH)
            total = sum(part.value for part in known)
            self._put("model.contents.mean", total, doubt, "sum over the blocks")

    def add_outputs(self) -> None:
        """An output that is plain arithmetic on long-run values has one too."""
        statistics = self.solution.statistics
        for name, source in self.view.model.outputs.items():
            try:
                tree = tree_of(source)
                used = {each: statistics[each] for each in names_in(tree) if each in statistics}
                known = {each: Tree("constant", part.value) for each, part in used.items()}
                if self._span < math.inf:
                    known["model.time"] = Tree("constant", self._span)
                if not used or not _is_arithmetic(tree):
                    continue
                found = self.view.reader.distribution(substituted(tree, known))
            except UnknownError:
                continue
            methods = dict.fromkeys(part.method for part in used.values())
            method = ", ".join([each for each in methods if each != _FLOW] or methods)
            statistics[name] = Value(found.mean, all(p.exact for p in used.values()), method)


def _of_rates(doubt: Doubt) -> Doubt:
    """The doubt about a value that needs only the rates of flow to be right."""
    return Doubt() if doubt.trust == Trust.RATES else doubt


def _is_arithmetic(tree: Tree) -> bool:
    if tree.kind == "arithmetic" and set(tree.labels) <= set("+-*/"):
        return all(map(_is_arithmetic, tree.children))
    if tree.kind == "unit":
        return _is_arithmetic(tree.children[0])
    return tree.kind in ("name", "constant")
