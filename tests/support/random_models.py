"""Small valid models, drawn from all blocks and keys.

A model is put together from stretches that have one way in and one way out, so every seize meets
its release and every fork its join. Most use whole-number times, which makes many events tie.
"""

import math
import random
from collections import Counter
from copy import deepcopy

from hypothesis import strategies as st

import queuewright as qw
from queuewright.model.checks import check
from queuewright.model.entity_types import COLORS, ICONS
from support.random_staff import add_staff

TYPES = ["A", "B"]
CONDITIONS = ["entity.rank < 1", "entity.type == 'A'", "count % 2 == 0", "now % 4 < 2"]


def models():
    """A Hypothesis strategy. `random_model(seed)` makes a failing example again."""
    return st.integers(0, 2**32).map(random_model)


def random_model(seed):
    """Those with odd seeds have staff."""
    plain = plain_model(seed)
    if seed % 2 == 0:
        return plain
    maker = _Maker(seed)
    while True:
        data = deepcopy(dict(plain.data))
        maker.blocks = data["blocks"]
        add_staff(data, maker)
        faults = [one.message for one in check(qw.Model(data)) if one.is_error]
        if not faults:
            return qw.Model(data)
        assert all(fault.startswith("asks for") for fault in faults), faults


def plain_model(seed):
    return _Maker(seed).model()


