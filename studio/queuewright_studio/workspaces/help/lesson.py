"""The steps of the guided first model. Which one is due is read afresh from the model and runs."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from queuewright.blocks.registry import DECLARATIONS
from queuewright.model.diagram.layout import COLUMN
from queuewright.model.links import links
from queuewright.model.model import Model
from queuewright_studio.canvas.view import CanvasView
from queuewright_studio.core.player import Player, State
from queuewright_studio.core.wording import amount

STEPS = 9
_SERVICE = "exponential(4)"  # with a new source's arrivals, a load of 0.8: a queue worth seeing
_BLOCKS = {
    "source": "A source brings in the customers. Drag Source from the palette onto the canvas.",
    "station": "A station is a queue and its servers. Drag Station to the right of the source.",
    "sink": "A sink is the way out. Drag Sink to the right of the station.",
}


@dataclass(frozen=True)
class LessonStep:
    number: int  # from 1; one more than STEPS at the end
    title: str
    text: str
    # As in ("palette", TYPE), ("exit", BLOCK), ("field", BLOCK, KEY) or ("run",).
    place: tuple[str, ...]
    do: Callable[[], object] | None = None
    offer: str = "Do it for me"


@dataclass
class _Runs:
    """The finished runs of models that differ only in their number of servers."""

    model: Model
    waits: dict[int, float | None] = field(default_factory=dict)
    is_read: bool = False


class Lesson:
    def __init__(
        self, player: Player, canvas: CanvasView, show_statistics: Callable[[], object]
    ) -> None:
        self._player = player
        self._document = player.document
        self._canvas = canvas
        self._show_statistics = show_statistics
        self._runs: list[_Runs] = []

    def due(self, sees_statistics: bool) -> LessonStep:
        """The first step that is not done. It also takes note of a run that has just finished."""
        model = self._document.model
        line = _line(model)
        for number, (block_type, text) in enumerate(_BLOCKS.items(), 1):
            if block_type not in line:
                add = partial(self._add, block_type, line)
                return LessonStep(number, f"Add a {block_type}", text, ("palette", block_type), add)
        source, station, sink = (line[block_type] for block_type in _BLOCKS)
        runs, servers = self._note_run(station, sees_statistics), _servers(model, station)
        for start, end in ((source, station), (station, sink)):
            if end not in _downstream(model, start):
                text = f"Drag from the ring on the right of {start} to {end}."
                link = partial(self._canvas.editor.connect, start, "to", end)
                return LessonStep(4, "Link them", text, ("exit", start), link)
        if step := self._set_time(station):
            return step
        fewest = min(runs.waits, default=servers)
        if servers > fewest:
            return self._compare(runs, fewest, servers)
        is_finished = self._player.state is State.FINISHED
        if not (runs.waits and (runs.is_read or is_finished)):
            return self._run(6, "Run it", "Press Run, and watch the customers queue.")
        if not runs.is_read:
            text = f"Open Statistics. The row {station}.wait has the time spent in the queue."
            return LessonStep(7, "Read the wait", text, ("statistics",), self._show_statistics)
        text = (
            f"The mean of {station}.wait was {self._wait(runs, fewest)}. Theory is for the long "
            "run, so one short run can be far from it.\n\n"
            f"Would another server help? Click {station}, and set Servers to {fewest + 1}."
        )
        more = partial(self._set, station, "servers", fewest + 1)
        return LessonStep(8, "Add a server", text, ("field", station, "servers"), more)

    def _note_run(self, station: str, sees_statistics: bool) -> _Runs:
        model, controller = self._document.model, self._player.controller
        rest = model.with_value(("blocks", station, "servers"), None)
        runs = next((one for one in self._runs if one.model.behaves_like(rest)), _Runs(rest))
        if controller and self._player.state is State.FINISHED and not self._player.trial:
            if not runs.waits:
                self._runs.append(runs)
            wait = controller.statistics().get(f"{station}.wait.mean")
            runs.waits[_servers(model, station)] = wait
            runs.is_read |= sees_statistics
        return runs

    def _set_time(self, station: str) -> LessonStep | None:
        service = self._document.model.blocks[station].get("service")
        is_faulty = any(
            (problem.block, problem.key) == (station, "service") and problem.is_error
            for problem in self._document.known_problems
        )
        if service != DECLARATIONS["station"].by_name["service"].initial and not is_faulty:
            return None
        text = (
            f"Click {station}. In its form, type {_SERVICE} as the service time and press Enter: "
            f"random times with a mean of {amount(4, self._document.model.time_unit)}."
        )
        write = partial(self._set, station, "service", _SERVICE)
        return LessonStep(5, "Set the service time", text, ("field", station, "service"), write)

    def _run(self, number: int, title: str, text: str) -> LessonStep:
        player = self._player
        if mistakes := [problem for problem in self._document.known_problems if problem.is_error]:
            reveal = partial(self._document.reveal, mistakes[0])
            text = f"The model cannot run yet. {mistakes[0]}"
            return LessonStep(number, title, text, (), reveal, "Show me")
        if player.state in (State.RUNNING, State.PAUSED):
            text = "Let the run reach its end. The slider on the toolbar makes it go faster."
            place = "speed" if player.state is State.RUNNING else "run"
            skip = partial(player.seek, math.inf)
            return LessonStep(number, title, text, (place,), skip, "Skip to the end")
        return LessonStep(number, title, text, ("run",), player.run)

    def _compare(self, runs: _Runs, fewest: int, servers: int) -> LessonStep:
        if servers not in runs.waits:
            return self._run(9, "Run it again", "Press Run. The same customers come as before.")
        text = (
            f"The mean wait was {self._wait(runs, fewest)} with {amount(fewest, 'server')}, and "
            f"{self._wait(runs, servers)} with {servers}. One run is partly luck: Experiments "
            "repeats it, and says how sure you can be."
        )
        return LessonStep(STEPS + 1, "That is a simulation", text, ("experiments",))

    def _wait(self, runs: _Runs, servers: int) -> str:
        wait = runs.waits[servers]
        if wait is None:
            return "unknown (nobody was served)"
        return amount(float(f"{wait:.3g}"), self._document.model.time_unit)

    def _add(self, block_type: str, line: dict[str, str]) -> None:
        canvas, places = self._canvas, self._canvas.diagram.places
        if block_type == "source" and places:
            x, y = min(places.values())
            canvas.editor.add(block_type, (x - COLUMN, y))
            canvas.show_selection()
        else:  # a new block goes after the selection
            self._document.select(line[one] for one in ("source", "station") if one in line)
            canvas.add_block(block_type)

    def _set(self, station: str, key: str, value: object) -> None:
        self._document.select([station])
        label = DECLARATIONS["station"].by_name[key].label.lower()
        model = self._document.model.with_value(("blocks", station, key), value)
        self._document.edit(f"Set {label}", model)


def _line(model: Model) -> dict[str, str]:
    """A source, a station and a sink, as far as there are any. Linked ones are preferred."""
    linked = {name for link in links(model) for name in (link.source, link.target)}
    line: dict[str, str] = {}
    for name in sorted(model.blocks, key=lambda name: name not in linked):
        if (block_type := str(model.blocks[name].get("type"))) in _BLOCKS:
            line.setdefault(block_type, name)
    return line


def _downstream(model: Model, start: str) -> set[str]:
    every, reached = links(model), {start}
    while more := {link.target for link in every if link.source in reached} - reached:
        reached |= more
    return reached


def _servers(model: Model, station: str) -> int:
    servers = model.blocks[station].get("servers")
    if isinstance(servers, list):
        return len(servers)
    return servers if isinstance(servers, int) else 1
