"""Where entities go. Those with the same attributes at the same block are one `VisitClass`."""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from queuewright.expressions.parser import Tree, parse_statement
from queuewright.model.model import Table
from queuewright.model.values import as_list
from queuewright.theory.algebra import Moments, UnknownError, mixed, not_negative
from queuewright.theory.assumptions import Trust
from queuewright.theory.moments import chance_of, names_in, substituted, tree_of
from queuewright.theory.view import ModelView

MOST_VALUES = 24  # of one attribute, told apart
MOST_KINDS = 200  # at one block
MOST_VISITS = 5_000
TYPE = "entity.type"
_ONLY_MEASURE = ("target", "due")  # keys whose attributes are no reason to tell entities apart

# An attribute is a constant, or the tree of a draw that nothing has looked at yet, or "seen"
# with that tree as its child. Names that start with # are the run's own records, as of held units.
Traits = dict[str, Any]


class VisitClass(NamedTuple):
    block: str
    traits: tuple[tuple[str, Any], ...]

    @property
    def type(self) -> str:
        found = dict(self.traits).get(TYPE)
        return str(found.value) if found and found.kind == "constant" else ""


class Transition(NamedTuple):
    key: str  # the exit that it takes
    share: float  # of those who take that exit; above 1 where entities multiply
    target: VisitClass


@dataclass
class Stay:
    """What happens on a visit."""

    steps: list[Transition] = field(default_factory=list)
    work: Moments | None = None  # the service or duration, if it is known
    patience: Moments | None = None
    target: float | None = None  # if it is one known number
    ranks: dict[Any, float] | None = None  # the chance of each priority


def _constant(value: object) -> Tree:
    return Tree("constant", value)


def _constants(traits: Traits) -> Traits:
    return {n: one for n, one in traits.items() if isinstance(one, Tree) and one.kind == "constant"}