class _Maker:
    def __init__(self, seed):
        self.seed = seed
        self.random = random.Random(seed)
        self.is_tied = self.chance(0.7)
        self.richness = self.pick(0.15, 0.3, 0.5)  # the chance of each optional key
        self.room = self.whole(1, 5)  # stretches still to be made
        self.blocks = {}
        self.spare = Counter()  # the units of each resource that an entity here does not hold
        self.bonds = 0  # how many forks, holdings and orders forbid an entity to leave here

    def chance(self, share=None):
        return self.random.random() < (self.richness if share is None else share)

    def pick(self, *choices):
        return self.random.choice(choices)

    def whole(self, low, high):
        return self.random.randint(low, high)

    def duration(self, least=0):
        if self.is_tied:
            return self.pick(self.whole(1, 4), self.whole(least, 2), f"integer({least}, 4)")
        return self.pick("exponential(2)", "uniform(0.1, 3)", "erlang(2, 1.5)", 0.7)

    def timetable(self, most):
        """Ends on a value above 0, or repeats, so that nobody is shut out for good."""
        starts = [0, *sorted(self.random.sample(range(1, 12), self.whole(1, 3)))]
        rows = [[start, self.whole(0, most)] for start in starts]
        rows[-1][1] = most
        return rows

    def some(self, **makers):
        return {key: make() for key, make in makers.items() if self.chance()}

    def add(self, type, /, **keys):
        name = f"{type.title()}{len(self.blocks)}"
        self.blocks[name] = {"type": type, **keys}
        return name

    def model(self):
        exit = self.add("sink")
        first = self.stretch(exit)
        while self.room > 0:
            first = self.stretch(first)
        self.source(first)
        if self.chance(0.4):
            self.source(first)
        if self.chance():
            members = self.random.sample(list(self.blocks), 2)
            self.add("submodel", members=members, folded=self.chance(0.5))
        if self.chance(0.25):
            self.levels(first)
        for name, table in self.blocks.items():
            if self.chance(0.1):
                table |= {"stream": f"Old {name}", "note": "Renamed."}
        length = self.pick(100, 100, 100, self.whole(5, 30))
        run = {"length": length, "seed": self.seed, "warmup": self.pick(0, 0, 0, 0, 3)}
        looks = {name: {"color": self.pick(*COLORS), "icon": self.pick(*ICONS)} for name in TYPES}
        sections = {"variables": {"count": 0}, "run": run, "types": looks, "blocks": self.blocks}
        return qw.Model({"format": 1, "title": f"Random model {self.seed}"} | sections)

    def source(self, to):
        keys = {"set": ["entity.rank = integer(0, 2)"], "limit": self.whole(3, 12)}
        if self.chance(0.6):
            keys["set"].append(f"entity.type = discrete({TYPES}, [0.5, 0.5])")
        else:
            keys["entity_type"] = self.pick(*TYPES)
        if self.blocks[to]["type"] == "station" and self.chance(0.15):
            return self.add("source", saturated=True, to=to, **keys)
        keys |= self.some(batch=lambda: self.whole(1, 3), until=lambda: self.whole(5, 20))
        way = self.pick("gaps", "gaps", "times", "times" if self.is_tied else "rate")
        if way == "gaps":
            keys |= {"interarrival": self.duration()} | self.some(first=lambda: self.whole(0, 2))
        elif way == "times":
            keys["times"] = sorted(self.whole(0, 10) for _ in range(keys["limit"]))
        else:
            keys |= {"rate": self.timetable(2)} | self.some(period=lambda: 12)
        return self.add("source", to=to, **keys)

    def levels(self, to):
        """A tank that always drains, so that the gate before it always opens again."""
        tank, heat = self.add("level"), self.add("level")
        value = f"{tank}.value"
        rate = self.pick(-1, f"-0.5 - {value} / 4", "-1 - count % 2", "-2 if now % 4 < 2 else -0.5")
        mark = {"value": self.whole(1, 4), "direction": self.pick("either", "rising", "falling")}
        keys = {"initial": self.whole(0, 5), "rate": rate, "minimum": 0, "thresholds": [mark]}
        keys |= self.some(maximum=lambda: 5)
        if self.chance(0.5):
            mark |= {"send": True, "set": ["entity.rank = 1"]}
            keys |= {"to": to, "entity_type": self.pick(*TYPES)}
        else:
            mark["set"] = ["count += 1"]
        self.blocks[tank] |= keys
        self.blocks[heat]["rate"] = self.pick(f"{value} - {heat}.value / 50", "model.contents")
        pour = self.add("assign", set=[f"{value} += integer(1, 3)"], to=to)
        self.source(self.add("gate", open=f"{value} + entity.rank <= 3", to=pour))

    def stretch(self, to):
        """Make some blocks that lead to `to`, and give the first of them."""
        self.room -= 1
        makers = [self.station] * 5 + [self.delay, self.data, self.gate, self.inventory]
        if self.room >= 0:
            makers += [self.holding] * 4 + [self.loop, self.lines] * 2 + [self.branch]
            makers += [self.batch, self.fork, self.route, self.contest]
        return self.pick(*makers)(to)

    def bound(self, make, to):
        self.bonds += 1
        first = make(to)
        self.bonds -= 1
        return first

    def side_exit(self, key, to):
        return {key: to} if self.bonds or self.chance(0.5) else {}

    def absences(self, most):
        keys = {}
        if self.chance():
            keys["schedule"] = self.timetable(most)
            keys |= {"period": 12} if self.chance(0.6) else {}
        if self.chance():
            by = self.pick("clock", "busy")
            # Failures like clockwork could fall on every shift, and shut everybody out.
            up = "integer(1, 9)" if "period" in keys else self.duration(1)
            keys["failures"] = {"up": up, "down": self.duration(), "by": by}
        return keys

    def station(self, to):
        count = self.whole(1, 3)
        discipline = self.pick("fifo", "fifo", "lifo", "random", "priority", "priority", "sharing")
        keys = {"servers": count, "service": self.duration(), "discipline": discipline}
        keys |= self.absences(count)
        if discipline == "sharing":
            keys.get("failures", {})["by"] = "clock"
        else:
            keys |= self.some(setup=self.duration)
            if self.chance():
                keys["servers"] = ["Ann", "Bo", "Cy"][:count]
                keys["service"] = [self.duration() for _ in range(count)]
            elif "schedule" in keys:
                del keys["servers"]
            if self.chance():
                keys |= {"patience": self.duration()} | self.side_exit("on_renege", to)
        if discipline == "priority":
            keys["priority"] = "entity.rank"
            if self.chance(0.7):
                keys["preempt"] = self.pick("resume", "restart")
        if discipline != "sharing" and "preempt" not in keys and self.chance():
            keys["batch_size"] = self.whole(2, 3)
            keys |= self.some(batch_min=lambda: 2)
        if self.chance(0.45):
            keys |= {"queue_capacity": self.whole(0, 2), "when_full": self.pick("block", "reject")}
            keys |= self.side_exit("on_reject", to) if keys["when_full"] == "reject" else {}
        name = self.add("station", to=to, **keys)
        if self.chance():
            balk = self.pick(f"{name}.queue >= 2", "bernoulli(0.2)")
            self.blocks[name] |= {"balk": balk} | self.side_exit("on_balk", to)
        return name

    def lines(self, to):
        names = [self.station(to), self.station(to)]
        tables = [self.blocks[name] for name in names]
        if not any(keys["discipline"] == "sharing" or "batch_size" in keys for keys in tables):
            for keys, other in zip(tables, names[::-1], strict=True):
                keys |= {"jockey": [other]} if keys["discipline"] == "fifo" else {}
        return self.add("branch", rule=self.pick("shortest_queue", "round_robin"), to=names)

    def delay(self, to):
        return self.add("delay", duration=self.duration(), to=to)

    def data(self, to):
        if self.chance(0.5):
            return self.add("record", value="entity.age", to=to)
        return self.add("assign", set=["count += 1"], to=to)

    def gate(self, to):
        conditions = ["now >= 6", "now % 5 < 2", "entity.age >= 3", "count > 1 or now > 20"]
        if self.blocks.get(to, {}).get("type") in ("station", "delay"):
            conditions += [f"{to}.contents < 2"] * 3
        return self.add("gate", open=self.pick(*conditions), to=to)

    def branch(self, to):
        test = self.pick({"probability": 0.5}, {"when": self.pick(*CONDITIONS)})
        other = self.stretch(to) if self.chance(0.6) else to
        return self.add("branch", to=[{"block": self.stretch(to), **test}, {"block": other}])

    def loop(self, to):
        back = self.add("branch")
        first = self.station(self.pick(self.stretch, self.station)(back))
        for keys in self.blocks[first], self.blocks[self.blocks[first]["to"]]:
            if keys["type"] == "station" and self.chance(0.6):
                keys |= {"queue_capacity": self.whole(0, 1), "when_full": "block"}
                keys.pop("on_reject", None)
        self.blocks[back]["to"] = [{"block": first, "probability": 0.3}, {"block": to}]
        return first

    def resource(self):
        capacity = self.whole(1, 4)
        keys = self.absences(capacity)
        keys |= {} if "schedule" in keys else {"capacity": capacity}
        name = self.add("resource", **keys)
        self.spare[name] = capacity
        return name

    def holding(self, to, names=(), inside=None):
        if not any(self.spare.values()) or (len(self.spare) < 2 and self.chance(0.5)):
            self.resource()
        usable = [name for name, units in self.spare.items() if units]
        names = names or self.random.sample(usable, self.whole(1, len(usable)))
        take = {name: self.pick(1, self.whole(1, self.spare[name])) for name in names}
        keys = {}
        if self.chance(0.5):
            keys["priority"] = "entity.rank"
            keys |= {"preempt": self.pick("resume", "restart")} if self.chance(0.6) else {}
        if self.chance():
            keys |= {"patience": self.duration()} | self.side_exit("on_renege", to)
        self.spare.subtract(take)
        release = self.add("release", give=take, to=to)
        first = self.bound(inside or self.pick(self.delay, self.stretch), release)
        self.spare.update(take)
        return self.add("seize", take=take, to=first, **keys)

    def contest(self, to):
        """Two resources, taken in opposite orders, which invites a deadlock."""
        one, other = self.resource(), self.resource()

        def both(first, second):
            def then(end):
                return self.delay(self.holding(end, [second], self.delay))

            return self.holding(to, [first], then)

        return self.add("branch", rule="round_robin", to=[both(one, other), both(other, one)])

    def batch(self, to):
        after = self.add("unbatch", to=to) if self.bonds or self.chance(0.7) else to
        keys = {"timeout": self.duration()} if self.chance(0.8) else {}
        return self.add("batch", size=self.whole(1, 3), to=self.stretch(after), **keys)

    def fork(self, to):
        join = self.add("join", to=to)
        paths = [self.bound(self.stretch, join) for _ in range(self.whole(2, 3))]
        return self.add("fork", to=paths)

    def route(self, to):
        route = self.add("route", on_done=to)
        stops = [self.station(route), self.add("delay", duration="entity.step_time", to=route)]
        kinds = [{"type": "A"}] * self.whole(1, 2) + [{}] * self.whole(1, 2)
        steps = [kind | {"block": self.pick(*stops), "time": self.duration()} for kind in kinds]
        self.blocks[route]["to"] = steps
        return route

    def inventory(self, to=None):
        """With no `to`, a supplier."""
        keys = {"initial": self.whole(0, 6)}
        if to is not None:
            keys |= {"to": to, "demand": self.pick(1, 2, 0.5, "integer(0, 3)")}
            keys |= self.some(spread=self.duration)
        if self.chance():
            keys["shortage"] = "lost"
            keys |= self.some(on_shortage=lambda: to) if to else {}
        elif self.chance():
            keys |= {"initial": -2, "shortage": "backorder"}
        prices = ["order", "unit", "holding", "backorder", "lost", "salvage"]
        keys |= self.some(
            on_order=lambda: [[self.whole(0, 5), self.whole(1, 4)]],
            shelf_life=lambda: self.whole(3, 9),
            costs=lambda: {price: self.whole(0, 3) for price in prices},
        )
        name = self.add("inventory", **keys)
        if self.chance(0.9):
            self.blocks[name] |= self.ordering(name)
        return name

    def ordering(self, name):
        point, top = {"reorder_point": self.whole(0, 2)}, {"order_up_to": self.whole(3, 6)}
        keys = self.pick(
            {"policy": "sS"} | point | top,
            {"policy": "rQ", "order_quantity": self.whole(1, 3)} | point,
            {"policy": "base_stock"} | top,
        )
        if self.chance():
            keys |= {"review": self.whole(1, 4)} | self.some(first_review=lambda: 1)
        if self.chance(0.25):
            first = self.bound(self.pick(self.station, self.delay), f"{name}.receive")
            return keys | {"orders_to": self.add("assign", set="entity.rank = 1", to=first)}
        if self.chance(0.3):
            keys["supplier"] = self.inventory()
        return keys | {"lead_time": self.duration()}


