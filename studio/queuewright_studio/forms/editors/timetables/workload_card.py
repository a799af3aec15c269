"""A chart of the work that arrives against the staff on shift, over the week."""

from dataclasses import replace
from difflib import SequenceMatcher

import numpy as np
from PySide6.QtCore import Signal

from queuewright.charts.description import Axis, Chart, Series
from queuewright.kernel.calendar import DAY, HOUR, WEEKDAYS, Calendar
from queuewright.kernel.week import Shift, week_steps
from queuewright.kernel.week_text import DAY_NAMES, time_text
from queuewright.model.model import Model
from queuewright.model.timetable_uses import TimetableUse, timetable_uses
from queuewright.theory.workload import Workload, workloads
from queuewright_studio.forms.editors.timetables.roster import Roster
from queuewright_studio.plots.card import ChartCard
from queuewright_studio.widgets import cards, theme
from queuewright_studio.widgets.controls import Choice, Label, set_role, tooltip
from queuewright_studio.widgets.debouncer import FEW_BLOCKS, Debouncer

_TIP = (
    "Work is how many people the arrivals of each hour would keep busy, on average, if nobody "
    "waited or left. Set-ups, failures and holidays are left out. Queues also form where the work "
    "is only near the staff."
)


def workload_chart(load: Workload, day: int | None = None) -> Chart:
    """Of the week, or of one day."""
    edges, counts = load.on_shift()
    hours, works = np.repeat(np.arange(169), 2)[1:-1].tolist(), np.repeat(load.work, 2).tolist()
    series = [Series("Work", hours, works, "curve", [0] * len(works), works, colour=0, weight=0.75)]
    widths: dict[float, Series] = {}
    for start, end, staff, work in load.shortages():
        width = (end - start) / HOUR
        new = Series("More work than staff", [], [], "bars", colour=4, width=width)
        short = widths.setdefault(width, new)
        short.x.append(start / HOUR + width / 2)
        short.y.append(None)
        short.low.append(staff)
        short.high.append(work)
    steps = np.append(counts, counts[-1]).tolist()
    on_shift = Series(
        "On shift", (edges / HOUR).tolist(), steps, "steps", colour="text", weight=0.75
    )
    first, last = (0, 168) if day is None else (24 * day, 24 * day + 24)
    week = Axis.of_time(Calendar(HOUR, is_shown=True), first, last - 1e-3)  # short of the next day
    series += [*widths.values(), on_shift]
    return Chart("Work and staff", "", "people", series, x_axis=week, y_axis=Axis(0))


def summary(load: Workload) -> str:
    short = load.shortages()
    if not short:
        return "There are enough staff at all hours."
    start, _, staff, work = max(short, key=lambda one: (round(one[3] - one[2], 9), -one[0]))
    hours = sum(end - first for first, end, _, _ in short) / HOUR
    worst = f"{WEEKDAYS[int(start // DAY)]} {time_text(start)}"
    return (
        f"Short for {hours:.4g} h a week. Worst at {worst}: work for {work:.3g}, staff {staff:g}."
    )


