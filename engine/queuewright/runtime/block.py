# mypyc: compile
"""What all blocks have in common."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, NoReturn, final

from mypy_extensions import mypyc_attr

from queuewright.errors import Problem, RunError
from queuewright.kernel.clock import MOVE, Event, Handler
from queuewright.kernel.collectors import Collector, Counter, Level, Tally
from queuewright.kernel.entity import Entity
from queuewright.runtime.declaration import Measure, Statistic
from queuewright.runtime.picture import Picture, Token

if TYPE_CHECKING:
    from queuewright.runtime.keys import Keys
    from queuewright.runtime.run import Run


@mypyc_attr(serializable=True)
class Block(Handler):
    """A block in a run.

    Building has four steps, each taken by all blocks before the next: the constructor and
    `measure` make the collectors, which any expression may name; `configure` takes the keys;
    `connect` looks at the neighbours; `start` schedules the first events.
    """

    def __init__(self, run: "Run", name: str) -> None:
        self.run = run
        self.clock = run.clock
        self.name = name
        self.prefix = name.replace(" ", "_")
        self.statistics: list[Statistic] = []
        self.to: Block | None = None
        self.exits: list[Block] = []  # every block that its entities can go to
        self.group: Block | None = None  # the submodel that it is in
        self.evicted = 0.0  # taken out by hand since time 0, so that all can be accounted for

    def measure(self, table: Mapping[str, object]) -> None:
        """Add the statistics whose names depend on the keys. `table` is not yet checked."""

    def configure(self, keys: "Keys") -> None:
        """Take the keys, each already valid by itself. `keys.refuse` rejects a combination."""

    def connect(self) -> None:
        """Look at other blocks, now that all are configured. `fail` rejects the model."""

    def start(self) -> None:
        """Schedule the first events."""

    def enter(self, entity: Entity) -> "Block | None":
        """Take an entity, and give the block that it goes straight on to, if any."""
        raise NotImplementedError

    def fire(self, event: Event) -> None:
        """Send on an entity whose turn to move has come."""
        assert event.entity is not None
        self.run.send(event.entity, self, self.to)

    def send_in_turn(self, entity: Entity, cause: Event) -> None:
        """Let an entity move on once everything that ends at this instant has ended."""
        self.clock.follow(cause, MOVE, Event(self, "move", entity))

    def send_soon(self, entity: Entity, target: "Block | None") -> None:
        """Let an entity move to `target`, or leave, after the moves that are already due."""
        self.clock.after(0.0, MOVE, Event(Way(self, target), "move", entity))

    def owner(self) -> str:
        return self.name

    def port(self, name: str) -> "Block":
        """The block that stands for one of the declaration's `ports`."""
        raise NotImplementedError

    def passes_to(self) -> list["Block"]:
        """The blocks that an entity may reach from here without being held."""
        return self.exits

    def crowd(self) -> float:
        """How many entities are inside."""
        return 0.0

    def poll(self) -> None:
        """Called after every event, while the block is among the run's `pollers`."""

    def is_endless(self) -> bool:
        """Whether it brings new entities for ever."""
        return False

    def can_end_a_journey(self) -> bool:
        """Whether an entity may leave the model here, or stay here for good."""
        return self.to is None

    def residents(self) -> list[tuple[Entity, str]]:
        """The entities inside, each with what it is doing."""
        return []

    def evict(self, entity: Entity) -> None:
        """Let go of one of the `residents`, unfinished. Whatever follows is only scheduled."""
        raise NotImplementedError

    def objection(self, key: str, twin: "Block") -> str:
        """Why a fixed key cannot become what it is in `twin`, or "" if it can."""
        return "which is fixed once a run has begun"

    def retune(self, key: str, twin: "Block") -> None:
        """A parameter has changed a key. Its formulas are already rebuilt.

        `twin` is this block as it would have been configured with the new value.
        """

    def picture(self, most: int) -> Picture:
        return Picture()

    def warnings(self) -> list[Problem]:
        return []

    def derive(self, statistic: str) -> float:
        """The value of a statistic made with `derived`."""
        raise NotImplementedError

    def fail(self, key: str, message: str) -> NoReturn:
        raise RunError(Problem(message, self.name, key))

    def tally(self, name: str) -> Tally:
        tally = Tally(self.clock)
        self.collect(name, tally)
        return tally

    def level(self, name: str) -> Level:
        level = Level(self.clock)
        self.collect(name, level)
        return level

    def counter(self, name: str) -> Counter:
        counter = Counter()
        self.collect(name, counter)
        return counter

    def derived(self, name: str) -> None:
        self.collect(name, Derived(self, name))

    def extra_counter(self, name: str, help: str) -> Counter:
        self.statistics.append(Statistic(name, Measure.COUNT, help))
        return self.counter(name)

    def collect(self, name: str, collector: Collector) -> None:
        self.run.scope.collectors[f"{self.prefix}.{name}"] = collector


@final
@mypyc_attr(serializable=True)
class Way(Handler):
    def __init__(self, origin: Block, target: Block | None) -> None:
        self.origin = origin
        self.target = target

    def fire(self, event: Event) -> None:
        assert event.entity is not None
        self.origin.run.send(event.entity, self.origin, self.target)

    def owner(self) -> str:
        return self.origin.name


@final
@mypyc_attr(serializable=True)
class Derived(Collector):
    """A statistic that a block works out from its others when asked."""

    def __init__(self, block: Block, name: str) -> None:
        self.block = block
        self.name = name

    def read(self, summary: str) -> float:
        return self.block.derive(self.name)


def token(entity: Entity) -> Token:
    inside = 0
    for tie in entity.ties or []:
        inside += tie.size()
    return Token(entity.id, entity.type, max(1, inside))
