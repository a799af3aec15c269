"""How a block type describes itself.

The checker, the palette, the property form and the reference all read these declarations.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import Any

Table = Mapping[str, Any]


class Kind(Enum):
    """What a key holds. Every number may also be an expression in a string."""

    DURATION = "duration"  # a span of time, often random; the form draws its distribution
    TIME = "time"  # a reading of the clock
    DATE_TIME = "date and time"  # TOML's local date-time, or a date for its 00:00
    NUMBER = "number"
    COUNT = "count"  # a whole number, not negative
    CONDITION = "condition"
    TIMES = "list of times"  # a list, or an expression that gives one
    STATEMENTS = "statements"  # a list of assignments such as "entity.size = 3"
    CHOICE = "choice"  # one of `Key.choices`
    FLAG = "true or false"
    TEXT = "text"
    EXIT = "block name"  # one link
    EXITS = "list of exits"  # links: names, or tables with `block` and the keys in `Key.parts`
    TABLE = "table"  # a table with the keys in `Key.parts`
    TABLES = "list of tables"  # each with the keys in `Key.parts`
    ROWS = "list of rows"  # [[a, b], ...] of fixed numbers, with the columns in `Key.parts`
    STEPS = "timetable"  # its name, or rows of [from, value] that repeat with the block's `period`
    SERVERS = "count or list of names"
    DURATIONS = "duration, or one for each server"
    AMOUNTS = "table of amounts"  # { Nurse = 1 }: counts by the name of a block in `Key.accepts`
    SHARES = "table of shares"  # { Gear = 3 }: numbers by the name of an entity type
    MEMBERS = "list of block names"  # not links
    ENTITY_TYPE = "entity type"  # text; the form offers the model's types


@dataclass(frozen=True)
class Key:
    name: str
    kind: Kind
    label: str  # for the form, in sentence case
    help: str
    default: object = None  # what a missing key means; None if it means "not used"
    initial: object = None  # what the studio writes into a new block, so that it runs
    required: bool = False
    common: bool = False  # shown first; the other keys are folded away under their `group`
    group: str = "More"
    fixed: bool = False  # worked out once, from parameters, before the run starts
    is_span: bool = False  # a time that is a length, such as a period, and not a moment
    per_time: bool = False  # a rate, or a cost, for each unit of time
    is_limit: bool = False  # inf is taken for no limit
    may_repeat: bool = False  # a table that may also be a list of such tables
    only_at_start: bool = False  # it has had all its effect once a run has begun
    has_entity: bool = True  # whether `entity` means anything in it
    can_draw: bool = True  # whether the form offers distributions for it
    choices: tuple[str, ...] = ()
    parts: tuple["Key", ...] = ()
    # It applies only if that other key has one of those values, or any value if none is listed.
    needs: tuple[str, tuple[str, ...]] | None = None
    # Given the block's keys, why it has no effect, or "". Unlike with `needs`, it is still read.
    unused: Callable[[Table], str] | None = None
    accepts: tuple[str, ...] = ()  # the block types that it may name; any with an entry if empty
    carries: str = "entities"  # along its links: "entities", "orders", "supplies" or "switchers"
    is_sequence: bool = False  # its exits are steps in order, so several may lead to one block
    placeholder: str = ""  # what an empty field means, if `default` doesn't say
    labels: tuple[str, ...] = ()  # the form's words for `choices`, in their order
    one_of: str = ""  # keys with the same text exclude each other, under a choice with that label
    starter: object = None  # what the form writes when it comes into use, if not `initial`
    starts_from: tuple[str, ...] = ()  # a new timetable keeps the count that these keys give
    shown_in: str = ""  # the key whose editor also edits this one

    def applies(self, keys: Mapping[str, "Key"], table: Mapping[str, object]) -> bool:
        """Whether a table of those `keys` meets this one's `needs`."""
        if self.needs is None:
            return True
        other, values = self.needs
        value = table.get(other, keys[other].default)
        return value in values if values else value is not None

    def why_unused(self, table: Table) -> str:
        reason = self.unused(table) if self.unused else ""
        return reason and f"has no effect {reason}."


