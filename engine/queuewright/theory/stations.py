"""One station with a known flow: which formula fits it, and what that gives."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from queuewright.theory import formulas
from queuewright.theory.algebra import Moments, UnknownError, mixed
from queuewright.theory.assumptions import Doubt, Trust, worst
from queuewright.theory.routing import Routing, VisitClass


@dataclass
class Metrics:
    """How the visits to a block go. The times are those of entities that go on by `to`."""

    method: str = ""
    doubt: Doubt = field(default_factory=Doubt)  # about its times
    passes: Doubt = field(default_factory=Doubt)  # about its flow, to the blocks that follow
    shares: dict[str, float] = field(default_factory=lambda: {"to": 1.0})  # by exit
    waits: dict[VisitClass, float] = field(default_factory=dict)
    times: dict[VisitClass, float] = field(default_factory=dict)
    waited: float | None = None  # the share of all who come
    within_target: dict[VisitClass, float] = field(default_factory=dict)  # of all who come
    renege_wait: float = 0.0  # the mean wait of those who give up


class Centre:
    """A station, or a seize that acts as one. Raises UnknownError if its work is not known."""

    def __init__(self, routing: Routing, name: str, flows: dict[VisitClass, float]) -> None:
        view = routing.view
        self.name = name
        self.table = table = view.blocks[name]
        self.flows = {visit: flows[visit] for visit in routing.visits[name] if flows.get(visit)}
        self.stays = {visit: routing.stays[visit] for visit in self.flows}
        self.works = {visit: stay.work for visit, stay in self.stays.items() if stay.work}
        if not self.works or len(self.works) < len(self.flows):
            raise UnknownError("is not known")
        self.rate = sum(self.flows.values())
        self.work = mixed([(self.flows[visit], work) for visit, work in self.works.items()])
        self.capacity = view.servers(view.pools[name].resource if name in view.pools else name)
        self.servers = round(self.capacity)
        self.room = math.inf
        if not view.is_blocking(name):
            self.room = view.fixed(name, "queue_capacity", math.inf)
        self.is_shared = table.get("discipline") == "sharing"
        self.has_losses = self.room < math.inf or "patience" in table
        offered = self.rate * self.work.mean
        if "setup" in table:
            types = {visit.type for visit in self.flows}
            shares = [sum(f for v, f in self.flows.items() if v.type == each) for each in types]
            changes = 1 - sum((share / self.rate) ** 2 for share in shares)
            offered += self.rate * changes * _mean_or_nothing(routing, table["setup"])
        offered /= max(view.fixed(name, "batch_size", 1), 1)
        self.load = offered / self.capacity if self.capacity else math.inf
        ranks = [stay.ranks for stay in self.stays.values()]
        self.ranks = sorted({rank for each in ranks if each for rank in each}, key=_urgency)
        is_ranked = (
            table["type"] == "seize" or table.get("discipline") == "priority"
        ) and "priority" in table
        self.has_priorities = is_ranked and (None in ranks or len(self.ranks) > 1)
        self.preempt = table.get("preempt") if self.has_priorities else None

    @property
    def is_full(self) -> bool:
        return self.load >= 1 - 1e-12

    def why_not_poisson(self) -> Doubt:
        """Why it does not turn Poisson arrivals into Poisson departures, as networks need."""
        if self.has_losses:
            feature = "has limited room" if self.room < math.inf else "has entities that give up"
            return Doubt(Trust.RATES, f"{self.name} {feature}")
        if self.has_priorities:
            return Doubt(Trust.RATES, f"{self.name} has priorities")
        if self.is_shared or self.work.is_exponential or self.work.high == 0:
            return Doubt()
        if all(work.is_exponential for work in self.works.values()):
            return Doubt(Trust.RATES, f"the service of {self.name} differs between entities")
        return Doubt(Trust.RATES, f"the service of {self.name} is not exponential")

    def solve(self, given: Doubt, variation: float) -> Metrics:
        """`given` is the doubt about its arrivals and keys; `variation` is of the arrivals."""
        outcome = Metrics(doubt=given)
        if given.trust < Trust.LOADS:
            refusal = self._refusal()
            if refusal:
                outcome.doubt = Doubt(Trust.LOADS, refusal)
            elif self.has_losses and self.work.mean:
                self._with_losses(outcome)
            else:
                self._without_losses(outcome, variation)
        if outcome.doubt.trust >= Trust.LOADS:
            served = min(1.0, 1 / self.load) if self.load else 1.0
            spill = "on_reject" if self.room < math.inf else "on_renege"
            shares = {"to": served, spill: (1 - served) * self.has_losses}
            outcome = Metrics(doubt=outcome.doubt, shares=shares)
        outcome.passes = worst(outcome.doubt, self.why_not_poisson())
        return outcome

    def _refusal(self) -> str:
        name = self.name
        if not 0 < self.servers <= formulas.MOST_STATES:
            return f"{name} has {'too many' if self.servers else 'no'} servers"
        if self.work.mean == math.inf:
            return f"the service of {name} has no mean"
        if self.is_full and not self.has_losses:
            return f"{name} is overloaded, so its queue never settles"
        if self.preempt == "restart":
            return f"{name} restarts preempted work"
        if self.has_priorities and self.has_losses:
            return f"{name} has priorities as well as limited room or patience"
        if self.has_priorities and any(stay.ranks is None for stay in self.stays.values()):
            return f"the priority of {name} is not one of a few known numbers"
        if "patience" in self.table and self.table.get("discipline") in ("lifo", "random"):
            return f"{name} has patience, and does not serve in order of arrival"
        if "patience" in self.table and not 0 < self._patience().mean < math.inf:
            return f"the patience of {name} has no mean above 0"
        return ""

    def _patience(self) -> Moments:
        return mixed([(self.flows[v], s.patience) for v, s in self.stays.items() if s.patience])

    def _with_losses(self, outcome: Metrics) -> None:
        name, is_patient = self.name, "patience" not in self.table or self.room == 0
        patience = math.inf if is_patient else self._patience().mean
        queue = formulas.birth_and_death(
            self.servers, self.rate, self.work.mean, self.room, patience
        )
        if queue is None:
            outcome.doubt = Doubt(Trust.LOADS, f"the queue of {name} is too long to work out")
            return
        doubts = [outcome.doubt]
        if not (self.work.is_exponential or self.is_shared or self.room == 0):
            doubts.append(Doubt(Trust.ROUGH, f"the service of {name} is not one exponential"))
        if not (is_patient or self._patience().is_exponential):
            doubts.append(Doubt(Trust.ROUGH, f"the patience of {name} is not one exponential"))
        outcome.doubt = worst(*doubts)
        if outcome.doubt.trust:  # no standard approximation corrects the losses
            outcome.doubt = Doubt(Trust.LOADS, outcome.doubt.reason)
            return
        outcome.method = "Erlang A" if not is_patient else "M/M/c/K" if self.room else "Erlang B"
        served = queue.busy / (self.rate * self.work.mean)
        outcome.shares = {"to": served, "on_reject": queue.rejected, "on_renege": queue.reneged}
        if queue.reneged:
            spent = queue.queue / self.rate - served * queue.wait
            outcome.renege_wait = max(spent, 0.0) / queue.reneged
        self.spread(outcome, queue.wait, queue.waited)
        self._judge(outcome, queue.within)

    def _judge(self, outcome: Metrics, within: Callable[[float], float]) -> None:
        """`within` gives the share that is served within a time, in order of arrival."""
        is_in_order = self.table.get("discipline", "fifo") in ("fifo", "priority")
        targets = {v: stay.target for v, stay in self.stays.items() if stay.target is not None}
        if is_in_order and not self.has_priorities and len(targets) == len(self.stays):
            outcome.within_target = {visit: within(target) for visit, target in targets.items()}

    def _without_losses(self, outcome: Metrics, variation: float) -> None:
        work, servers = self.work, self.servers
        is_general = not (work.is_exponential or self.is_shared or work.high == 0)
        if is_general and servers > 1:
            reason = f"{self.name} has several servers, and its service is not one exponential"
            outcome.doubt = worst(outcome.doubt, Doubt(Trust.RATES, reason))
        if work.second == math.inf and not self.is_shared:
            reason = f"the service of {self.name} has infinite variance, so waits have no mean"
            outcome.doubt = Doubt(Trust.LOADS, reason)
            return
        variability = 1.0 if self.is_shared else (variation + work.scv) / 2
        wait = formulas.mean_wait(servers, self.rate, work.mean, variability)
        outcome.method = "Pollaczek-Khinchine" if is_general else "Erlang C"
        outcome.method = "M/M/1" if servers == 1 and not is_general else outcome.method
        self.spread(outcome, wait, formulas.erlang_c(servers, self.rate * work.mean))
        if work.is_exponential and not outcome.doubt.trust:
            self._judge(outcome, partial(formulas.served_within, servers, self.rate, work.mean))
        if self.has_priorities and work.mean:
            self._by_priority(outcome, variability)
        if outcome.doubt.trust:
            outcome.method = "Allen-Cunneen" + " with priorities" * self.has_priorities
            outcome.method = (
                "processor sharing, as if Poisson" if self.is_shared else outcome.method
            )
            outcome.waited = None

    def spread(self, outcome: Metrics, wait: float, waited: float | None = None) -> None:
        if self.is_shared:
            outcome.method = "processor sharing"
            stretch = 1 + wait / self.work.mean if self.work.mean else 1.0
            outcome.times = {visit: work.mean * stretch for visit, work in self.works.items()}
        else:
            outcome.waits = dict.fromkeys(self.works, wait)
            outcome.times = {visit: wait + work.mean for visit, work in self.works.items()}
            outcome.waited = waited

    def _by_priority(self, outcome: Metrics, variability: float) -> None:
        chances = {visit: stay.ranks or {} for visit, stay in self.stays.items()}
        classes = []
        for rank in self.ranks:
            parts = [(self.flows[v] * chances[v].get(rank, 0.0), w) for v, w in self.works.items()]
            work = mixed(parts)
            classes.append((sum(flow for flow, _ in parts), work.mean, work.second))
        is_single = self.servers == 1
        found = formulas.priority_times(classes, self.servers, is_single and bool(self.preempt))
        factor = variability / ((1 + self.work.scv) / 2) if is_single else variability
        by_rank = dict(zip(self.ranks, found, strict=True))
        for visit, work in self.works.items():
            wait = factor * sum(p * by_rank[rank][0] for rank, p in chances[visit].items())
            stretch = sum(p * by_rank[rank][1] for rank, p in chances[visit].items())
            outcome.waits[visit], outcome.times[visit] = wait, wait + stretch * work.mean
        outcome.method = "preemptive-resume priorities" if self.preempt else "Cobham"
        if self.preempt:
            outcome.waited = None
        if self.preempt and self.servers > 1:
            self._preempting_several(outcome, classes, variability)

    def _preempting_several(
        self, outcome: Metrics, classes: list[tuple[float, float, float]], variability: float
    ) -> None:
        """The k most urgent classes are unaffected by the rest, so each wait is a difference."""
        rate = offered = before = 0.0
        delays = {}
        for rank, (flow, mean, _) in zip(self.ranks, classes, strict=True):
            rate, offered = rate + flow, offered + flow * mean
            queue = rate * formulas.mean_wait(self.servers, rate, offered / rate, variability)
            delays[rank], before = (queue - before) / flow, queue
        outcome.waits = {}
        for visit, work in self.works.items():
            chances = (self.stays[visit].ranks or {}).items()
            outcome.times[visit] = work.mean + sum(p * delays[rank] for rank, p in chances)


def _urgency(rank: object) -> float:
    return rank if isinstance(rank, float) else math.inf


def _mean_or_nothing(routing: Routing, source: object) -> float:
    try:
        return routing.view.draw(source).mean
    except UnknownError:
        return 0.0
