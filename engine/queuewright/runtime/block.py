# mypyc: compile
"""What all blocks have in common."""

from typing import TYPE_CHECKING, NoReturn, TypeVar, final

from mypy_extensions import i64, mypyc_attr

from queuewright.errors import Problem, RunError
from queuewright.expressions.formula import Formula
from queuewright.expressions.statements import Statement
from queuewright.kernel.clock import MOVE, Event, Handler
from queuewright.kernel.collectors import Collector, Counter, Level, Tally
from queuewright.kernel.entity import Entity
from queuewright.runtime.declaration import Statistic, Table
from queuewright.runtime.handover import Entrance, Handover
from queuewright.runtime.needs import Need, Outlook, Room
from queuewright.runtime.picture import Picture, Token

if TYPE_CHECKING:
    from queuewright.runtime.keys import Keys
    from queuewright.runtime.run import Run

AnyCollector = TypeVar("AnyCollector", bound=Collector)


@mypyc_attr(serializable=True, allow_interpreted_subclasses=True)
class Block(Handler):
    """A block in a run. A subclass may be compiled or not."""

    def __init__(self, run: "Run", name: str) -> None:
        self.run = run
        self.clock = run.clock
        self.name = name
        self.type = ""
        self.prefix = name.replace(" ", "_")
        self.statistics: list[Statistic] = []
        self.statements: list[Statement] = []  # of all its keys
        self.durations: list[Formula] = []  # likewise
        self.to: Block | None = None  # set from its key `to`, if that is one link
        self.exits: list[Block] = []  # every block that its entities can go to
        self.feeders: list[Block] = []  # every block with a link of any kind to it
        self.group: Block | None = None  # the submodel that it is in
        self.entrance: Entrance | None = None  # if it cannot always take an entity at once
        self.may_refuse = False  # whether one that is sent here may be held back, here or beyond
        self.departing: i64 = 0  # entities that keep a place here, and have yet to be offered

    # Building. All blocks take each step before any takes the next.

    def measure(self, table: Table) -> None:
        """Add the statistics whose names depend on the keys. `table` is not yet checked."""

    def configure(self, keys: "Keys") -> None:
        """Take the keys, each already valid by itself. `keys.refuse` rejects a combination."""

    def prepare(self) -> None:
        """Work out, from other blocks' keys, what they will look at when they connect."""

    def connect(self) -> None:
        """Look at other blocks, now that all are configured. `fail` rejects the model."""

    def on_run_start(self) -> None:
        """Schedule the first events."""

    def port(self, name: str) -> "Block":
        """The block that stands for one of the declaration's `ports`."""
        raise NotImplementedError

    def passes_to(self) -> list["Block"]:
        """The blocks that an entity may reach from here without being held."""
        return self.exits

    def is_endless(self) -> bool:
        """Whether it brings new entities for ever."""
        return False

    def last_arrival(self) -> float:
        """The latest time at which it is known to bring new entities."""
        return 0.0

    def can_end_a_journey(self) -> bool:
        """Whether an entity may leave the model here, or stay here for good."""
        return self.to is None

    def slips(self) -> list[Problem]:
        """For the checker: whatever will run, but seldom does what was meant. See `doubt`."""
        return []

    def doubt(self, key: str, message: str) -> list[Problem]:
        return [Problem(message, self.name, key, "blocks", False)]

    def used_on_entry(self) -> list[object]:
        """The parts to prefetch before an entity comes, beginning with the line that it joins."""
        return []

    # Handing over. See handover.py.

    def enter(self, entity: Entity) -> "Block | None":
        """Answer an offer: name the block that the entity goes straight on to, or give None.

        None means that this block has taken it, or has left it waiting at its `entrance`.
        """
        raise NotImplementedError

    def admit(self, entity: Entity) -> None:
        """Take an entity that the entrance lets in."""
        raise NotImplementedError

    def on_handed_over(self, handover: Handover) -> None:
        """The next block has taken an entity for which this one kept a place."""

    def call_when_idle(self, feeder: "Block") -> bool:
        """Poll `feeder` whenever a server may have come free. False if it has no servers."""
        return False

    def has_idle_server(self) -> bool:
        """Whether a newcomer would be served at once."""
        return False

    def crowding(self) -> float:
        """-1 if a newcomer would not wait, inf if it is closed, or else its line per server."""
        return self.occupancy() if len(self.waiters(1)) > 0 else -1.0

    def send_in_turn(self, entity: Entity, cause: Event) -> None:
        """Let an entity move on once everything that ends at this instant has ended."""
        entity.place = None
        self.clock.follow(cause, MOVE, Event(self, "move", entity))

    def send_soon(self, entity: Entity, target: "Block | None") -> None:
        """Let an entity move to `target`, or leave, after the moves that are already due."""
        entity.place = None
        handler: Handler = self if target is self.to else Transfer(self, target)
        self.clock.after(0.0, MOVE, Event(handler, "move", entity))

    def send_as_part(self, part: Entity, whole: Entity, target: "Block | None") -> None:
        """Send a copy or a member of `whole`. A place that is kept for that is kept for it too."""
        handover = whole.handover
        if isinstance(handover, Handover) and target is not None and target.may_refuse:
            handover.add(part)
        self.send_soon(part, target)

    # Events.

    def fire(self, event: Event) -> None:
        """Send on an entity whose turn to move has come."""
        assert event.entity is not None
        self.run.send(event.entity, self, self.to)

    def owner(self) -> str:
        return self.name

    def poll(self) -> None:
        """Called after every event, while the block is among the run's `pollers`."""

    def wake(self) -> None:
        """Something has changed that may let those who wait go on."""

    def reconsider(self) -> None:
        """The user has changed an entity here, so what was worked out from it may be wrong."""

    def change_priority(self, entity: Entity, rank: float) -> None:
        """Of one who waits, in a block whose line escalates."""
        raise NotImplementedError

    def can_pause(self) -> bool:
        """Whether an entity's stay here stands still while it lacks a resource that it took."""
        return False

    def pause(self, entity: Entity, is_paused: bool) -> None:
        """Only if `can_pause`."""

    def note(self, entity: Entity | None, what: str, amount: float = 0.0) -> None:
        """Tell whoever is watching of one of the declaration's `happenings`."""
        if self.run.observer is not None:
            self.run.observer.noted(self, entity, what, amount)

    def fail(self, key: str, message: str) -> NoReturn:
        raise RunError(Problem(message, self.name, key))

    # Who waits for whom. See needs.py. An answer of False must be certain.

    def waiters(self, most: int) -> list[Entity]:
        """The first of those who wait here, in the order in which they would go."""
        return []

    def stalled(self) -> list[Entity]:
        """Those who have a server or unit of this block's, and whose work stands still."""
        return []

    def needs(self, entity: Entity) -> list[Need]:
        """All that an entity here must get before it can go on."""
        return []

    def will_have_room(self, outlook: Outlook) -> bool:
        return True

    def room(self, place: "Block") -> Need:
        """The need of one who is at `place`, and is held back at the entrance."""
        return Room(self, place)

    def will_send(self, target: "Block | None", outlook: Outlook) -> bool:
        """Whether it may ever send anything to `target`, or with None anywhere at all."""
        return self.occupancy() > 0.0 or outlook.reaches(self)

    def will_change(self, statistic: str, outlook: Outlook) -> bool:
        """Whether a statistic may ever change, or with "" whether its statements may run."""
        return outlook.reaches(self) or outlook.sends(self, None)

    # What people see.

    def occupancy(self) -> float:
        """How many entities are inside or at the entrance."""
        return 0.0

    def residents(self) -> list[tuple[Entity, str]]:
        """The entities inside, each with what it is doing."""
        return []

    def picture(self, most: int) -> Picture:
        return Picture()

    def describe_state(self) -> str:
        """For the trace, as in "2 waiting, 1 of 1 busy". Empty for a block that holds nothing."""
        collectors = self.run.scope.collectors
        if f"{self.prefix}.queue" in collectors:
            return f"{self.occupancy():,.0f} waiting"
        return f"{self.occupancy():,.0f} inside" if f"{self.prefix}.contents" in collectors else ""

    def details(self, most: int) -> list[tuple[str, str]]:
        """Names and values for the Watch tab, besides its servers, entities and stock on hand."""
        return []

    def warnings(self) -> list[Problem]:
        return []

    # Changes by hand, in mid-run.

    def evict(self, entity: Entity) -> None:
        """Let go of one of the `residents`, unfinished. Whatever follows is only scheduled."""
        raise NotImplementedError

    def restock(self, units: float) -> None:
        """Only if its picture has stock."""
        raise NotImplementedError

    def objection(self, key: str, twin: "Block") -> str:
        """Why a fixed key cannot become what it is in `twin`, or "" if it can."""
        return "which is fixed once a run has begun"

    def retune(self, key: str, twin: "Block") -> None:
        """A parameter has changed a key. Its formulas are already rebuilt.

        `twin` is this block as it would have been configured with the new value.
        """

    # Statistics.

    def tally(self, name: str) -> Tally:
        return self.collect(name, Tally(self.clock))

    def level(self, name: str) -> Level:
        return self.collect(name, Level(self.clock))

    def counter(self, name: str) -> Counter:
        return self.collect(name, Counter())

    def collect(self, name: str, collector: AnyCollector) -> AnyCollector:
        """For a statistic in its declaration."""
        self.run.scope.collectors[f"{self.prefix}.{name}"] = collector
        return collector

    def declare(self, statistic: Statistic, collector: AnyCollector) -> AnyCollector:
        """For one that it has only with certain keys."""
        self.statistics.append(statistic)
        return self.collect(statistic.name, collector)


@final
@mypyc_attr(serializable=True)
class Transfer(Handler):
    """Moves an entity to a block other than its origin's next."""

    def __init__(self, origin: Block, target: Block | None) -> None:
        self.origin = origin
        self.target = target

    def fire(self, event: Event) -> None:
        assert event.entity is not None
        self.origin.run.send(event.entity, self.origin, self.target)

    def owner(self) -> str:
        return self.origin.name

    def affects(self) -> list[str]:
        return [self.origin.name] if self.target is None else [self.origin.name, self.target.name]


def token(entity: Entity) -> Token:
    inside = 0
    for attachment in entity.attachments or []:
        inside += attachment.size()
    return Token(entity.id, entity.type, max(1, inside))
