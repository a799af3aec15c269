"""The lab of time advance: a clock that jumps to the next event, against one that ticks."""

import math
import re
from dataclasses import dataclass

from queuewright.charts.description import Chart, Mark, Series
from queuewright.charts.ticks import round_numbers
from queuewright.classroom.hand.log import INTERNAL_EVENTS
from queuewright.classroom.lab import Demonstration, Lab, Presets
from queuewright.errors import QueuewrightError, RunError
from queuewright.experiments.findings import Cell, Findings, Table, Text
from queuewright.experiments.method import Setting
from queuewright.formatting import format_number
from queuewright.model.building import build
from queuewright.model.model import Model
from queuewright.model.statistics import read_statistics

MOST_BLOCKS, MOST_EVENTS = 60, 2000
_MOST_DRAWN = 300  # events on the time line
_MOST_RESULTS = 12
_RESULTS = (".wait.mean", ".queue.mean", ".utilization", ".time.mean", ".on_hand.mean")
_LANES = ["Next-event clock", "Fixed step: events due", "Fixed step: clock"]


@dataclass(frozen=True)
class ClockRun:
    """One run under one clock. For each event, when it was due and when it was carried out."""

    due: list[float]
    done: list[float]
    end: float
    is_cut: bool
    statistics: dict[str, float | None]


def ticks_to(time: float, step: float) -> int:
    """The first tick that is not earlier. 0.1 + 0.2 is on the third tick of 0.1."""
    return math.ceil(time / step - 1e-9)


def clock_run(model: Model, step: float = 0.0, until: float = math.inf) -> ClockRun:
    """With a step, an event happens at the end of its step, and what it starts begins there."""
    run = build((_with_longer_traces(model) if step else model).with_value(("run", "warmup"), None))
    until = min(until, run.length)
    due: list[float] = []
    done: list[float] = []
    most = MOST_EVENTS * (3 if step else 1)
    while (time := run.next_time()) < math.inf and run.events < most:
        event = run.clock.first()
        moment = max(ticks_to(time, step) * step, run.clock.now) if step else time
        if moment > until + step * 1e-9 or time > run.length:
            break
        # Rounding up keeps the order of events, so only the first need be moved.
        event.time = moment
        if event.kind not in INTERNAL_EVENTS:
            due.append(time)
            done.append(moment)
        run.fire_events(max(moment, time), 1)  # rounding can put the tick just before the event
    is_cut = run.events >= most
    if until < math.inf and not is_cut:
        run.coast(until)
    return ClockRun(due, done, run.clock.now, is_cut, read_statistics(run))


def _with_longer_traces(model: Model) -> Model:
    """Late events can give a server more customers than its trace has times, so it starts over."""

    def longer(value: object) -> object:
        if isinstance(value, list):
            return [longer(item) for item in value]
        pattern = r"trace\(\[([^\[\]]*?),?\s*\]\)"
        return re.sub(pattern, r"trace([\1, \1, \1])", value) if isinstance(value, str) else value

    for name, table in model.blocks.items():
        for key in table.keys() & {"service", "duration", "lead_time"}:
            model = model.with_value(("blocks", name, key), longer(table[key]))
    return model


