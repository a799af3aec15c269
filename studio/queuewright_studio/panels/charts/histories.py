"""Charts of levels over time."""

from collections.abc import Sequence
from dataclasses import replace

from queuewright.charts.description import Axis, Chart, Mark, Series
from queuewright.formatting import format_number
from queuewright.model.statistics import StatisticInfo
from queuewright.runtime.declaration import Measure
from queuewright_studio.panels.charts.base import SELECT_TIP, LiveChart, Watched, more, theory_mark
from queuewright_studio.panels.charts.shortlist import LinesChoice, Shortlist

_MOST_LINES = 6
_LONGER = 1.2


def _line(run: Watched, level: str, label: str, colour: int | str, sign: int = 1) -> Series:
    times, values = run.controller.series(level)
    signed: list[float | None] = [*values] if sign > 0 else [-value for value in values]
    return Series(label, times, signed, "path", colour=colour)


def _means(run: Watched, levels: list[str]) -> list[Mark]:
    """Theory's mean for each series."""
    means = (run.theory.get(f"{level}.mean") for level in levels)
    return [theory_mark("y", mean, series=place) for place, mean in enumerate(means) if mean]


def _history(
    title: str, run: Watched, lines: list[Series], marks: list[Mark], caption: str, is_whole: bool
) -> Chart:
    """The run so far, with the end of its warm-up. With `is_whole`, it counts things."""
    now, warmup = run.controller.now, run.controller.run.warmup
    calendar = run.controller.run.scope.calendar
    label = "Time" if calendar.is_shown else f"Time ({run.unit}s)"
    if 0 < warmup <= now:
        marks, label = [*marks, Mark("x", warmup)], f"{label}; dashes end warm-up"
    across = Axis.of_time(calendar, 0, now or 1)
    up = Axis(includes=[0, is_whole], is_whole=is_whole)
    return Chart(title, label, "", lines, marks, x_axis=across, y_axis=up, caption=caption)


class LinesChart(LiveChart):
    """One level, such as the queue, of each block that has it."""

    is_whole = True

    def __init__(self, title: str, level: str, highest: str) -> None:
        """`highest` is the word for those with the highest means, which it starts with."""
        super().__init__(title, level)
        self.legend_room.setToolTip(SELECT_TIP)
        self.shortlist = Shortlist(_LONGER)
        self.choice = LinesChoice(f"{title} that are shown", highest, _MOST_LINES)
        self.choice.changed.connect(self.changed)
        self.add_control(self.choice)

    def rank_afresh(self) -> None:
        self.shortlist.clear()

    def describe(self, shown: list[StatisticInfo], run: Watched) -> Chart:
        levels = {info.group: info.name for info in shown}
        means = {block: run.controller.read(name, "mean") or 0.0 for block, name in levels.items()}
        if wanted := [block for block in self.choice.chosen if block in levels]:
            wanted = [*wanted, *(block for block in run.selected if block in levels)]
            kept = [block for block in levels if block in [*dict.fromkeys(wanted)][:_MOST_LINES]]
        else:
            room = self._room(run, [*levels.values()])
            kept = self.shortlist.pick(means, room, run.selected, run.is_playing)
        self.choice.offer(means, kept)
        lines = [_line(run, levels[block], block, run.colours.of(levels[block])) for block in kept]
        marks = _means(run, [levels[block] for block in kept])
        return _history(self.title, run, lines, marks, more(len(shown) - len(kept)), self.is_whole)

    def _room(self, run: Watched, levels: list[str]) -> int:
        """For how many lines the legend's two rows have room."""
        has_theory = any(f"{level}.mean" in run.theory for level in levels)
        room = min(max(self.width() // 110 * 2 - has_theory, 3), _MOST_LINES)
        return room - (len(levels) > room)


class LevelChart(LinesChart):
    """The value of each level block."""

    is_whole = False

    def __init__(self) -> None:
        super().__init__("Levels", "value", "Highest")

    def pick(self, quantities: Sequence[StatisticInfo]) -> list[StatisticInfo]:
        return [one for one in super().pick(quantities) if one.statistic.measure is Measure.LEVEL]


class VariableChart(LiveChart):
    """One variable at a time, since they seldom share a scale."""

    def __init__(self) -> None:
        super().__init__("Variables", "")
        self.choice = self.add_choice("Variable that is shown")

    def pick(self, quantities: Sequence[StatisticInfo]) -> list[StatisticInfo]:
        return [one for one in quantities if one.group == "Variables" and "." not in one.name]

    def describe(self, shown: list[StatisticInfo], run: Watched) -> Chart:
        name = shown[self.choice.offer([info.name for info in shown], ())].name
        caption = f"now {format_number(run.controller.read(name, 'last'))}"
        return _history(
            f"Variables: {name}",
            run,
            [_line(run, name, "", run.colours.of(name))],
            [],
            caption,
            False,
        )


class StockChart(LiveChart):
    """One inventory: stock on hand, backorders below zero, position, and the policy's levels."""

    def __init__(self) -> None:
        super().__init__("Stock", "on_hand")
        self.choice = self.add_choice("Inventory whose stock is shown")

    def describe(self, shown: list[StatisticInfo], run: Watched) -> Chart:
        chosen = shown[self.choice.offer([info.group for info in shown], run.selected)]
        prefix, stock = chosen.name.partition(".")[0], run.controller.picture(chosen.group, 0).stock
        assert stock is not None
        lines = [
            _line(run, chosen.name, "on hand", run.colours.of(chosen.name)),
            replace(_line(run, f"{prefix}.backorders", "backorders", "text", -1), weight=0.7),
            replace(_line(run, f"{prefix}.position", "position", "muted"), weight=0.5),
        ]
        marks = _means(run, [chosen.name]) + [
            Mark("y", level, f"{word} {format_number(level)}", "limit")
            for word, level in (("reorder", stock.reorder_point), ("up to", stock.order_up_to))
            if level is not None
        ]
        return _history(f"Stock: {chosen.group}", run, lines, marks, "", True)
