"""The start of one run, written down instant by instant for the hand tables."""

import math
from dataclasses import dataclass

from queuewright.blocks.parts.servers import pool_of
from queuewright.classroom.hand.draws import Field, Script
from queuewright.control.agenda import Agenda, Due
from queuewright.control.timeline import Moment
from queuewright.control.trace.notes import Note
from queuewright.control.trace.visits import Visit, follow
from queuewright.errors import Problem, QueuewrightError, RunError
from queuewright.expressions.place import TraceUsedUp
from queuewright.kernel.clock import Event
from queuewright.kernel.entity import Entity
from queuewright.runtime.block import Block
from queuewright.runtime.observer import Observer
from queuewright.runtime.picture import Picture

MOST_LISTED = 8  # events or entities in one cell
_MOST_AT_ONCE = 500  # events or new entities at one instant
# The engine's own steps within an instant, which no book counts as events.
INTERNAL_EVENTS = frozenset(
    {"move", "next in line", "next through the gate", "sorting out the line", "demand"}
)


@dataclass(frozen=True)
class Snapshot:
    """The system once everything at one reading of the clock has happened."""

    moment: Moment
    happened: list[str]
    pictures: dict[str, Picture]
    agenda: list[Due]
    due_count: int
    variables: dict[str, float]
    utilizations: dict[str, float]
    used: dict[Field, int]  # how many groups of digits

    @property
    def time(self) -> float:
        return self.moment.time


class Log(Observer):
    """Runs for at most so many instants. `stop` says why it could not go on, if it couldn't."""

    def __init__(self, script: Script, most_instants: int, until: float = math.inf) -> None:
        self.script = script
        self.run, self._streams = script.start()
        self.holders = [block for block in self.run.blocks if block.describe_state()]
        self.notes: list[Note] = []
        self.snapshots: list[Snapshot] = []
        self.visits: list[Visit] = []
        self.entities: dict[int, Entity] = {}
        self.stop = ""
        self._inside: dict[int, Visit] = {}
        self._fresh: list[Note] = []
        self._happened: list[str] = []
        self._created = 0
        self.run.observer = self
        self._follow(most_instants, min(until, self.run.length))
        self.run.observer = None

    def firing(self, event: Event) -> None:
        if event.kind not in INTERNAL_EVENTS:
            whose = f" #{event.entity.id}" if event.entity else ""
            self._happened.append(f"{event.handler.owner()}: {event.kind}{whose}")

    def moved(self, entity: Entity, origin: Block, target: Block) -> None:
        self.noted(target, entity, "moved")

    def noted(self, block: Block, entity: Entity | None, what: str, amount: float = 0.0) -> None:
        self._fresh.append(Note(block, entity, what, amount, 0))
        if entity is not None and entity.id > 0:
            self.entities[entity.id] = entity
        if (
            len(self._fresh) > 20 * _MOST_AT_ONCE
            or self.run.created > self._created + _MOST_AT_ONCE
        ):
            raise self._too_much()

    def of(self, what: str, block: str = "") -> list[Note]:
        return [n for n in self.notes if n.what == what and block in ("", n.block.name)]

    def at(self, time: float) -> Snapshot:
        """The last snapshot that is not later, or else the first."""
        return next((s for s in reversed(self.snapshots) if s.time <= time), self.snapshots[0])

    def users(self, field: Field) -> list[Note]:
        """What each draw of a field was for, in order."""
        what = {"service": "started", "interarrival": "created", "lead_time": "ordered"}
        is_source = self.script.model.blocks[field.block]["type"] == "source"
        notes = self.of(what.get(field.key, "created" if is_source else "moved"), field.block)
        has_first = "first" in self.script.model.blocks[field.block]
        return notes[1:] if field.key == "interarrival" and has_first else notes

    def digits(self, field: Field) -> list[tuple[Note, str]]:
        """Empty unless each use took exactly one group of digits."""
        users, used = self.users(field), self.snapshots[-1].used[field]
        if not 0 <= used - len(users) <= (field.key == "interarrival"):
            return []
        return list(zip(users, self.script.digits[field].written(used), strict=False))

    def _too_much(self) -> QueuewrightError:
        return QueuewrightError(
            f"This model is too large to follow by hand: hundreds of things happen at time "
            f"{self.run.clock.now:g} alone. Try one of the examples."
        )

    def _follow(self, most_instants: int, end: float) -> None:
        run, time = self.run, 0.0
        while len(self.snapshots) < most_instants:
            try:
                if not run.fire_events(time, _MOST_AT_ONCE):
                    raise self._too_much()
                run.coast(time)
                self._check_digits()
            except RunError as error:
                self.stop = f"The table stops before time {time:g}. {error.problem}"
                self.stop += " Give it more numbers to go on." * isinstance(error, TraceUsedUp)
                if not self.snapshots:
                    raise QueuewrightError(self.stop) from None
                return
            self._write_down()
            if time >= end or (time := min(run.next_time(), end)) == math.inf:
                return

    def _check_digits(self) -> None:
        for field, stream in self._streams.items():
            if stream.position() > len(self.script.digits[field].numbers):
                raise TraceUsedUp(Problem("its digits are used up.", field.block, field.key))

    def _write_down(self) -> None:
        run = self.run
        for note in self._fresh:
            follow(note, self._inside, self.holders)
            if note.what == "moved" and note.entity in self._inside:
                self.visits.append(self._inside[note.entity])
        for visit in self._inside.values():
            if visit.started == run.clock.now and self.entities[visit.entity].work >= 0:
                visit.service = self.entities[visit.entity].work
        self.notes += self._fresh
        agenda = Agenda(run)
        shares = tuple(f"{block.prefix}.utilization" for block in self.holders if pool_of(block))
        self.snapshots.append(
            Snapshot(
                Moment(int(run.events), run.clock.now),
                self._happened,
                {block.name: block.picture(MOST_LISTED) for block in self.holders},
                [agenda[index] for index in range(min(len(agenda), MOST_LISTED))],
                len(agenda),
                {name: level.value for name, level in run.variable_levels.items()},
                {
                    n: one.read("")
                    for n, one in run.scope.collectors.items()
                    if n.startswith(shares)
                },
                {field: int(stream.position()) for field, stream in self._streams.items()},
            )
        )
        self._fresh, self._happened, self._created = [], [], int(run.created)
