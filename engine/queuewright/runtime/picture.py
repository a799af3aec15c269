"""What a block looks like at one moment: plain data, for drawing and inspecting."""

from dataclasses import dataclass, field
from typing import NamedTuple


# Tokens and seats are tuples, since a frame of a large model makes and compares thousands.
class Token(NamedTuple):
    id: int
    type: str
    size: int = 1  # how many a batch holds


@dataclass(frozen=True)
class Move:
    time: float
    token: Token
    source: str
    target: str


STATE_WORDS = {
    "idle": "idle",
    "busy": "busy",
    "setup": "setting up",
    "unstaffed": "waiting for staff",
    "paused": "paused",
    "blocked": "blocked",
    "down": "down",
    "break": "on a break",
    "off": "off shift",
}


class Seat(NamedTuple):
    """A server, or one place in a delay. `start` and `end` bound the work in hand."""

    name: str
    state: str  # one of STATE_WORDS; "paused" is for a shift, or in a delay for a resource
    token: Token | None = None
    start: float = 0.0
    end: float = 0.0


@dataclass(frozen=True)
class Shipment:
    """Units on their way to an inventory, from its supplier or from outside."""

    units: float
    start: float
    end: float


@dataclass(frozen=True)
class Stock:
    on_hand: float
    backorders: float
    position: float
    reorder_point: float | None
    order_up_to: float | None
    full: float  # a stock at which the tank can be drawn full
    shipments: list[Shipment] = field(default_factory=list)


@dataclass(frozen=True)
class Dial:
    """A continuous level, on a scale from `low` to `high`."""

    value: float
    rate: float
    low: float
    high: float
    marks: list[float]  # its thresholds


@dataclass(frozen=True)
class Picture:
    """`queue` and `seats` hold only the first few; `waiting` and `seat_count` are the totals.

    A submodel has everyone inside in its `queue`, and counts those who are not waiting as `busy`.
    """

    caption: str = ""  # "241 in", "87% busy"
    waiting: int = 0
    queue: list[Token] = field(default_factory=list)
    seat_count: int = 0
    busy: int = 0
    seats: list[Seat] = field(default_factory=list)
    stock: Stock | None = None
    held_back: int = 0  # entities outside that wait for room
    is_open: bool | None = None  # of a gate
    wanted: int = 0  # the size that a batch is filling to, or the least that a server starts with
    dial: Dial | None = None
    is_shared: bool = False  # those in `queue` are not waiting, but share the servers
