"""The histories of levels, for charts. They outlive a run, and a replay passes through them."""

from queuewright.kernel.collectors import Gauge, Tally
from queuewright.kernel.series import Series
from queuewright.model.model import Model
from queuewright.runtime.run import Run

_FEW_BLOCKS = 30
_SELDOM_CHARTED = (".busy", ".blocked", ".contents")
_HISTOGRAMS = (".wait", ".value")


class Histories:
    """In a large model, one that is seldom charted is kept from when it is first asked for."""

    def __init__(self, model: Model) -> None:
        self._is_small = len(model.blocks) <= _FEW_BLOCKS
        self._board = str(model.section("board"))
        self._series: dict[str, Series] = {}

    def attach(self, run: Run) -> None:
        for name, collector in run.collectors().items():
            if isinstance(collector, Gauge) and (name in self._series or self._is_charted(name)):
                collector.series = self._series.setdefault(name, Series())

    def keep_values(self, run: Run) -> None:
        """Let the tallies of a new run keep their distinct values, if a histogram can show them."""
        for name, collector in run.collectors().items():
            is_charted = self._is_small or name.endswith(_HISTOGRAMS) or name in self._board
            if is_charted and isinstance(collector, Tally):
                collector.keep_values()

    def _is_charted(self, level: str) -> bool:
        if self._is_small or level.startswith("model."):
            return True
        return not level.endswith(_SELDOM_CHARTED) or level in self._board

    def cut(self, time: float) -> None:
        for series in self._series.values():
            series.cut(time)

    def outline(self, run: Run, level: str) -> tuple[list[float], list[float]]:
        collector = run.collectors()[level]
        assert isinstance(collector, Gauge)
        collector.series = self._series.setdefault(level, Series())
        return collector.outline()