class Routing:
    """Follows every kind of entity from the sources, and notes doubts in the model view."""

    def __init__(self, view: ModelView) -> None:
        self.view = view
        self.reader = view.reader
        self.stays: dict[VisitClass, Stay] = {}
        self.visits: dict[str, list[VisitClass]] = {name: [] for name in view.blocks}
        self.lost: set[str] = set()  # blocks beyond which flows are not known
        read = view.run.scope.attributes_read
        self._read = {f"entity.{name}" for name, at in read if at.key not in _ONLY_MEASURE} | {TYPE}
        self._values: dict[str, set[object]] = {}
        pending = [VisitClass(name, ()) for name in view.blocks if view.type_of(name) == "source"]
        while pending:
            visit = pending.pop()
            if visit in self.stays or visit.block not in self.visits:
                continue
            stay = self.stays[visit] = Stay()
            self.visits[visit.block].append(visit)
            try:
                if len(self.visits[visit.block]) > MOST_KINDS or len(self.stays) > MOST_VISITS:
                    raise UnknownError("is one of too many")
                self._follow(visit.block, dict(visit.traits), stay)
            except UnknownError as error:
                self.lost.add(visit.block)
                view.doubt(visit.block, Trust.LOADS, f"the way out of {visit.block} {error}")
            pending += [step.target for step in stay.steps]

    def mean_at(self, visit: VisitClass, source: object) -> float:
        """The mean of an expression for the entities of a visit. Raises UnknownError."""
        return self.reader.distribution(self._tree(visit.block, source, dict(visit.traits))).mean

    def _tree(self, name: str, source: object, traits: Traits) -> Tree:
        """An expression with the entity's attributes written in, which marks them as seen."""
        tree = source if isinstance(source, Tree) else tree_of(source)
        known = {}
        for attribute in names_in(tree):
            value = traits.get(attribute)
            if value is None:
                continue
            if value.kind == "seen":
                self.view.doubt(name, Trust.ROUGH, f"{name} uses the draw in {attribute} again")
                value = value.children[0]
            if value.kind != "constant":
                traits[attribute] = Tree("seen", children=(value,))
            known[attribute] = value
        return substituted(tree, known) if known else tree

    def _number(self, name: str, key: str, source: object, traits: Traits) -> Moments:
        found = self.reader.distribution(self._tree(name, source, traits))
        if not found.is_precise:
            reason = f"the {key} of {name} is correlated, or its moments are only estimated"
            self.view.doubt(name, Trust.ROUGH, reason)
        return found

    def _time(self, name: str, key: str, source: object, traits: Traits) -> Moments | None:
        try:
            if not isinstance(source, list):
                return not_negative(self._number(name, key, source, traits))
            if any(each != source[0] for each in source):
                self.view.doubt(name, Trust.ROUGH, f"the servers of {name} differ in speed")
            # Busy servers share the work in proportion to their speeds.
            times = [not_negative(self._number(name, key, each, dict(traits))) for each in source]
            for each in source:
                self._tree(name, each, traits)
            return mixed([(1 / max(time.mean, 1e-300), time) for time in times])
        except (UnknownError, ZeroDivisionError) as error:
            self.view.doubt(name, Trust.LOADS, f"the {key} of {name} {error}")
            return None

    def _assigned(
        self, name: str, attribute: str, source: object, traits: Traits
    ) -> list[tuple[float, Traits]]:
        traits = dict(traits)
        tree = self._tree(name, source, traits)
        traits.pop(attribute, None)
        if attribute not in self._read:
            return [(1.0, traits)]
        outcomes = self.reader.outcomes(tree, MOST_VALUES)
        options = {_constant(v): p for v, p in outcomes.items()} if outcomes else {tree: 1.0}
        values = self._values.setdefault(f"{name} {attribute}", set())
        values.update(options)
        # What depends on the state now must not be mistaken for a later state, or attribute.
        is_stale = not outcomes and set(names_in(tree)) - set(self.reader.scope.parameters) - {"pi"}
        if is_stale or len(values) > 2 * MOST_VALUES or len(list(tree.walk())) > 2_000:
            return [(1.0, traits)]
        return [(share, traits | {attribute: value}) for value, share in options.items()]

    def _set(self, name: str, statements: Any, traits: Traits) -> list[tuple[float, Traits]]:
        kinds = [(1.0, traits)]
        for text in as_list(statements):
            target, symbol, tree = parse_statement(str(text))
            if target.kind != "name":  # an item of a list, after which the list is not known
                while target.kind == "index":
                    target = target.children[0]
                tree = Tree("name", "now")
            elif symbol != "=":
                tree = Tree("arithmetic", None, (target, tree), (symbol[0],))
            if str(target.value).startswith("entity."):
                kinds = [
                    (share * part, after)
                    for share, before in kinds
                    for part, after in self._assigned(name, str(target.value), tree, before)
                ]
            if len(kinds) > MOST_KINDS:
                raise UnknownError("is taken by too many kinds of entity")
        return kinds

    def _follow(self, name: str, traits: Traits, stay: Stay) -> None:
        table = self.view.blocks[name]
        type = table["type"]

        def go(target: object, share: float, traits: Traits, key: str = "to") -> None:
            if isinstance(target, str) and share > 0:
                stay.steps.append(
                    Transition(key, share, VisitClass(target, tuple(sorted(traits.items()))))
                )

        if type == "source":
            for kind, part in self._mix(table).items():
                typed = traits | {TYPE: _constant(kind)}
                for share, after in self._set(name, table.get("set", []), typed):
                    go(table.get("to"), part * share, after)
        elif type == "assign":
            for share, after in self._set(name, table.get("set", []), traits):
                go(table.get("to"), share, after)
        elif type == "branch":
            for entry, share in zip(_entries(table), self._shares(name, traits), strict=True):
                go(entry["block"], share, traits)
        elif type == "route":
            for target, share, after in self._route(name, table, traits):
                go(target, share, after)
        elif type == "fork":
            traits["#copies"] = (*traits.get("#copies", ()), len(_entries(table)))
            for entry in _entries(table):
                go(entry["block"], 1.0, traits)
                traits["#held"] = ()
        else:
            self._wait(name, table, traits, stay)
            for key in ("on_reject", "on_renege"):
                go(table.get(key), 1.0, traits, key)
            if "orders_to" in table:
                order = {TYPE: _constant("Order")}
                go(table["orders_to"], *self._orders(name, table, traits, order), "orders_to")
            go(table.get("to"), self._pass(name, table, traits), traits)

    def _mix(self, source: Table) -> dict[str, float]:
        """The chance of each type."""
        mix = source.get("mix", {str(source.get("entity_type", "Entity")): 1})
        shares = {kind: self.reader.distribution(tree_of(share)) for kind, share in mix.items()}
        total = sum(share.mean for share in shares.values())
        if not (total > 0 and all(share.is_constant for share in shares.values())):
            raise UnknownError("is taken by a mix of types that changes")
        return {kind: share.mean / total for kind, share in shares.items()}

    def _target(self, source: object, traits: Traits) -> float | None:
        """It changes nothing in a run, so it casts no doubt."""
        tree = tree_of(source)
        known = {n: traits[n] for n in names_in(tree) if n in traits}
        try:
            found = not_negative(self.reader.distribution(substituted(tree, known)))
        except UnknownError:
            return None
        return found.mean if found.is_constant else None

    def _wait(self, name: str, table: Table, traits: Traits, stay: Stay) -> None:
        pool = self.view.pools.get(name)
        if table.get("discipline") == "priority" or (pool and pool.delay and "priority" in table):
            tree = self._tree(name, table["priority"], traits)
            stay.ranks = self.reader.outcomes(tree, MOST_VALUES)
        if "target" in table:
            stay.target = self._target(table["target"], _constants(traits))
        if "patience" in table:
            stay.patience = self._time(name, "patience", table["patience"], traits)
        if pool and pool.delay:
            delay = self.view.blocks[pool.delay]
            stay.work = self._time(name, "holding time", delay["duration"], dict(traits))
        for key in {"station": ["service"], "delay": ["duration"]}.get(table["type"], ()):
            stay.work = self._time(name, key, table[key], traits)

    def _pass(self, name: str, table: Table, traits: Traits) -> float:
        """How many go on for each that comes. Notes what they take with them."""
        type = table["type"]
        if type in ("seize", "release"):
            held = dict(traits.get("#held", ())) if type == "seize" or "give" in table else {}
            for resource, source in table.get("take", table.get("give", {})).items():
                units = self._number(name, "amount", source, traits).mean
                held[resource] = held.get(resource, 0.0) + (units if type == "seize" else -units)
            traits["#held"] = tuple(sorted(item for item in held.items() if item[1] > 0))
        elif type == "batch":
            size = max(self._number(name, "size", table["size"], traits).mean, 1.0)
            traits["#sizes"] = (*traits.get("#sizes", ()), size)
            traits["entity.members"] = _constant(size)
            return 1 / size
        elif type in ("unbatch", "join"):
            key = "#sizes" if type == "unbatch" else "#copies"
            *rest, count = traits.get(key) or (1.0,)
            traits[key] = tuple(rest)
            return float(count if type == "unbatch" else 1 / count)
        return 1.0

    def _orders(
        self, name: str, table: Table, traits: Traits, order: Traits
    ) -> tuple[float, Traits]:
        demand = self._number(name, "demand", table.get("demand", 1), traits).mean
        level, point = (self.view.fixed(name, k, 0) for k in ("order_up_to", "reorder_point"))
        lots = {"rQ": self.view.fixed(name, "order_quantity", 1), "sS": level - point}
        if "review" in table or "policy" not in table or demand <= 0:
            return 0.0, order
        quantity = max(demand, lots.get(table["policy"], demand))
        return demand / quantity, order | {"entity.quantity": _constant(quantity)}

    def _shares(self, name: str, traits: Traits) -> list[float]:
        table = self.view.blocks[name]
        entries = _entries(table)
        if "rule" in table:
            is_even = table["rule"] == "round_robin"
            rule = "takes its exits in turn" if is_even else "chooses by the state of its exits"
            self.view.doubt(name, Trust.LOADS, f"{name} {rule}")
            speeds = [1.0 if is_even else self._speed(each["block"], traits) for each in entries]
            speeds = speeds if all(0 < each < math.inf for each in speeds) else [1.0] * len(speeds)
            return [speed / sum(speeds) for speed in speeds]
        shares, left = [], 1.0
        for entry in entries:
            share = 0.0
            if "probability" in entry:
                chance = self._number(name, "probability", entry["probability"], traits)
                share = chance.mean
                if chance.low < 0 or chance.high > 1:
                    raise UnknownError("has an impossible probability")
            elif "when" in entry and left > 0:
                share = left * chance_of(self._number(name, "condition", entry["when"], traits))
            shares.append(share)
            left -= share
        rest = [place for place, e in enumerate(entries) if not {"probability", "when"} & set(e)]
        if rest and left > 1e-12:
            shares[rest[0]] = left
        if abs(sum(shares) - 1) > 1e-6 * len(shares):
            raise UnknownError("is not settled for every entity")
        return [share / sum(shares) for share in shares]

    def _speed(self, name: str, traits: Traits) -> float:
        if self.view.type_of(name) != "station":
            return 0.0
        work = self._time(name, "service", self.view.blocks[name]["service"], dict(traits))
        return self.view.servers(name) / work.mean if work and work.mean else 0.0

    def _route(self, name: str, table: Table, traits: Traits) -> list[tuple[object, float, Traits]]:
        kind = traits.get(TYPE)
        if kind is None or kind.kind != "constant":
            raise UnknownError("depends on a type that is not known")
        entries = _entries(table)
        chosen = kind.value if any(each.get("type") == kind.value for each in entries) else ""
        steps = [each for each in entries if each.get("type", "") == chosen]
        before, taken = traits.pop(f"#step {name}", (chosen, 0))
        taken = taken if before == chosen else 0
        if taken == len(steps):
            if not steps or "on_done" not in table:
                raise UnknownError("is not settled for every entity")
            return [(table["on_done"], 1.0, traits)]
        traits[f"#step {name}"] = (chosen, taken + 1)
        time = Tree("call", "max", (tree_of(steps[taken].get("time", 0)), _constant(0.0)), ("", ""))
        try:
            if self.reader.distribution(time.children[0]).low >= 0:
                time = time.children[0]
        except UnknownError:
            pass  # it may be known once the entity's attributes are written in
        kinds = self._assigned(name, "entity.step_time", time, traits)
        return [(steps[taken]["block"], share, after) for share, after in kinds]


def _entries(table: Table) -> list[Table]:
    return [one if isinstance(one, dict) else {"block": one} for one in as_list(table.get("to"))]
