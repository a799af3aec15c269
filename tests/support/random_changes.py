"""Random changes to runs of random models, and an audit that allows for them."""

import random
from collections import Counter
from copy import deepcopy

import queuewright as qw
from queuewright.blocks.inventory.orders import OrderTag
from queuewright.blocks.join import fork_group_of
from queuewright.control import changes
from queuewright.errors import QueuewrightError
from queuewright.runtime.handover import entrance_of
from queuewright.runtime.members import layers, unpacked
from support.audit import Audit


def with_parameters(model):
    """The same model, with a parameter for each number that a run can follow."""
    data = deepcopy(dict(model.data))
    parameters = data["parameters"] = {}
    for name, table in data["blocks"].items():
        for key in TUNABLE:
            if type(table.get(key)) is int and not (key == "servers" and "schedule" in table):
                parameters[f"{name}_{key}"], table[key] = table[key], f"{name}_{key}"
        if table["type"] == "level":
            parameters[f"{name}_leak"], table["rate"] = 0, f"({table['rate']}) - {name}_leak"
            continue
        for key in {key for key in ("rate", "schedule") if isinstance(table.get(key), list)}:
            row = table[key][0]
            parameters[f"{name}_{key}"], row[1] = row[1], f"{name}_{key}"
        if table.get("open") == "now >= 6":
            parameters[f"{name}_open"], table["open"] = 6, f"now >= {name}_open"
    return qw.Model(data | {"parameters": dict(sorted(parameters.items()))})


TUNABLE = (
    *("servers", "capacity", "queue_capacity", "service", "duration", "patience"),
    *("reorder_point", "order_up_to", "order_quantity"),
)


def random_change(chance, run, model):
    """It may well be refused."""
    inside = [entity for block in run.blocks for entity, _ in block.residents()]
    inside += [event.entity for event in run.clock.heap if event.entity]
    stores = [name for name, table in model.blocks.items() if table["type"] == "inventory"]
    made = [changes.SetVariable("count", f"count + {chance.randint(0, 3)}")]
    if model.parameters:
        name = chance.choice(list(model.parameters))
        made += [changes.SetParameter(name, str(chance.randint(0, 4)))] * 3
    if stores:
        made += [changes.SetStock(chance.choice(stores), str(chance.randint(0, 6)))] * 2
    if inside:
        entity = chance.choice(layers(chance.choice(inside)))
        made += [changes.SetAttribute(entity.id, "rank", str(chance.randint(0, 2)))]
        made += [changes.Remove(entity.id)] * 2
        made += [changes.Redirect(entity.id, _destination(chance, run, model, entity))] * 2
    return chance.choice(made)


def _destination(chance, run, model, entity):
    """Anywhere else, an entity with ties would meet the wrong release or join."""
    holders = [b.name for b in run.blocks if any(e is entity for e, _ in b.residents())]
    if entity.attachments:
        return holders[0] if holders else "Nowhere"
    bound = any(t["type"] in ("seize", "fork", "inventory", "route") for t in model.blocks.values())
    return chance.choice([*holders, "Sink0"] if bound else changes.destinations(run))


class MeddlingAudit(Audit):
    """Makes a change between events now and then, and checks everything again after it."""

    def __init__(self, model, seed):
        super().__init__(with_parameters(model))
        self.model = with_parameters(model)
        self.chance = random.Random(seed)
        self.made = Counter()
        self.plain = deepcopy(dict(model.blocks))  # with numbers in place of the parameters
        for pairs in self.by_type.values():
            pairs[:] = [(block, self.plain[block.name]) for block, _ in pairs]

    def meddle(self):
        run, chance = self.run, self.chance
        if run.finished or run.clock.now > 25 or chance.random() > 0.15:
            return
        if not run.clock.is_tied() and chance.random() < 0.5:
            run.coast(min((run.clock.now + run.next_time()) / 2, run.clock.now + 1, run.length))
        change = random_change(chance, run, self.model)
        self._allow_for(change)
        try:
            change.apply(run)
        except qw.RunError:
            raise
        except QueuewrightError:
            self.undo()
        else:
            self.made[type(change).__name__] += 1
            self._follow(change)
        self.check()

    def _allow_for(self, change):
        removed, adjusted, evicted = self.removed, self.adjusted.copy(), self.evicted.copy()

        def undo():
            self.removed, self.adjusted, self.evicted = removed, adjusted, evicted

        self.undo = undo
        if isinstance(change, changes.SetStock):
            on_hand = self.read(self.run.by_name[change.block], "on_hand")
            self.adjusted[change.block] += float(change.text) - on_hand
        if isinstance(change, changes.Remove | changes.Redirect):
            entity = self.present[change.entity]
            for one in _with_copies(entity) if isinstance(change, changes.Remove) else [entity]:
                if one.place is not None and entrance_of(one) is None:
                    self.evicted[one.place.name] += 1
        if isinstance(change, changes.Remove):
            doomed = _with_copies(self.present[change.entity])
            self.removed += sum(unpacked(one) == [one] and one.type != "Order" for one in doomed)
            for attachment in (
                attachment for one in doomed for attachment in one.attachments or ()
            ):
                if isinstance(attachment, OrderTag):
                    self.adjusted[attachment.store.name] -= attachment.units

    def _follow(self, change):
        if isinstance(change, changes.SetParameter):
            name, key = change.name.split("_", 1)
            table, value = self.plain[name], int(change.text)
            if key in ("rate", "schedule"):
                table[key][0][1] = value
            elif key != "open":
                table[key] = value
            self.retuned.add(name)


def _with_copies(entity):
    found = set(layers(entity))
    for one in layers(entity):
        for attachment in one.attachments or () if fork_group_of(one) else ():
            if hasattr(attachment, "join") and attachment.entities[0] is one:
                found = found.union(*map(_with_copies, attachment.entities[1:]))
    return found
