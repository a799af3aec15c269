"""The statistics of a set of replications."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, zip_longest
from typing import TYPE_CHECKING

from queuewright.errors import suggest
from queuewright.experiments.intervals import mean_and_half_width

if TYPE_CHECKING:
    import pandas

_Row = Mapping[str, float | None]


@dataclass(frozen=True)
class Estimate:
    """The mean of a statistic over the replications that have it, and its 95% half-width."""

    estimate: float | None
    half_width: float | None
    values: tuple[float | None, ...]


class Results(Mapping[str, Estimate]):
    """A mapping from the name of each statistic to its Estimate, with the run's `warnings`."""

    def __init__(
        self, rows: Sequence[_Row], warnings: Sequence[str], by_period: Sequence[_Row] = ()
    ) -> None:
        self._rows = rows
        self._names = dict.fromkeys(chain.from_iterable(rows))
        self._by_period = by_period
        self._period_names = by_period[0] if by_period else {}
        self.warnings = list(warnings)

    def to_frame(self, *, summary: bool = False) -> "pandas.DataFrame":
        """A row for each replication and a column for each statistic. Missing values are NaN.

        With `summary`, a row for each statistic, with its `estimate` and `half_width`.
        """
        try:
            import pandas
        except ModuleNotFoundError:
            raise ImportError("to_frame needs pandas. Run: pip install pandas") from None
        if summary:
            rows = [(one.estimate, one.half_width) for one in self.values()]
            names = pandas.Index(list(self), name="statistic")
            return pandas.DataFrame(rows, names, ["estimate", "half_width"], dtype=float)
        numbers = pandas.RangeIndex(1, len(self._rows) + 1, name="replication")
        pairs = zip_longest(self._rows, self._by_period)
        whole = [{**row, **(by_period or {})} for row, by_period in pairs]
        return pandas.DataFrame(whole, numbers, list(self), dtype=float)

    def __getitem__(self, name: str) -> Estimate:
        if name not in self:
            raise KeyError(f"There is no statistic {name}.{suggest(str(name), self._names)}")
        rows = self._rows if name in self._names else self._by_period
        values = tuple(row.get(name) for row in rows)
        return Estimate(*mean_and_half_width(values), values)

    def __contains__(self, name: object) -> bool:
        return name in self._names or (isinstance(name, str) and name in self._period_names)

    def __iter__(self) -> Iterator[str]:
        return chain(self._names, self._period_names)

    def __len__(self) -> int:
        return len(self._names) + len(self._period_names)

    def __repr__(self) -> str:
        return f"<Results: {len(self)} statistics of {len(self._rows)} replications>"
