# mypyc: compile
"""Testing breakpoints after every event."""

from typing import final

from queuewright.errors import ExpressionError
from queuewright.expressions.nodes import Node
from queuewright.kernel.clock import Event
from queuewright.kernel.entity import Entity
from queuewright.runtime.block import Block
from queuewright.runtime.observer import Observer
from queuewright.runtime.run import Run


@final
class Trigger:
    """One breakpoint, tied to one run."""

    def __init__(self, kind: str, run: Run) -> None:
        self.kind = kind
        self.run = run
        self.names: list[str] = []
        self.entity = 0
        self.node: Node | None = None
        self.before: object = None
        self.is_touched = False
        self.while_true = False  # whether a condition fires while it holds, or as it begins to

    def watch(self, node: Node) -> None:
        self.node = node
        self.before = self._value(node)

    def _value(self, node: Node) -> object:
        try:
            if self.kind == "condition":
                return node.number(self.run.nobody) != 0.0
            return node.value(self.run.nobody)
        except ExpressionError:
            return None

    def is_triggered(self) -> bool:
        if self.node is None:
            was_touched, self.is_touched = self.is_touched, False
            return was_touched
        before, self.before = self.before, self._value(self.node)
        if self.kind == "condition":
            return self.before is True and (self.while_true or before is not True)
        return self.before != before


@final
class TriggerObserver(Observer):
    """Stops the run after an event that sets off a trigger, and tells `inner` what moved."""

    def __init__(self, triggers: list[Trigger], inner: Observer | None) -> None:
        self.triggers = triggers
        self.inner = inner
        self.triggered: list[Trigger] = []

    def _touch(self, block: str, entity: Entity | None) -> None:
        for trigger in self.triggers:
            if block in trigger.names or (entity is not None and trigger.entity == entity.id != 0):
                trigger.is_touched = True

    def firing(self, event: Event) -> None:
        self._touch(event.handler.owner(), event.entity)

    def moved(self, entity: Entity, origin: Block, target: Block) -> None:
        self._touch(target.name, entity)
        if self.inner is not None:
            self.inner.moved(entity, origin, target)

    def noted(self, block: Block, entity: Entity | None, what: str, amount: float = 0.0) -> None:
        self._touch(block.name, entity)
        if self.inner is not None:
            self.inner.noted(block, entity, what, amount)

    def changed(self, block: Block, index: int, state: str) -> None:
        self._touch(block.name, None)

    def fired(self) -> bool:
        self.triggered.clear()
        for trigger in self.triggers:
            if trigger.is_triggered():
                self.triggered.append(trigger)
        return len(self.triggered) > 0
