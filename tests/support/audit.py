"""Runs a model one event at a time, and checks what must hold in any model."""

import math
from collections import Counter, defaultdict

from pytest import approx

from queuewright.blocks.inventory.orders import OrderTag
from queuewright.blocks.resource.holdings import holdings
from queuewright.model.building import build
from queuewright.model.checks import require_sound
from queuewright.runtime.members import layers, unpacked
from queuewright.runtime.observer import Observer

MOST_SERVERS = 4  # in a random model
SIDE_EXITS = {"balked": "on_balk", "reneged": "on_renege", "rejected": "on_reject"}


class _Births(Observer):
    def __init__(self):
        self.counts = Counter()

    def noted(self, block, entity, what, amount=0.0):
        self.counts[block.name] += what == "created"


class Audit:
    def __init__(self, model):
        require_sound(model)
        self.run = build(model)
        self.by_type = defaultdict(list)
        for name, table in model.blocks.items():
            self.by_type[table["type"]].append((self.run.by_name[name], table))
        self.pictures = {}  # of stations and resources, after the latest event
        self.collectors = self.run.collectors()
        self.counts_all = self.run.warmup == 0
        self.present, self.gone = {}, set()
        # What a user has done by hand: entities removed, units added, and blocks resized.
        self.removed, self.adjusted, self.retuned = 0, Counter(), set()
        self.evicted = Counter()  # by block: taken out by hand after they had arrived there
        self.run.observer = _Births()
        self.made_by = self.run.observer.counts

    def read(self, block, quantity, summary=""):
        return self.collectors[f"{block.prefix}.{quantity}"].read(summary)

    def area(self, name):
        time = self.run.counted.read("")
        return self.collectors[name].read("mean") * time if time else 0

    def blocks(self, *types):
        return [pair for type in types for pair in self.by_type[type]]

    def finish(self):
        """Raises RunError if the run does."""
        sources = [block for block, _ in self.blocks("source")]
        while not self.run.finished:
            is_over = not self.present and not any(b.arrival.is_scheduled() for b in sources)
            if is_over and self.run.clock.now > 25:  # only shifts, failures and reviews are left
                break
            self.run.advance(math.inf, 1)
            self.check()
            self.meddle()
        return self

    def meddle(self):
        """Called between events."""

    def check(self):
        self.check_entities()
        self.check_servers()
        self.check_stock()
        self.check_levels()
        if not self.run.clock.is_tied():
            self.check_nobody_waits_in_vain()

    def check_entities(self):
        housed = [entity for block in self.run.blocks for entity, _ in block.residents()]
        moving = {event.entity for event in self.run.clock.heap} - {None, *housed}
        assert not moving or self.run.clock.is_tied(), "an entity is in no block"
        outermost = [*housed, *moving]
        singles = [single for entity in outermost for single in unpacked(entity)]
        assert len({entity.id for entity in singles}) == len(singles), "one is in two places"
        assert len(singles) == self.run.contents.value, "the model's contents are miscounted"
        present = {entity.id: entity for outer in outermost for entity in layers(outer)}
        assert self.gone.isdisjoint(present), "one came back from nowhere"
        self.gone |= self.present.keys() - present.keys()
        self.present = present
        if self.counts_all and not moving:
            self._check_ledger(sum(entity.type != "Order" for entity in singles))

    def _check_ledger(self, inside):
        made = sum(self.read(block, "count") for block, _ in self.blocks("source"))
        made += sum(self.made_by[block.name] for block, _ in self.blocks("level"))
        made += sum(
            self.read(b, "count") * (len(keys["to"]) - 1) for b, keys in self.blocks("fork")
        )
        left = self.removed + sum(self.read(block, "count") for block, _ in self.blocks("sink"))
        for block, _ in self.blocks("join"):
            left += self.read(block, "wait", "count") - self.read(block, "count")
        dropped = 0
        for block, keys in self.blocks("station", "seize"):
            counts = {name: self._count(block, name) for name in SIDE_EXITS}
            dropped += sum(counts[name] for name, exit in SIDE_EXITS.items() if exit not in keys)
            held = self.read(block, "contents" if keys["type"] == "station" else "queue")
            out = sum(counts.values()) + self.read(block, "served") + self._count(block, "jockeyed")
            out += self.evicted[block.name]
            assert self.read(block, "arrived") == out + held, f"{block.name} has lost count"
        if dropped and self.blocks("batch"):  # a batch that is turned away counts as one
            assert made >= left + dropped + inside
        else:
            assert made == left + dropped + inside, "an entity was lost or made twice"

    def _count(self, block, name):
        return self.read(block, name) if f"{block.prefix}.{name}" in self.collectors else 0

    def repairs(self):
        """The jobs that hold repairers, or wait for them."""
        pools = [block.pool for block, _ in self.blocks("station", "resource")]
        stops = [server.stop for pool in pools for server in pool.servers if server.stop]
        return [stop.job for stop in stops if stop.job]

    def all_holdings(self):
        entities = [*self.present.values(), *self.repairs()]
        return [holding for entity in entities for holding in holdings(entity)]

    def check_servers(self):
        held = Counter()
        for holding in self.all_holdings():
            held[holding.resource.name] += len(holding.units)
            assert all(unit.entity is holding.entity for unit in holding.units)
        for block, keys in self.blocks("station", "resource"):
            pool = block.pool
            self.pictures[block.name] = block.picture(max(MOST_SERVERS, len(pool.servers)))
            seats = self.pictures[block.name].seats
            states = Counter(seat.state for seat in seats)
            busy, present = self.read(block, "busy"), self.read(block, "present")
            if keys["type"] == "resource":
                assert sum(unit.entity is not None for unit in pool.servers) == held[block.name]
            if self.run.clock.is_tied() and not pool.works_overtime:
                continue  # work that ends with the shift has yet to end
            if not self.run.clock.is_tied():
                assert busy == states["busy"] + states["setup"], block.name
                self._check_staff(block, keys)
            if pool.is_unlimited:
                assert 0 == present <= busy <= len(seats), block.name
                continue
            assert 0 <= busy <= present <= len(seats), block.name
            if not pool.setters:
                assert pool.size == _most_servers(keys) >= pool.on_shift, block.name
                assert len(seats) == pool.size or block.name in self.retuned
            assert 0 <= self.read(block, "down") <= len(seats), block.name
            if keys["type"] == "station" and pool.works_overtime:
                assert 0 <= self.read(block, "blocked") <= present - busy, block.name
            # The engine caps this ratio against rounding, so it is also worked out afresh.
            assert (
                not self.read(block, "utilization") < 0 and not self.read(block, "utilization") > 1
            )
            assert self.area(f"{block.prefix}.busy") <= self.area(f"{block.prefix}.present") + 1e-9
        for team, _ in self.blocks("team"):
            for level in ("busy", "present"):
                total = sum(self.read(member, level) for member in team.supply.members)
                assert self.read(team, level) == total, team.name

    def _check_staff(self, block, keys):
        """Work goes on exactly while its server and its staff can do it."""
        for server in block.pool.servers:
            if server.stop and server.stop.job:
                staff = holdings(server.stop.job)
                assert not (server.stop.event.is_scheduled() and _is_short(staff)), block.name
            entity = server.entity
            if keys["type"] != "station" or entity is None or keys["discipline"] == "sharing":
                continue
            staff = [one for one in holdings(entity) if one.task and one.task.station is block]
            if server.departures:
                continue
            is_off = not server.on_shift and keys.get("shift_end", "finish") != "finish"
            if server.is_down or is_off:
                assert not server.is_working and not staff, f"{block.name} is stopped in name only"
            elif server.is_working:
                assert not _is_short(staff), f"{block.name} works without its staff"
                wanted = keys.get("setup_needs" if server.is_setting_up else "needs", {})
                least = sum(count for count in wanted.values() if isinstance(count, int))
                assert least <= sum(len(one.units) for one in staff) <= len(wanted), block.name
            else:
                is_in_line = any(entity in one.requests for one in block.requesters())
                assert is_in_line or _is_short(staff), f"{block.name} stands still in vain"

    def check_stock(self):
        for block, keys in self.blocks("inventory"):
            on_hand, owed = self.read(block, "on_hand"), self.read(block, "backorders")
            position = self.read(block, "position")
            assert on_hand >= 0 and owed >= 0 and min(on_hand, owed) < 1e-6, block.name
            assert abs(on_hand - owed + self._coming(block, keys) - position) < 1e-6, block.name
            if self.counts_all:
                gained = keys["initial"] + sum(units for _, units in keys.get("on_order", ()))
                gained += self.read(block, "ordered") + self.adjusted[block.name]
                if "supplier" in keys:
                    gained -= self.read(self.run.by_name[keys["supplier"]], "lost")
                sold = self.read(block, "demanded") - self.read(block, "lost")
                assert abs(gained - sold - self.read(block, "expired") - position) < 1e-6

    def check_levels(self):
        for block, keys in self.blocks("level"):
            low, mean, high = (self.read(block, "value", each) for each in ("min", "mean", "max"))
            assert not (mean < low - 1e-9 or mean > high + 1e-9), block.name
            assert not (low < keys.get("minimum", low) or high > keys.get("maximum", high))

    def _coming(self, block, keys):
        units = sum(shipment.units for shipment in block.picture(9999).stock.shipments)
        ties = [
            attachment
            for entity in self.present.values()
            for attachment in entity.attachments or ()
        ]
        units += sum(
            attachment.units
            for attachment in ties
            if isinstance(attachment, OrderTag) and attachment.store is block
        )
        if "supplier" in keys:
            line = self.run.by_name[keys["supplier"]].backlog.line
            units += sum(holding.units for holding in line if holding.buyer is block.supply)
        return units

    def check_nobody_waits_in_vain(self):
        for block, keys in self.blocks("station"):
            self._check_station(block, keys)
        for requester in self.run.shared["allocator"].requesters if self.blocks("resource") else ():
            for line in requester.lines.values():
                if line.line.size:
                    counts = requester.requests[line.line.first()].counts
                    units = [
                        one for one, n in zip(line.supplies, counts, strict=True) for _ in range(n)
                    ]
                    assert not self._can_be_met(units, Counter()), requester.block.name
        for holding in self.all_holdings():
            assert not (
                holding.lost and self._can_be_met([holding.awaited] * holding.lost, Counter())
            )
        for block, _ in self.blocks("gate"):
            assert not (block.occupancy() and block.picture(0).is_open), block.name
        for block, keys in self.blocks("batch"):
            assert block.occupancy() < keys["size"], block.name
        for block, keys in self.blocks("source"):
            may_make = block.made < keys["limit"] and self.run.clock.now <= keys.get("until", 1e9)
            if keys.get("saturated") and may_make:
                assert not self._idle(keys["to"]), block.name

    def _can_be_met(self, units, taken):
        """Tries every way of finding a free unit for each of those supplies."""
        return not units or any(
            self._can_be_met(units[1:], taken + Counter([member.name]))
            for member in units[0].members
            if self._idle(member.name) > taken[member.name]
        )

    def _idle(self, name):
        if self.run.by_name[name].pool.is_unlimited:
            return math.inf
        return sum(seat.state == "idle" for seat in self.pictures[name].seats)

    def _check_station(self, block, keys):
        idle, queue = self._idle(block.name), self.read(block, "queue")
        picture, room = self.pictures[block.name], keys.get("queue_capacity", float("inf"))
        if keys["discipline"] != "sharing":
            unbegun = [one for one in block.pool.servers if one.entity and not one.has_begun]
            assert queue == picture.waiting + sum(len(one.occupants()) for one in unbegun)
            queue = picture.waiting
        if block.pool.is_unlimited and "needs" in keys:
            idle = 0
        may_overflow = keys.get("shift_end") == "hand_over" or {"needs", "setup_needs"} & set(keys)
        may_overflow = may_overflow and ("schedule" in keys or block.pool.setters)
        assert not (idle and queue >= keys.get("batch_min", 1)), f"{block.name} is idle in vain"
        if keys["discipline"] == "sharing":
            assert not (idle and picture.waiting > picture.busy), block.name
        elif "batch_size" not in keys and "preempt" not in keys:
            assert queue <= room or may_overflow or block.name in self.retuned, block.name
        if picture.held_back:
            assert picture.waiting >= room and not idle, f"{block.name} has room"
        for other in keys.get("jockey", ()) if queue and block.waiting.line.last().work < 0 else ():
            assert not self._idle(other), f"{block.name} waits while {other} is idle"
        if "preempt" in keys and queue and not block.pool.is_unlimited:
            first = block.waiting.line.first()
            serving = [s.entity for s in block.pool.servers if s.is_working and s.on_shift]
            assert all(entity.rank <= first.rank for entity in serving), block.name

    def _has_lost_any(self, block):
        """Of those who had been let in."""
        may_push_out = block.admission and (block.admission.displaces or block.waiting.priority)
        is_rejecting = may_push_out and self.read(block, "rejected")
        return self.read(block, "reneged") or self.read(block, "preempted") or is_rejecting

    def check_littles_law(self):
        """For a run that has emptied, each level's area is the sum of the times spent in it."""
        pairs = [(b, "queue", "wait") for b, _ in self.blocks("batch", "join", "gate")]
        pairs += [(block, "contents", "time") for block, _ in self.blocks("delay")]
        all_reach_the_sink = not self.blocks("fork", "inventory")
        may_restart = any("restart" in keys.values() for _, keys in self.blocks("station", "seize"))
        # Those who switch lines wait in one station, and are counted in another.
        lines = [
            [b.name, *keys["jockey"]] for b, keys in self.blocks("station") if "jockey" in keys
        ]
        for block, keys in self.blocks("station", "seize"):
            put_out = self._count(block, "preempted") or keys.get("shift_end") == "hand_over"
            put_out = put_out or ({"preempt", "needs"} <= set(keys)) or "displace" in keys.values()
            put_out = put_out or {"preempt", "setup_needs"} <= set(keys)
            stayed = not self._count(block, "reneged") and not any(block.name in n for n in lines)
            if stayed and not put_out:
                pairs.append((block, "queue", "wait"))
            if keys["type"] == "station" and not (put_out and self.read(block, "rejected")):
                if stayed:
                    pairs.append((block, "contents", "time"))
                is_redone = may_restart if "needs" in keys else keys.get("preempt") == "restart"
                if not is_redone and not {"setup", "batch_size"} & set(keys):
                    pairs.append((block, "busy", "service"))
            for name, exit in SIDE_EXITS.items():
                all_reach_the_sink &= exit in keys or not self._count(block, name)
        for block, level, tally in pairs:
            area = self.area(f"{block.prefix}.{level}")
            assert area == approx(self.read(block, tally, "total"), abs=1e-9), (block.name, level)
        for group in ([self.run.by_name[name] for name in names] for names in lines):
            if not any(self._has_lost_any(block) for block in group):
                areas = sum(self.area(f"{block.prefix}.contents") for block in group)
                assert areas == approx(sum(self.read(block, "time", "total") for block in group))
        if all_reach_the_sink:
            times = sum(self.read(block, "time", "total") for block, _ in self.blocks("sink"))
            assert self.area("model.contents") == approx(times, abs=1e-9)


def _is_short(staff):
    is_off = lambda unit: not unit.on_shift and not unit.block.pool.works_overtime  # noqa: E731
    return any(one.lost or any(unit.is_down or is_off(unit) for unit in one.units) for one in staff)


def _most_servers(keys):
    if keys.get("schedule") == "Rota":
        return 2
    given = keys.get("servers", keys.get("capacity"))
    if isinstance(given, list):
        return len(given)
    return max(count for _, count in keys["schedule"]) if "schedule" in keys else given
