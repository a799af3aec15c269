"""Which of a model's names stand for times or rates."""

import re
from collections import defaultdict
from collections.abc import Iterator

from queuewright.blocks.registry import declaration_of
from queuewright.expressions.tools import sample
from queuewright.kernel.time_units import UNIT_WORDS
from queuewright.model.building import Builder, constants_of
from queuewright.model.conversion.numbers import UnitChange
from queuewright.model.model import Model, spelled
from queuewright.model.statistics import describe

PRIORITY = "the priority"  # one for all blocks, since a resource compares those of several


class Powers:
    """The power of time in each name. Those that the user defines are judged by their uses.

    Where the uses disagree or say nothing, it is 0: the name keeps its numbers.
    """

    def __init__(self, model: Model, change: UnitChange) -> None:
        self._model, self._change = model, change
        self._fixed = dict(_built_in(model))
        self._own = {*model.parameters, *model.variables, *model.outputs, PRIORITY}
        self._own |= {f"{spelled(name)}.value" for name in model.blocks_of("record")}
        self._evidence: defaultdict[str, set[int]] = defaultdict(set)
        self._judged: dict[str, int] = {}
        self._columns: dict[str, int] = {}
        self.is_settled = False
        for name, value in model.variables.items():
            if isinstance(value, list) or (isinstance(value, str) and set(value) & set("['\"")):
                self.keep(name)  # its items may be of many kinds
        if any(
            isinstance(one, dict) and "priority" in one for one in model.section("types").values()
        ):
            self.keep(PRIORITY)
        for name in self._own:
            if _names_a_unit(name):
                self.keep(name)

    def subject(self, name: str) -> str | None:
        """The user's own thing whose power a name has, as `sales` for `sales.max`."""
        if name.startswith("entity."):
            return None if name in self._fixed else name
        if name.endswith(".count"):
            return None
        return next((stem for stem in _stems(name) if stem in self._own), None)

    def power(self, name: str) -> int | None:
        if subject := self.subject(name):
            return self._judged.get(subject, 0 if self.is_settled else None)
        if name.endswith(".count"):
            return 0
        return next((self._fixed[stem] for stem in _stems(name) if stem in self._fixed), 0)

    def wanted(self, name: str, power: int) -> None:
        if subject := self.subject(name):
            self._evidence[subject].add(0 if _names_a_unit(subject) else power)

    def keep(self, name: str) -> None:
        self._evidence[name].add(0)
        self._judged[name] = 0

    def is_disputed(self, name: str) -> bool:
        """Whether it keeps its numbers, though somewhere it is a time or a rate."""
        return len(self._evidence.get(name, ())) > 1

    def is_reported(self, name: str) -> bool:
        """Whether it is an output or a record, which are there to be read."""
        return name in self._model.outputs or (name in self._own and name.endswith(".value"))

    def judge(self) -> bool:
        """Draw conclusions from the uses so far, and say whether any is new."""
        before = self._judged
        self._judged = {
            name: min(powers) if len(powers) == 1 else 0 for name, powers in self._evidence.items()
        }
        return self._judged != before

    def column(self, call: str) -> int:
        if call not in self._columns:
            relabelled = self._model.with_value(("time_unit",), self._change.new)
            old, new = (_total(model, call) for model in (self._model, relabelled))
            self._columns[call] = int(old != new)
        return self._columns[call]


def _total(model: Model, column: str) -> float | None:
    scope = constants_of(model)
    found = sample(f"sum({column})", scope.parameters, 1, scope.files, scope.calendar)
    return None if found is None else float(found[0])


def _built_in(model: Model) -> Iterator[tuple[str, int]]:
    yield from {"now": 1, "entity.age": 1, "entity.id": 0, "entity.type": 0}.items()
    for info in describe(Builder(model).run):
        yield info.name, int(info.statistic.is_time)
    for declaration in filter(None, map(declaration_of, model.blocks.values())):
        for attribute in declaration.attributes:
            yield f"entity.{attribute.name}", int(attribute.is_time)


def _stems(name: str) -> Iterator[str]:
    while name:
        yield name
        name = name.rpartition(".")[0]


def _names_a_unit(name: str) -> bool:
    """As `wait_minutes` and `per_hour` do. Min is as often a minimum."""
    words = re.split(r"[_.]", name.lower())
    return any(word in UNIT_WORDS and len(word) > 2 and word != "min" for word in words)
