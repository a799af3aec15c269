"""A model: the contents of a model file, which may hold mistakes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time
from pathlib import Path
from typing import Any

from queuewright.expressions.columns import DataColumn, Files
from queuewright.kernel.calendar import Calendar
from queuewright.kernel.time_units import SECONDS
from queuewright.runtime.declaration import Key, Kind

FORMAT = 1
TIME_UNITS = tuple(SECONDS)
DEBUG = "debug"  # the one section that may be of any shape, since it must never stop a run
SECTIONS = (
    "parameters",
    "variables",
    "types",
    "run",
    "timetables",
    "blocks",
    "outputs",
    "experiments",
    "layout",
    "board",
    DEBUG,
)
TEXT_KEYS = ("title", "note", "topic", "time_unit")
NOT_KEYS = ("type", "fits")  # in a block's table; `fits` is where the studio notes its data files

RUN_KEYS = (
    Key(
        "start",
        Kind.DATE_TIME,
        "Start",
        "The date and time at which the clock reads 0. With it, times are shown as days and hours.",
        placeholder="Monday 00:00, with no date",
    ),
    Key(
        "length",
        Kind.TIME,
        "Length",
        "The clock time at which a run ends, warm-up included. Without it, a run ends when no "
        "event is left.",
        is_limit=True,
        placeholder="until nothing is left to do",
    ),
    Key("warmup", Kind.TIME, "Warm-up", "Statistics restart here; the state carries on.", 0),
    Key(
        "periods",
        Kind.TABLE,
        "Periods",
        "Keep statistics by period too, such as each hour of the day, and chart them.",
        placeholder="none",
        parts=(
            Key(
                "every",
                Kind.TIME,
                "Each lasts",
                "The length of a period.",
                required=True,
                fixed=True,
                is_span=True,
            ),
            Key(
                "cycle",
                Kind.TIME,
                "Cycle",
                "The periods start again after this long.",
                "1 day",
                fixed=True,
                is_span=True,
            ),
        ),
    ),
    Key("replications", Kind.COUNT, "Replications", "Runs with independent random numbers.", 1),
    Key("seed", Kind.COUNT, "Seed", "The same seed gives the same numbers.", 1),
)

Table = Mapping[str, Any]
Steps = tuple[str | int, ...]  # the keys and indices that lead to a value


@dataclass(frozen=True)
class Model:
    """Never changed in place: an edit gives a new model that shares the untouched tables."""

    data: Table = field(default_factory=lambda: {"format": FORMAT})
    path: Path | None = field(default=None, compare=False)
    # The text that was read, and what renamed things were called in it, so saving keeps comments.
    text: str = field(default="", compare=False, repr=False)
    former_names: Mapping[tuple[str, str], str] = field(
        default_factory=dict, compare=False, repr=False
    )
    # The columns of its data files, if it is to run on a computer that doesn't have them.
    columns: dict[object, DataColumn] | None = field(default=None, compare=False, repr=False)

    def section(self, name: str) -> Table:
        table: Table = self.data.get(name, {})
        return table if name != DEBUG or isinstance(table, Mapping) else {}

    @property
    def title(self) -> str:
        return str(self.data.get("title", ""))

    @property
    def note(self) -> str:
        return str(self.data.get("note", ""))

    @property
    def time_unit(self) -> str:
        unit = self.data.get("time_unit")
        return str(unit) if unit in TIME_UNITS else "minute"

    @property
    def calendar(self) -> Calendar:
        start = self.section("run").get("start")
        if isinstance(start, datetime):
            start = start.replace(tzinfo=None, microsecond=0)
        else:
            start = datetime.combine(start, time()) if isinstance(start, date) else None
        is_shown = start is not None or bool(self.section("timetables"))
        return Calendar(SECONDS[self.time_unit], start, is_shown)

    @property
    def files(self) -> Files:
        """Data files are found relative to the model's file, or else to the working folder."""
        return Files(self.path.parent if self.path else Path(), self.time_unit, self.columns)

    @property
    def blocks(self) -> Mapping[str, Table]:
        return self.section("blocks")

    @property
    def parameters(self) -> Table:
        return self.section("parameters")

    @property
    def variables(self) -> Table:
        return self.section("variables")

    @property
    def timetables(self) -> Table:
        return self.section("timetables")

    @property
    def outputs(self) -> Table:
        return self.section("outputs")

    def blocks_of(self, type: str) -> dict[str, Table]:
        return {name: table for name, table in self.blocks.items() if table.get("type") == type}

    def position(self, block: str) -> tuple[float, float] | None:
        """The centre of a block on the canvas, if the file gives a usable one."""
        match self.section("layout").get(block):
            case [int() | float() as x, int() | float() as y] if abs(x) + abs(y) < 1e7:
                return float(x), float(y)
        return None

    def with_value(self, path: Steps, value: object) -> "Model":
        """Set one value, as in `with_value(("blocks", "Till", "servers"), 2)`. None removes it.

        A number in the path is the index of an item that a list has.
        """
        return replace(self, data=_with_value(self.data, path, value))

    def behaves_like(self, other: "Model") -> bool:
        """Whether the two differ at most in what cannot affect a run."""
        return self._what_affects_runs() == other._what_affects_runs()

    def _what_affects_runs(self) -> list[object]:
        unfolded = {
            name: _with_value(table, ("folded",), None) if _may_fold(table) else table
            for name, table in self.blocks.items()
        }
        orders: list[list[Any]] = [list(self.section(name)) for name in ("blocks", "types")]
        sections = map(self.section, ("parameters", "variables", "run", "timetables", "outputs"))
        types = self.section("types").values()
        orders.append([one.get("priority") if isinstance(one, Mapping) else None for one in types])
        # Clock times in a data file are read in the time unit.
        return [self.time_unit, orders, unfolded, *sections]


def _may_fold(table: Table) -> bool:
    return table.get("type") == "submodel" and isinstance(table.get("folded"), bool)


def _with_value(holder: Any, path: Steps, value: object) -> Any:
    step = path[0]
    if isinstance(step, int):
        value = _with_value(holder[step], path[1:], value) or None if path[1:] else value
        return [*holder[:step], *([] if value is None else [value]), *holder[step + 1 :]]
    changed = dict(holder) if isinstance(holder, Mapping) else {}
    if len(path) > 1:
        value = _with_value(changed.get(step), path[1:], value) or None
    if value is None:
        changed.pop(step, None)
    else:
        changed[step] = value
    return changed


def spelled(name: str) -> str:
    """A block's name as expressions and statistics write it."""
    return name.replace(" ", "_")


def stream_of(name: str, table: Table) -> str:
    """The name that keys a block's random numbers. A renamed block keeps its first."""
    return spelled(str(table.get("stream", name)))