class TimeAdvance(Demonstration):
    step_name = "tick"

    def prepare(self) -> None:
        values, model = self.values, self.model
        assert model is not None
        step = self.step = values["step"]
        exact = self.exact = clock_run(model)
        if step > exact.end:
            self.refuse("step", f"must be no longer than the run, {format_number(exact.end)}.")
        if step < exact.end * 1e-8:
            self.refuse("step", f"must be at least {exact.end * 1e-8:.2g} for this run.")
        until = exact.end if exact.is_cut else math.inf
        try:
            self.fixed = clock_run(model, step, until)
        except RunError as error:
            self.refuse("step", f"the run fails with this step. {error.problem}")
        self.steps = min(values["ticks"], ticks_to(self.fixed.end, step))
        self._names = [
            name
            for name, value in exact.statistics.items()
            if (name.endswith(_RESULTS) or name in model.outputs) and value is not None
        ][:_MOST_RESULTS]
        self._names.sort(key=lambda name: not exact.statistics[name])
        self._whole: Findings = [self._verdict(), self._errors(), self._other_steps(model, until)]
        end = f"the first {MOST_EVENTS:,} events of " * exact.is_cut
        note = (
            f"The results are of {end}one run, from time 0, on the same random numbers. A late "
            "event makes whatever it starts late too, so the two runs drift apart."
        )
        self._whole.append(Text(note, "note"))

    def findings(self, step: int) -> Findings:
        return [self._time_line(step), Text(self._tick_text(step)), *self._whole]

    def counts(self, fixed: ClockRun, step: float) -> tuple[int, int, list[float]]:
        """The ticks after time 0, those that find nothing to do, and the delays of late events."""
        ticks = ticks_to(fixed.end, step)
        busy = {ticks_to(time, step) for time in fixed.done} - {0}
        delays = [done - due for due, done in zip(fixed.due, fixed.done, strict=True)]
        return ticks, ticks - len(busy), [delay for delay in delays if delay > step * 1e-8]

    def _time_line(self, count: int) -> Chart:
        step, fixed = self.step, self.fixed
        pairs = [
            pair for pair in zip(fixed.due, fixed.done, strict=True)
            if ticks_to(pair[1], step) <= count
        ]  # fmt: skip
        busy = {ticks_to(done, step) for _, done in pairs}
        true = [time for time in self.exact.done if ticks_to(time, step) <= count]
        pairs = pairs[:_MOST_DRAWN]

        def dots(label: str, lane: int, times: list[float]) -> Series:
            return Series(label, [float(lane)] * len(times), list(times), "points")

        ties = [time for pair in pairs for time in (*pair, None)]
        end = self.steps * step
        series = [
            Series("", [n for lane in range(3) for n in (lane,) * 3], [0, end, None] * 3, "faint"),
            Series("", [1.0, 2.0, 2.0] * len(pairs), ties, "faint"),
            dots("Event", 0, true[:_MOST_DRAWN]),
            dots("Event", 1, [due for due, _ in pairs]),
            dots("Wasted tick", 2, [n * step for n in range(1, count + 1) if n not in busy]),
            dots("Tick with events", 2, [n * step for n in sorted(busy)]),
        ]
        assert self.model is not None
        label, marks = f"Time ({self.model.time_unit}s)", [Mark("y", count * step)]
        return Chart("The two clocks", "", label, series, marks, _LANES, is_horizontal=True)

    def _tick_text(self, count: int) -> str:
        now, fixed = count * self.step, self.fixed
        due = [
            format_number(due)
            for due, done in zip(fixed.due, fixed.done, strict=True)
            if ticks_to(done, self.step) == count
        ]
        clock = f"The fixed-step clock reads {format_number(now)}"
        if not due:
            return f"{clock}, and finds nothing to do." if count else f"{clock}."
        what = "the event" if len(due) == 1 else f"the {len(due):,} events"
        return f"{clock}, and carries out {what} due at {'; '.join(due[:8])}{'…' * (len(due) > 8)}."

    def _verdict(self) -> Text:
        ticks, wasted, delays = self.counts(self.fixed, self.step)
        late = "no event is late"
        if delays:
            mean = format_number(round(sum(delays) / len(delays), 9))
            late = (
                f"{len(delays):,} of {len(self.fixed.done):,} events are late, by {mean} on average"
            )
        jumps = len(set(self.exact.done) - {0.0})
        return Text(
            f"Over the whole run, {wasted:,} of {ticks:,} ticks are wasted, and {late}. The "
            f"next-event clock moves {jumps:,} times, and is never late.",
            "verdict",
        )

    def _error(self, fixed: ClockRun, name: str) -> list[Cell]:
        exact, found = self.exact.statistics[name], fixed.statistics[name]
        if exact is None or found is None:
            return [None, None]
        error = round(found - exact, 9)
        return [error, round(100 * error / abs(exact), 1) if exact else None]

    def _errors(self) -> Table:
        exact, fixed = self.exact, self.fixed
        rows: list[list[Cell]] = [
            [name, exact.statistics[name], fixed.statistics[name], *self._error(fixed, name)]
            for name in [*self._names, "model.clock"]
        ]
        columns = ["Statistic", "Next event", "Fixed step", "Error", "Error, %"]
        return Table("What the step does to the results", columns, rows)

    def _other_steps(self, model: Model, until: float) -> Table:
        rows: list[list[Cell]] = []
        name = [*self._names, "model.clock"][0]
        for step in (self.step * factor for factor in (0.1, 0.5, 1, 2)):
            try:
                fixed = self.fixed if step == self.step else clock_run(model, step, until)
            except RunError:
                continue  # a trace has run out
            ticks, wasted, delays = self.counts(fixed, step)
            rows.append([step, ticks, wasted, len(delays), self._error(fixed, name)[0]])
        columns = ["Step", "Ticks", "Wasted", "Late events", f"Error in {name}"]
        chosen = [at for at, row in enumerate(rows) if row[0] == self.step]
        return Table("Shorter and longer steps", columns, rows, highlighted=chosen)


def _fit(model: Model) -> tuple[tuple[Setting, ...], Presets]:
    if len(model.blocks) > MOST_BLOCKS:
        raise QueuewrightError(
            f"This model is too large for a time line: it has {len(model.blocks):,} blocks, and "
            f"the lab takes up to {MOST_BLOCKS}. Try one of the examples."
        )
    if levels := list(model.blocks_of("level")):
        raise QueuewrightError(
            f"{levels[0]} changes continuously, and this lab compares clocks for discrete events. "
            "Try one of the examples."
        )
    exact = clock_run(model)
    if not exact.end:
        raise QueuewrightError("No time passes in this model, so there are no clocks to compare.")
    gap = exact.end / max(len(set(exact.done)), 1)
    step = min(round_numbers(gap), key=lambda size: abs(math.log(size / gap)))
    step = min(step, exact.end)
    unit = model.time_unit
    controls = (
        Setting("step", "number", f"Step ({unit}s)", "How far the clock ticks.", _typed(step)),
        Setting("ticks", "count", "Ticks shown", "The length of the time line.", 20, 1, 200),
    )
    presets = {
        "A short step": {"step": _typed(step / 5), "ticks": 60},
        "A long step": {"step": _typed(min(step * 2.5, exact.end)), "ticks": 10},
    }
    return controls, presets


def _typed(step: float) -> float:
    """As one would type it."""
    return int(step) if step.is_integer() else float(f"{step:.12g}")


LAB = Lab(
    "clocks",
    "Hand simulation",
    "Fixed step or next event",
    "One clock jumps to the next event. The other ticks, and carries out each event at the end "
    "of its step: short steps waste ticks, and long ones bend the results.",
    TimeAdvance,
    order=1,
    fit=_fit,
)
