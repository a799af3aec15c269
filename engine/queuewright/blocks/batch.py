# mypyc: compile
"""The batch: gathers entities, which travel on as one."""

from typing import Final, final

from mypy_extensions import mypyc_attr

from queuewright.blocks.parts.holding_area import HoldingArea
from queuewright.expressions.formula import Formula
from queuewright.kernel.clock import CHECK, Event
from queuewright.kernel.entity import Entity
from queuewright.runtime import captions
from queuewright.runtime.block import Block
from queuewright.runtime.declaration import (
    TO,
    Attribute,
    Declaration,
    Face,
    Happening,
    Key,
    Kind,
    Measure,
    Statistic,
    Table,
)
from queuewright.runtime.keys import Keys
from queuewright.runtime.members import Members
from queuewright.runtime.needs import Need, Outlook, Wording
from queuewright.runtime.picture import Picture
from queuewright.runtime.run import Run

MOST_NESTED: Final = 30  # deeper chains would overflow the stack when a run is pickled


@final
@mypyc_attr(serializable=True)
class Batch(HoldingArea):
    size: Formula
    timeout: Formula | None

    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.sizes = self.tally("size")
        self.wanted = 0
        self.timer = Event(self, "timeout")
        self.slot = run.scope.declare_attribute("members")

    def configure(self, keys: Keys) -> None:
        self.size = keys.formula("size")
        self.timeout = keys.optional("timeout")
        if self.size.is_constant:
            self._take_size(self.run.nobody)

    def _take_size(self, first: Entity) -> None:
        self.wanted = self.size.whole(first)
        if self.wanted == 0:
            self.size.fail("is 0, and a batch holds at least 1.")

    def enter(self, entity: Entity) -> Block | None:
        if self.line.size == 0:
            self._take_size(entity)
            if self.timeout is not None:
                self.clock.after(self.timeout.duration(entity), CHECK, self.timer)
        self.start_wait(entity)
        self.note(entity, "gathered", float(self.wanted - int(self.line.size)))
        if int(self.line.size) >= self.wanted:
            self.clock.cancel(self.timer)
            self._close()
        return None

    def fire(self, event: Event) -> None:
        if event is self.timer:
            self._close()
        else:
            super().fire(event)

    def _close(self) -> None:
        entities = self.line.all()
        first = entities[0]
        batch = self.run.create(self, first.type)
        self.run.contents.add(-1.0)
        members = Members(self.run, batch, entities)
        if members.depth > MOST_NESTED:
            self.fail(
                "",
                f"batches are packed inside one another more than {MOST_NESTED} deep. "
                "Unbatch them before they come back here.",
            )
        batch.attributes = first.values()
        batch.put(self.slot, float(len(entities)))
        batch.attach(members)
        for entity in entities:
            batch.born = min(batch.born, entity.born)
            self.end_wait(entity)
            self.note(entity, "batched", float(batch.id))
        self.sizes.observe(float(len(entities)))
        self.send_soon(batch, self.to)

    def needs(self, entity: Entity) -> list[Need]:
        return [FullBatch(self)]

    def will_send(self, target: Block | None, outlook: Outlook) -> bool:
        return outlook.meets(FullBatch(self))

    def evict(self, entity: Entity) -> None:
        self.leave_line(entity)
        if self.line.size == 0:
            self.clock.cancel(self.timer)

    def retune(self, key: str, twin: Block) -> None:
        """A batch that has been begun keeps its size."""
        if self.line.size == 0 and self.size.is_constant:
            self._take_size(self.run.nobody)

    def passes_to(self) -> list[Block]:
        return []

    def residents(self) -> list[tuple[Entity, str]]:
        return [(entity, f"waiting for a batch of {self.wanted:,}") for entity in self.line.all()]

    def picture(self, most: int) -> Picture:
        count = int(self.line.size)
        is_known = count > 0 or self.size.is_constant
        caption = f"{count:,} of {self.wanted:,}" if is_known else "empty"
        return Picture(caption, count, self.tokens(most), wanted=self.wanted)


@final
class FullBatch(Need):
    def __init__(self, batch: Batch) -> None:
        super().__init__(batch, batch)
        self.batch = batch

    def can_be_met(self, outlook: Outlook) -> bool:
        return self.batch.timer.is_scheduled() or outlook.reaches(self.batch)

    def explain(self) -> list[str]:
        batch = self.batch
        goes = batch.clock.describe(batch.timer.time)
        until = f" It goes anyway at {goes}." if batch.timer.is_scheduled() else ""
        return [f"The batch has {batch.line.size:,} of the {batch.wanted:,} that it needs.{until}"]

    def wording(self) -> Wording | None:
        name = self.batch.name
        if self.batch.line.size == 0:
            return None
        advice = f"Give {name} a smaller size, or a longest wait (timeout)."
        what = f"a batch of {self.batch.wanted:,}"
        return Wording(what, f"the next for {name}", advice, f"No more can come. {advice}")


def _full_at_once(table: Table) -> str:
    return "on a batch of 1" if table.get("size") == 1 else ""


def _summary(table: Table) -> str:
    limit = f", or after {captions.short(table['timeout'])}" if "timeout" in table else ""
    return f"{captions.short(table['size'])} at a time{limit}" if "size" in table else ""


DECLARATION: Final = Declaration(
    "batch",
    "Batch",
    "Flow",
    "Gathers entities into a batch, which travels on as one. The batch has the type and "
    "attributes of its first member, and entity.members says how many it holds.",
    Batch,
    (
        Key(
            "size",
            Kind.COUNT,
            "Batch size",
            "How many make a full batch. It is worked out when the first of them arrives.",
            initial=4,
            required=True,
            common=True,
        ),
        Key(
            "timeout",
            Kind.DURATION,
            "Longest wait",
            "A batch that is not full leaves this long after its first member arrived.",
            common=True,
            is_limit=True,
            placeholder="until it is full",
            unused=_full_at_once,
        ),
        TO,
    ),
    (
        Statistic("wait", Measure.TALLY, "Time until the batch left.", is_time=True, by_type=True),
        Statistic("size", Measure.TALLY, "Members of each batch."),
        Statistic("queue", Measure.LEVEL, "Entities waiting.", by_type=True),
    ),
    face=Face.TRAY,
    summary=_summary,
    happenings=(
        Happening("gathered", "batches", "joins the batch forming at {block}"),
        Happening("batched", "batches", "is packed into batch #{number}", ends_wait=True),
    ),
    attributes=(Attribute("members", "How many entities the batch holds."),),
    synonyms="combine, gather",
)
