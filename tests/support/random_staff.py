"""Adds staff, teams, rosters, costs and targets to a random model."""

import random

RULES = ("first", "longest_idle", "least_used", "random")


def add_staff(data, maker):
    """`maker` is the one that made the model. Its draws go on, so the rest stays as it was."""
    _Staffer(data, maker).staff()


class _Staffer:
    def __init__(self, data, maker):
        self.data, self.blocks, self.maker = data, data["blocks"], maker
        self.pick, self.whole, self.duration = maker.pick, maker.whole, maker.duration
        self.random: random.Random = maker.random
        self.chance = lambda share=0.3: maker.chance(share)
        self.settable = []

    def named(self, *types):
        return [(name, table) for name, table in self.blocks.items() if table["type"] in types]

    def staff(self):
        seized = [name for name, _ in self.named("resource")]
        people = [self.person() for _ in range(self.whole(1, 3))]
        if seized and self.chance():
            people.append(self.pick(*seized))
        self.teams = []
        for _ in range(self.whole(0, 2)):
            choice = people + self.teams
            members = self.random.sample(choice, self.whole(1, len(choice)))
            self.teams.append(self.maker.add("team", members=members, rule=self.pick(*RULES)))
        for name in self.teams[:1] if self.chance() else ():
            self.blocks[name] |= {"stream": f"Old {name}", "note": "Renamed."}
        self.supplies = people + self.teams * 2
        for name, table in self.named("station"):
            self.station(name, table)
        for name, table in self.named("station", "resource"):
            self.pool(name, table)
        for name, table in self.named("seize"):
            self.seize(name, table)
        for _, table in self.named("branch"):
            if "rule" in table and self.chance(0.5):
                table["rule"] = "least_busy"
        for name, key in self.settable:
            _, source = self.pick(*self.named("source"))
            source["set"] = [*source["set"], f"{name}.{key} = integer(0, 3)"]
        self.measures()

    def person(self):
        count = self.whole(1, 2)
        keys = self.maker.absences(count)
        if "schedule" not in keys:
            keys["capacity"] = float("inf") if not keys and self.chance(0.1) else count
        return self.maker.add("resource", **keys)

    def needs(self, has_entity=True):
        names = dict.fromkeys(self.pick(*self.supplies) for _ in range(self.pick(1, 1, 2)))
        amounts = [1, 1, 1, 1, "integer(0, 1)", "min(entity.rank, 1)" if has_entity else 1]
        return {name: self.pick(*amounts) for name in names}

    def station(self, name, table):
        if table["discipline"] == "sharing":
            return
        is_plain = not {"schedule", "failures", "setup", "jockey", "batch_size"} & set(table)
        is_plain &= not isinstance(table["service"], list) and not self.is_watched(name)
        is_plain &= table["discipline"] in ("fifo", "priority") and table.get("queue_capacity") != 0
        if is_plain and self.chance(0.6):
            table["servers"] = float("inf")
        if self.chance(0.7):
            table["needs"] = self.needs()
            table |= {"same": True} if self.chance() else {}
        if "setup" in table and self.chance(0.6):
            table["setup_needs"] = self.needs()
        if "priority" in table:
            self.escalate(table)
            if table.get("when_full") == "reject" and self.chance(0.7):
                table["when_full"] = "displace"

    def is_watched(self, name):
        """Whether a line switches to it, or a saturated source feeds it."""
        return any(
            name in table.get("jockey", ()) or (table.get("saturated") and table["to"] == name)
            for table in self.blocks.values()
        )

    def escalate(self, table):
        if self.chance(0.5):
            steps = [{"after": 1, "priority": 1}, {"after": self.whole(2, 4), "priority": -1}]
            table["escalate"] = steps[self.whole(0, 1) :]

    def seize(self, name, table):
        """Its release gives back by the same names, so a team can stand for a resource."""
        if "priority" in table:
            self.escalate(table)
        if self.chance():
            team = self.pick(*self.supplies)
            release = self.maker.add("release", give={team: 1}, to=name)
            walk = self.maker.add("delay", duration=self.duration(), to=release)
            keys = {"priority": "entity.rank", "preempt": "resume"} if self.chance() else {}
            ask = self.maker.add("seize", take={team: 1}, same=self.chance(), to=walk, **keys)
            for other, each in self.blocks.items():
                if other != release and each.get("to") == name:
                    each["to"] = ask

    def pool(self, name, table):
        key = "servers" if table["type"] == "station" else "capacity"
        is_shared = table.get("discipline") == "sharing"
        if table.get(key) == float("inf"):
            table |= {"costs": {"busy": 1, "use": 2}} if self.chance() else {}
            return
        if self.chance(0.15) and not isinstance(table.get(key), list):
            self.settable.append((name, key))
        if not is_shared and ("schedule" in table or (name, key) in self.settable):
            ends = ["finish", "pause", "pause" if "batch_size" in table else "hand_over"]
            table["shift_end"] = self.pick(*ends)
        if "failures" in table:
            if not is_shared and self.chance():
                table["failures"] |= {"by": "count", "up": self.whole(1, 3)}
            if self.chance():
                table["failures"] |= {"needs": self.needs(False), "priority": self.whole(-1, 2)}
            if self.chance():
                other = {"up": "integer(3, 11)", "down": self.duration()}
                table["failures"] = [table["failures"], other]
        if self.chance():
            prices = ("present", "overtime", "busy", "use")
            table["costs"] = {price: self.whole(0, 3) for price in prices}

    def measures(self):
        for _, table in self.named("station", "seize", "sink"):
            table |= {"target": self.whole(0, 3)} if self.chance() else {}
        for _, table in self.named("sink"):
            table |= {"due": self.whole(5, 20)} if self.chance() else {}
        for _, table in self.named("source"):
            if "entity_type" in table and self.chance():
                del table["entity_type"]
                table["mix"] = {"A": 2, "B": 1}
        if self.chance():
            self.data["run"]["periods"] = {"every": 5, "cycle": 20}
        if self.chance():
            self.roster()

    def roster(self):
        """The clock's unit becomes an hour, so that days go by."""
        rows = [
            {"from": "02:00", "to": "09:00", "value": 1, "breaks": ["04:00-05:00"]},
            {"days": "Mon-Sat", "from": "07:00", "to": "01:00", "value": 1, "pay": 2},
        ]
        for _, table in self.named("station", "resource"):
            counts = [count for _, count in table.get("schedule", ())]
            if max(counts, default=0) == 2 and "periods" not in self.data["run"]:
                table["schedule"] = "Rota"
                table.pop("period", None)
                self.data |= {"time_unit": "hour", "timetables": {"Rota": {"rows": rows}}}
