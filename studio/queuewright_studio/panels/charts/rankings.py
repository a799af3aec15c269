"""Charts of named bars that lie side by side: utilization and costs."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from queuewright.blocks.parts.servers import ServerOwner
from queuewright.charts.description import Axis, Chart, Series
from queuewright.control.state import held_up
from queuewright.kernel.time_units import SECONDS
from queuewright.model.model import Model
from queuewright.model.statistics import StatisticInfo
from queuewright.runtime.block import Block
from queuewright_studio.panels.charts.base import SELECT_TIP, LiveChart, Watched, more, theory_mark
from queuewright_studio.panels.charts.shortlist import Shortlist
from queuewright_studio.panels.statistics.table import is_split

_MOST_BARS = 7
_BUSIER = 1.02
_ALL = "(all)"  # no block can have this name
_COSTS = {
    "order": "Ordering",
    "holding": "Holding",
    "backorder": "Backorders",
    "lost": "Lost sales",
}
_WAGES = {"present": "On shift", "overtime": "Overtime", "busy": "At work", "use": "Per use"}


def _bar(row: int, share: float, figure: str, colour: int | str, weight: float = 1) -> Series:
    return Series("", [row], [share], "bars", colour=colour, weight=weight, texts=[figure])


def _ranking(title: str, label: str, names: list[str], bars: list[Series], caption: str) -> Chart:
    """Each bar is a share of its track, with its name on the left and its figure on the right."""
    count, spare = len(names), max(4 - len(names), 0) / 2
    series = [*bars, Series("", [*range(count)], [1] * count, "track")]
    rows, shares = Axis(includes=[-0.5 - spare, count - 0.5 + spare]), Axis(0, 1, is_hidden=True)
    return Chart(title, "", label, series, [], names, True, rows, shares, caption)


class UtilizationChart(LiveChart):
    """The busiest stations and resources, each followed by its named servers if there is room."""

    def __init__(self) -> None:
        super().__init__("Utilization", "utilization")
        self.legend_room.setToolTip(SELECT_TIP)
        self.shortlist = Shortlist(_BUSIER)

    def rank_afresh(self) -> None:
        self.shortlist.clear()

    def pick(self, quantities: Sequence[StatisticInfo]) -> list[StatisticInfo]:
        return [
            info
            for info in quantities
            if info.name.split(".")[1:2] == [self.draws] and not is_split(info)
        ]

    def describe(self, shown: list[StatisticInfo], run: Watched) -> Chart:
        by_name = run.controller.run.by_name
        shown = [info for info in shown if not _has_no_limit(by_name[info.group])]
        whole = {
            one.group: run.controller.read(one.name) or 0.0 for one in shown if not _server(one)
        }
        blocks = self.shortlist.pick(whole, _MOST_BARS, run.selected, run.is_playing)
        ranked = sorted(
            (one for one in shown if one.group in blocks),
            key=lambda one: (one.group not in run.selected, bool(_server(one))),
        )
        kept = {info.name for info in ranked[:_MOST_BARS]}
        names, bars, marks = [], [], []
        for row, info in enumerate(info for info in shown if info.name in kept):
            share, server = run.controller.read(info.name), _server(info)
            names.append(f"› {server}" if server else info.group)
            figure = "–" if share is None else f"{share:.0%}"
            bars.append(
                _bar(row, share or 0, figure, run.colours.of(info.name), 0.6 if server else 1)
            )
            if expected := run.theory.get(info.name):
                marks.append(theory_mark("y", expected, "", row))
        # Servers that wait for staff are not at work, which would else look like spare capacity.
        stalled = (f"{name}: {state}" for name in names for state in _held_up(by_name.get(name)))
        caption = " · ".join(filter(None, [more(len(shown) - len(kept)), *islice(stalled, 2)]))
        chart = _ranking(self.title, "Share of time busy", names, bars, caption)
        return replace(chart, marks=marks)


class CostChart(LiveChart):
    """The parts of the cost so far, for one block or for all."""

    def __init__(self) -> None:
        super().__init__("Costs", "cost.total")
        self.choice = self.add_choice("Block whose costs are shown")

    def applies(self, model: Model) -> bool:
        return any(table.get("costs") for table in model.blocks.values())

    def describe(self, shown: list[StatisticInfo], run: Watched) -> Chart:
        blocks = [info.group for info in shown]
        self.choice.offer([_ALL, *blocks] if len(blocks) > 1 else blocks, run.selected)
        chosen = [info for info in shown if self.choice.currentText() in (_ALL, info.group)]

        kept, parts = run.controller.run.scope.collectors, dict[str, float]()
        stems = [info.name.removesuffix("total") for info in chosen]
        for part, label in (_WAGES | _COSTS).items():
            if names := [stem + part for stem in stems if stem + part in kept]:
                parts[label] = sum(run.controller.read(name) or 0.0 for name in names)
        if len(parts) > _MOST_BARS:
            parts = {label: amount for label, amount in parts.items() if amount}
        total = sum(run.controller.read(info.name) or 0.0 for info in chosen)
        gross = sum(parts.values())
        if abs(total - gross) > 1e-9 * abs(gross):
            parts["Salvage"] = total - gross
        whole, time = max(sum(map(abs, parts.values())), 1e-300), run.controller.read("model.time")
        colour = run.colours.of(chosen[0].name) if len(chosen) == 1 else "muted"
        bars = [
            _bar(row, abs(amount) / whole, _money(amount), colour)
            for row, amount in enumerate(parts.values())
        ]
        is_by_hour = run.controller.model.calendar.is_shown and SECONDS[run.unit] < SECONDS["hour"]
        per = "hour" if is_by_hour else run.unit
        periods = (time or 0.0) * (SECONDS[run.unit] / SECONDS[per])
        rate = f"{_money(total / periods)} per {per}" if periods else "None yet"
        title = f"Costs: {self.choice.currentText()}"
        return _ranking(title, rate, list(parts), bars, f"{_money(total)} in all")


def _has_no_limit(block: Block) -> bool:
    return isinstance(block, ServerOwner) and block.pool.is_unlimited


def _held_up(block: Block | None) -> list[str]:
    """A team's are told of its members."""
    return held_up(block) if isinstance(block, ServerOwner) else []


def _server(info: StatisticInfo) -> str:
    return info.statistic.name.partition(".")[2].replace("_", " ")


def _money(amount: float) -> str:
    if abs(amount) >= 1e10 or 0 < abs(amount) < 1:
        return f"{amount:.3g}"
    return f"{amount:,.0f}" if abs(amount) >= 1000 or amount % 1 == 0 else f"{amount:,.2f}"
