"""What a user can do to a paused run.

A change holds names and the text that was typed, and no part of a run, so that it can be made
again on any replay. The text is an expression that is worked out at that moment, and cannot draw.
"""

from dataclasses import dataclass

from queuewright.blocks.registry import DECLARATIONS
from queuewright.control import removal
from queuewright.control.retuning import set_parameter
from queuewright.control.timeline import Change
from queuewright.errors import QueuewrightError, RunError, suggest
from queuewright.expressions.values import as_number, describe
from queuewright.model.watching import watched
from queuewright.runtime.block import Block
from queuewright.runtime.run import Run

_MOST_CONSEQUENCES = 10_000  # any more are left to the run, which guards against endless loops


class _Intervention(Change):
    """A change with all that follows from it at that instant, such as the next service starting.

    If other events are due at the instant, the consequences take their turn among them.
    """

    def make(self, run: Run) -> None:
        raise NotImplementedError

    def apply(self, run: Run) -> None:
        clock = run.clock
        has_to_wait = clock.is_tied()
        try:
            self.make(run)
            run.poll()
            for _ in range(0 if has_to_wait else _MOST_CONSEQUENCES):
                if not clock.is_tied():
                    break
                event = clock.advance()
                event.handler.fire(event)
                run.poll()
        except RunError as error:
            # The timeline tries a new change on a copy, so only a replay can end this way.
            run.failure = error.problem
            raise


@dataclass(frozen=True)
class _SetByName(_Intervention):
    name: str
    text: str

    def describe(self) -> str:
        return f"Set {self.name} to {self.text}"


class SetVariable(_SetByName):
    def make(self, run: Run) -> None:
        variables = run.scope.variables
        if self.name not in variables:
            hint = suggest(self.name, variables)
            raise QueuewrightError(f"There is no variable {self.name}.{hint}")
        variables[self.name].set(_value(run, self.text))


class SetParameter(_SetByName):
    def make(self, run: Run) -> None:
        set_parameter(run, self.name, written(_value(run, self.text)))


@dataclass(frozen=True)
class SetStock(_Intervention):
    block: str
    text: str

    def describe(self) -> str:
        return f"Set the stock of {self.block} to {self.text}"

    def make(self, run: Run) -> None:
        store = run.by_name.get(self.block)
        if store is None or store.picture(0).stock is None:
            raise QueuewrightError(f"There is no inventory named {self.block}.")
        units = as_number(_value(run, self.text))
        if units < 0.0:
            raise QueuewrightError(f"{self.block} cannot have {describe(units)} units on hand.")
        store.restock(units)


@dataclass(frozen=True)
class SetAttribute(_Intervention):
    entity: int
    name: str
    text: str

    def describe(self) -> str:
        return f"Set {self.name} of #{self.entity} to {self.text}"

    def make(self, run: Run) -> None:
        entity, names = removal.find(run, self.entity).entity, attributes(run)
        if self.name in ("id", "type", "age"):
            raise QueuewrightError(f"An entity's {self.name} cannot be changed by hand.")
        if self.name not in names:
            hint = suggest(self.name, names)
            raise QueuewrightError(f"The model has no attribute {self.name}.{hint}")
        entity.put(run.scope.attribute_slots[self.name], _value(run, self.text))
        if isinstance(entity.place, Block):
            entity.place.reconsider()


@dataclass(frozen=True)
class Redirect(_Intervention):
    entity: int
    block: str

    def describe(self) -> str:
        return f"Send #{self.entity} to {self.block}"

    def make(self, run: Run) -> None:
        if self.block not in run.by_name:
            hint = suggest(self.block, run.by_name)
            raise QueuewrightError(f"There is no block named {self.block}.{hint}")
        if self.block not in destinations(run):
            raise QueuewrightError(f"{self.block} takes no entities.")
        removal.redirect(run, self.entity, run.by_name[self.block])


@dataclass(frozen=True)
class Remove(_Intervention):
    entity: int

    def describe(self) -> str:
        return f"Remove #{self.entity}"

    def make(self, run: Run) -> None:
        removal.remove(run, self.entity)


def attributes(run: Run) -> list[str]:
    """The attributes that can be set. Those that the engine keeps for itself have no plain name."""
    return [name for name in run.scope.attribute_slots if name.isidentifier()]


def destinations(run: Run) -> list[str]:
    """The blocks that an entity can be sent to."""
    return [block.name for block in run.blocks if DECLARATIONS[block.type].has_entry]


def written(value: object) -> str:
    """An expression that has exactly this value."""
    if isinstance(value, tuple):
        return f"[{', '.join(map(written, value))}]"
    if isinstance(value, str):
        return f"'{value}'" if '"' in value else f'"{value}"'
    return repr(value).removesuffix(".0")


def _value(run: Run, text: str) -> object:
    return watched(run, text).value(run.nobody)
