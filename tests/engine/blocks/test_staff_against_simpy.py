"""Skills, rosters and ends of shift, against a SimPy model given the same generated calls."""

import random
from dataclasses import dataclass
from math import inf

import pytest
import simpy

from support.models import block, network, once, resource, sink, source, station

SKILLS = {"Sales": ["Ann", "Bo"], "Claims": ["Cy", "Bo"], "Welsh": ["Di", "Ann", "Cy"]}
SHIFTS = {"Ann": (0, 14), "Bo": (6, 20), "Cy": (3, 17), "Di": (11, 23)}  # of each 24
LENGTH = 600


@dataclass(eq=False)
class Call:
    arrived: float
    skill: str
    priority: int
    work: float
    patience: float
    started: float | None = None
    ended: float | None = None
    gave_up: bool = False


def generated_calls(seed):
    chance, time, calls = random.Random(seed), 0.0, []
    while (time := time + chance.expovariate(1.3)) < LENGTH:
        work, patience = chance.expovariate(0.6), chance.uniform(0, 12)
        calls.append(Call(time, chance.choice(list(SKILLS)), chance.randint(1, 3), work, patience))
    return calls


class Centre:
    def __init__(self, calls, shift_end):
        self.env, self.shift_end = simpy.Environment(), shift_end
        self.waiting, self.on_shift, self.working = [], set(), {}
        self.comes_back = {name: self.env.event() for name in SHIFTS}
        self.worked = dict.fromkeys(SHIFTS, 0.0)
        for name in SHIFTS:
            self.env.process(self.roster(name))
        for call in calls:
            self.env.process(self.caller(call))
        self.env.run(until=2 * LENGTH)

    def roster(self, name):
        start, end = SHIFTS[name]
        yield self.env.timeout(start)
        while True:
            self.on_shift.add(name)
            self.comes_back[name].succeed()
            self.dispatch()
            yield self.env.timeout(end - start)
            self.on_shift.remove(name)
            self.comes_back[name] = self.env.event()
            if name in self.working and self.shift_end != "finish":
                self.working[name].interrupt()
            yield self.env.timeout(24 - (end - start))

    def caller(self, call):
        yield self.env.timeout(call.arrived)
        self.waiting.append(call)
        self.dispatch()
        yield self.env.timeout(call.patience)
        if call.started is None:
            self.waiting.remove(call)
            call.gave_up = True

    def dispatch(self):
        for call in sorted(self.waiting, key=lambda one: (one.priority, one.arrived)):
            free = [n for n in SKILLS[call.skill] if n in self.on_shift and n not in self.working]
            if free:
                self.waiting.remove(call)
                call.started = self.env.now if call.started is None else call.started
                self.working[free[0]] = self.env.process(self.serve(call, free[0]))

    def serve(self, call, name):
        while call.ended is None:
            began = self.env.now
            try:
                yield self.env.timeout(call.work)
                call.ended = self.env.now
            except simpy.Interrupt:
                call.work -= self.env.now - began
            self.worked[name] += self.env.now - began
            if call.ended is None and self.shift_end == "hand_over":
                self.waiting.append(call)
                break
            if call.ended is None:
                yield self.comes_back[name]
        del self.working[name]
        self.dispatch()


def our_model(calls, shift_end):
    blocks = {"Exit": sink()}
    for name, (start, end) in SHIFTS.items():
        blocks[name] = resource(schedule=[[start, 1], [end, 0]], period=24, shift_end=shift_end)
    for skill, members in SKILLS.items():
        own = [call for call in calls if call.skill == skill]
        keys = ("work", "priority", "patience")
        given = [f"entity.{key} = trace({[getattr(call, key) for call in own]})" for key in keys]
        blocks[f"{skill} team"] = block("team")(members=members)
        blocks[f"{skill} calls"] = source(times=[call.arrived for call in own], set=given, to=skill)
        blocks[skill] = station(
            servers=inf,
            needs={f"{skill} team": 1},
            service="entity.work",
            discipline="priority",
            priority="entity.priority",
            patience="entity.patience",
            to="Exit",
        )
    return network(blocks, length=2 * LENGTH)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("shift_end", ["finish", "pause", "hand_over"])
def test_every_total_is_the_same(shift_end, seed):
    calls = generated_calls(seed)
    found, centre = once(our_model(calls, shift_end)), Centre(calls, shift_end)
    wanted = {f"{name}.busy.mean": time / (2 * LENGTH) for name, time in centre.worked.items()}
    for skill in SKILLS:
        served = [call for call in calls if call.skill == skill and not call.gave_up]
        wanted[f"{skill}.reneged"] = sum(call.skill == skill and call.gave_up for call in calls)
        wanted[f"{skill}.wait.total"] = sum(call.started - call.arrived for call in served)
        wanted[f"{skill}.time.total"] = sum(call.ended - call.arrived for call in served)
    assert min(wanted.values()) > 0
    assert {name: found[name] for name in wanted} == pytest.approx(wanted, rel=1e-9)