def without(key: str, words: str = "") -> Callable[[Table], str]:
    """For `Key.unused`."""
    return lambda table: "" if key in table else f"without {words or key}"


class Measure(Enum):
    TALLY = "tally"
    LEVEL = "level"
    COUNT = "count"
    RATIO = "ratio"
    AMOUNT = "amount"


@dataclass(frozen=True)
class Statistic:
    name: str
    measure: Measure
    help: str
    is_time: bool = False  # in the model's time unit
    by_type: bool = False  # also kept for each entity type, as NAME.by.TYPE


@dataclass(frozen=True)
class Happening:
    """Something that a block tells with `Block.note`, and how the trace words it.

    The texts may hold {block}, the note's {amount} as it is or as a {number}, {units} or a {span}
    of time, the entity's {age} and how long it has {waited}. If the amount is a server's index,
    {server} is as in " with Ann", and {which} as in "Till's server 2".
    """

    what: str
    kinds: str  # the trace's filters that show it, with spaces between
    clause: str = ""  # follows the entity, as in "balks at {block}"
    sentence: str = ""  # for when there is no entity
    ends_wait: bool = False
    is_loss: bool = False  # the entity's visit ends without what it came for


@dataclass(frozen=True)
class Attribute:
    """One that the block gives to entities, if it has the key `needs`."""

    name: str
    help: str
    needs: str = "type"
    is_time: bool = False


class Face(Enum):
    """What the diagram draws between a block's name and its caption, from its `Picture`."""

    PLAIN = "its icon"
    LINE = "a waiting line"
    SERVERS = "a waiting line and servers"
    UNITS = "servers alone"
    TRACK = "entities that move along"
    BARRIER = "a waiting line before a barrier"
    TRAY = "places that fill up"
    TANK = "a waiting line and stock"
    DIAL = "a value on a scale"
    GROUP = "the entities in other blocks"


@dataclass(frozen=True)
class Declaration:
    type: str  # as in the model file; the icon is resources/icons/TYPE.svg
    label: str
    category: str  # the palette's heading
    help: str
    make: Callable[[Any, str], Any]  # the subclass of Block that runs it
    keys: tuple[Key, ...]
    statistics: tuple[Statistic, ...] = ()
    has_entry: bool = True  # whether a link may lead to it
    ports: tuple[str, ...] = ()  # further entries, which a link names as "Store.receive"
    choose: Callable[[Any, str, Table], Any] | None = None  # picks a subclass of that by its keys
    face: Face = Face.PLAIN
    summary: Callable[[Table], str] | str = ""  # its caption; by default the main key's value
    happenings: tuple[Happening, ...] = ()
    attributes: tuple[Attribute, ...] = ()
    synonyms: str = ""  # other words to find it by, above all Arena's and SimPy's
    by_name: dict[str, Key] = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "keys", (*self.keys, *SHARED_KEYS))
        object.__setattr__(self, "by_name", {key.name: key for key in self.keys})

    @property
    def exits(self) -> tuple[Key, ...]:
        return tuple(key for key in self.keys if key.kind in (Kind.EXIT, Kind.EXITS))

    @property
    def holds_entities(self) -> bool:
        return self.has_entry and self.face is not Face.PLAIN

    @property
    def is_group(self) -> bool:
        return self.face is Face.GROUP

    def measures(self, statistic: str) -> bool:
        return any(one.name == statistic for one in self.statistics)


STAFF = ("resource", "team")  # the types of block whose units can be asked for

UNNAMED_TYPE = "Entity"  # of the entities that are given no other

TO = Key("to", Kind.EXIT, "Next block", "Where entities go from here.", required=True, common=True)

BLOCK = Key("block", Kind.EXIT, "Block", "Where this exit leads.", required=True)

SHARED_KEYS = (
    Key("note", Kind.TEXT, "Note", "Your own words about this block."),
    Key(
        "stream",
        Kind.TEXT,
        "Random stream",
        "The name that keys this block's random numbers. Renaming a block in the studio puts the "
        "old name here, so that its draws stay the same.",
        placeholder="the block's name",
    ),
)
