# mypyc: compile
"""The route: leads each type of entity through its own sequence of blocks."""

from typing import Final, final

from mypy_extensions import mypyc_attr

from queuewright.blocks.parts.exits import Exit, count_exits, counted_exit
from queuewright.errors import Problem, suggest
from queuewright.kernel.collectors import Counter
from queuewright.kernel.entity import Attachment, Entity
from queuewright.runtime import captions
from queuewright.runtime.block import Block
from queuewright.runtime.declaration import BLOCK, Attribute, Declaration, Key, Kind, Table
from queuewright.runtime.keys import Keys
from queuewright.runtime.run import Run


@final
@mypyc_attr(serializable=True)
class Progress(Attachment):
    """How far an entity has come along a route."""

    def __init__(self, route: Block, steps: list[Exit]) -> None:
        self.route = route
        self.steps = steps
        self.taken = 0

    def describe(self) -> str:
        return f"at step {self.taken} of {len(self.steps)} of {self.route.name}"


@final
@mypyc_attr(serializable=True)
class Route(Block):
    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.counts: dict[str, Counter] = {}
        self.steps: dict[str, list[Exit]] = {}  # by type; "" for all that have no steps
        self.slot = run.scope.declare_attribute("step_time")

    def measure(self, table: Table) -> None:
        self.counts = count_exits(self, table.get("to"))

    def configure(self, keys: Keys) -> None:
        self.to = keys.exit("on_done")
        for entry in keys.parts("to"):
            step = counted_exit(entry, "time", self.counts)
            self.steps.setdefault(entry.text("type"), []).append(step)

    def slips(self) -> list[Problem]:
        timed = [
            step for steps in self.steps.values() for step in steps if step.formula is not None
        ]
        if len(timed) == 0 or any(
            name == "step_time" for name, _ in self.run.scope.attributes_read
        ):
            return []
        message = "its times have no effect. Make entity.step_time the service time of each step."
        return self.doubt("to", message)

    def enter(self, entity: Entity) -> Block | None:
        progress = self._progress(entity)
        if progress.taken == len(progress.steps):
            if self.to is None:
                self.fail(
                    "on_done",
                    f"entity {entity.id}, of type {entity.type}, came back after its last step. "
                    "Say where finished entities go, or make the last step a sink.",
                )
            entity.detach(progress)
            return self.to
        step = progress.steps[progress.taken]
        progress.taken += 1
        entity.put(self.slot, 0.0 if step.formula is None else step.formula.duration(entity))
        step.count.value += 1.0
        return step.block

    def _progress(self, entity: Entity) -> Progress:
        steps = self.steps.get(entity.type) or self.steps.get("")
        if steps is None:
            self.fail(
                "to",
                f"there are no steps for the type {entity.type}."
                f"{suggest(entity.type, self.steps) or ' Add some, or add steps with no type.'}",
            )
        for attachment in entity.attachments or []:
            if isinstance(attachment, Progress) and attachment.route is self:
                if attachment.steps is not steps:  # its type has changed
                    attachment.steps = steps
                    attachment.taken = 0
                return attachment
        progress = Progress(self, steps)
        entity.attach(progress)
        return progress

    def can_end_a_journey(self) -> bool:
        return False


def _summary(table: Table) -> str:
    steps = [step for step in captions.items(table, "to") if isinstance(step, dict)]
    types = {str(step.get("type")) for step in steps}
    return captions.counted(len(types), "route") if steps else "no steps yet"


DECLARATION: Final = Declaration(
    "route",
    "Route",
    "Flow",
    "Sends each entity to the next step for its type, as in a job shop. Link each step's block "
    "back to the route.",
    Route,
    (
        Key(
            "to",
            Kind.EXITS,
            "Steps",
            "The steps of each type, in order. Steps with no type are for all other types.",
            required=True,
            common=True,
            is_sequence=True,
            parts=(
                Key(
                    "type",
                    Kind.ENTITY_TYPE,
                    "Type",
                    "The entity type that takes this step.",
                    placeholder="all others",
                ),
                BLOCK,
                Key(
                    "time",
                    Kind.DURATION,
                    "Time",
                    "Given to the entity as entity.step_time, for use as a service time.",
                    placeholder="0",
                ),
            ),
        ),
        Key(
            "on_done",
            Kind.EXIT,
            "When done",
            "Where an entity goes when it comes back from its last step.",
            common=True,
        ),
    ),
    summary=_summary,
    attributes=(
        Attribute("step_time", "The time of the entity's present step on its route.", is_time=True),
    ),
    synonyms="sequence, job shop",
)