def stranding_model(seed):
    """A random model with a few of the slips that leave entities waiting for good."""
    chance, data = random.Random(seed), deepcopy(dict(random_model(seed).data))
    blocks = data["blocks"]

    def named(*types):
        return [name for name, table in blocks.items() if table["type"] in types]

    conditions = ["now < 9", "now % 6 < 3 and now < 14", "count < 3", "count > 5 and now % 4 < 1"]
    conditions += ["model.contents < 4", "entity.rank > 0", "now > 20 and now < 10"]
    conditions += [f"{name}.contents < 2" for name in named("station", "delay", "submodel")]
    conditions += [f"{name}.queue > 1" for name in named("station", "seize", "batch", "gate")]
    conditions += [f"{name}.present > 0" for name in named("station", "resource")]
    conditions += [
        f"{name}.busy == 0" for name in named("resource") if "failures" not in blocks[name]
    ]
    conditions += [f"{name}.on_hand > 0" for name in named("inventory")]
    conditions += [f"{name}.value > 2" for name in named("level")[:1]]
    for name, table in list(blocks.items()):
        type = table["type"]
        if chance.random() < 0.6:
            continue
        is_counted = type in ("station", "resource") and _count(table) != math.inf
        if is_counted and table.get("schedule") != "Rota" and chance.random() < 0.4:
            table.pop("period", None)
            table["schedule"] = table.get("schedule", [[0, _count(table)]])
            table["schedule"].append([chance.randint(12, 20), chance.randint(0, 1)])
        elif type == "batch":
            table.pop("timeout", None)
            table["size"] = chance.randint(2, 5)
        elif type == "inventory" and table.get("policy") in ("sS", "rQ"):
            table["reorder_point"] = chance.randint(-4, -1)
        elif type == "source" and "interarrival" in table:
            table["interarrival"] = 4
            del table["limit"]
        elif type in ("station", "seize", "delay", "release"):
            gate = {"type": "gate", "open": chance.choice(conditions), "to": table["to"]}
            blocks[f"After{name}"], table["to"] = gate, f"After{name}"
    return qw.Model(data)


def _count(table):
    given = table.get("servers", table.get("capacity"))
    return len(given) if isinstance(given, list) else given