class WorkloadCard(ChartCard):
    """A timetable that no block follows is shown in the place of the one with the nearest name."""

    changed = Signal()  # `load` has

    def __init__(self, roster: Roster, is_rate: bool) -> None:
        super().__init__(_TIP)
        self._roster, self._is_rate = roster, is_rate
        self._loads: list[Workload] = []
        self._basis: Model | None = None
        self._shifts: list[Shift] = []
        self._chosen = ""
        self.load: Workload | None = None
        self._choice = Choice(self._choose)
        self._choice.setObjectName("Whose work")
        self._choice.setAccessibleName("Whose work")
        self._choice.setFixedWidth(150)
        self._day: int | None = None
        self._span = Choice(self._choose_day)
        self._span.setObjectName("Days shown")
        self._span.setAccessibleName("Days shown")
        self._span.setFixedWidth(110)
        self._span.offer([("", "The week"), *((name, name) for name in DAY_NAMES)], "")
        self.body.setContentsMargins(12, 6, 12, 2)
        self.verdict = Label(wrap=False)
        self.verdict.setObjectName("verdict")
        self.verdict.setMinimumWidth(1)
        self.heading.setFixedWidth(
            self.heading.fontMetrics().horizontalAdvance("Work and staff") + 18
        )
        self.heading.setText("Work and staff")
        self.top.addWidget(self._choice)
        self.top.addWidget(self._span)
        self.top.addSpacing(8)
        self.top.addWidget(self.verdict, 1000)
        theme.changes.changed.connect(self._restyle)
        self._restyle()
        self._later = Debouncer(self, workloads, self._take)

    def _restyle(self) -> None:
        self.setStyleSheet(cards.style_sheet(theme.current()))

    def _uses(self) -> list[TimetableUse]:
        """The keys that follow this timetable or else, nearest first, those that could."""
        name, model = self._roster.name, self._roster.place.model
        uses = [use for use in timetable_uses(model) if use.is_rate == self._is_rate]
        own = [use for use in uses if use.timetable == name]
        return own or sorted(
            uses, key=lambda use: -SequenceMatcher(None, name, use.timetable).ratio()
        )

    def refresh(self) -> None:
        model, name = self._roster.place.model, self._roster.name
        if not self._is_rate:  # the work does not depend on this roster
            model = model.with_value(("timetables", name), {"rows": [{"value": 1}]})
        elif (uses := self._uses()) and uses[0].timetable != name:
            model = model.with_value(("blocks", uses[0].block, uses[0].key), name)
        self._shifts = list(self._roster.shifts.values())
        if self._basis is None or not model.behaves_like(self._basis):
            self._basis = model
            if len(model.blocks) > FEW_BLOCKS:
                self._later.start(model)
            else:
                self._loads = workloads(model)
        self._draw()

    def preview(self, shifts: list[Shift]) -> None:
        self._shifts = shifts
        self._draw()

    def _take(self, loads: list[Workload]) -> None:
        self._loads = loads
        self._draw()

    def _choose(self, name: str) -> None:
        self._chosen = name
        self._draw()

    def _choose_day(self, name: str) -> None:
        self._day = DAY_NAMES.index(name) if name else None
        self._draw()

    def _offered(self) -> dict[str, Workload]:
        """With this timetable's staff. For a spare roster, the likeliest comes first."""
        if self._is_rate:
            return {load.name: load for load in self._loads}
        found, uses = dict[str, Workload](), self._uses()
        steps = tuple(step[:2] for step in week_steps(self._shifts))
        for use in uses:
            alike = [other.block for other in uses if other.timetable == use.timetable]
            for load in self._loads:
                if use.block in load.staff:
                    staff = {
                        name: steps if name in alike else old for name, old in load.staff.items()
                    }
                    found.setdefault(load.name, replace(load, staff=staff))
        return found

    def _draw(self) -> None:
        loads = self._offered()
        if self._chosen not in loads and loads:
            is_spare = not self._is_rate and self._uses()[0].timetable != self._roster.name
            self._chosen = (
                next(iter(loads)) if is_spare else max(loads, key=lambda n: _load(loads[n]))
            )
        load = self.load = loads.get(self._chosen)
        self._choice.setVisible(bool(loads))
        self._span.setVisible(bool(loads))
        self.view.setVisible(bool(loads))
        if load is None:
            words = "Drawn once arrivals at a known rate reach a block that is staffed."
        else:
            self._choice.offer([(name, name) for name in loads], self._chosen)
            self.show_chart(workload_chart(load, self._day))
            words = summary(load) + " Some work could not be estimated." * load.is_partial
        self.verdict.setText(words)
        self.verdict.setToolTip(tooltip(f"{words}\n\n{_TIP}"))
        set_role(self.verdict, "error" if load and load.shortages() else "muted")
        self.changed.emit()


def _load(load: Workload) -> float:
    edges, counts = load.on_shift()
    return sum(load.work) * HOUR / max(float(counts @ np.diff(edges)), 1.0)
