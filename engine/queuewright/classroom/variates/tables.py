"""Variates from a table that the student types: values, intervals or raw observations."""

import math
from bisect import bisect_left
from collections import Counter
from itertools import accumulate, pairwise

from queuewright.classroom.lab import Lab, alternatives
from queuewright.classroom.variates.sampling import SOURCE, Inversion, Target, grid, shown, typed
from queuewright.experiments.findings import Cell, Findings, Table
from queuewright.experiments.method import Setting

_VALUES, _INTERVALS, _OBSERVATIONS = "Discrete values", "Intervals", "Observations"
_MOST_ROWS = 200


class EmpiricalTable(Inversion):
    def sample(self) -> None:
        kind = self.values["kind"]
        if kind == _OBSERVATIONS:
            self.control = "observations"
            rows = Counter(self.parsed(self.control, self.values[self.control])).items()
            table = [(value, float(count)) for value, count in sorted(rows)]
        else:
            self.control = "masses" if kind == _VALUES else "intervals"
            table = self._typed_rows()
        if not table:
            self.refuse(self.control, "is empty. Type at least one value.")
        if len(table) > _MOST_ROWS:
            self.refuse(self.control, f"has {len(table):,} values; the most is {_MOST_ROWS}.")
        total = math.fsum(weight for _, weight in table)
        is_counts = all(weight.is_integer() for _, weight in table)
        if not total or not (is_counts or abs(total - 1) < 0.0015):
            self.refuse(
                self.control,
                f"the probabilities add up to {total:g}. Make that 1, or give whole counts.",
            )
        self.ends = [value for value, _ in table]
        self.shares = [weight / total for _, weight in table]
        # Rounded, so that an R typed on a boundary falls as it does on paper.
        self.reached = [round(share, 12) for share in accumulate(self.shares)]
        self.reached[-1] = 1.0
        if kind == _VALUES:
            self._look_up()
        else:
            self._interpolate()

    def _typed_rows(self) -> list[tuple[float, float]]:
        rows: list[tuple[float, float]] = []
        for number, line in enumerate(self.values[self.control].splitlines(), 1):
            if not (cells := self.parsed(self.control, line)):
                continue
            if len(cells) != 2:
                self.refuse(
                    self.control, f"line {number} needs a value, then its probability or count."
                )
            if cells[1] < 0:
                self.refuse(self.control, f"line {number} has a probability below 0.")
            if rows and cells[0] <= rows[-1][0]:
                self.refuse(
                    self.control, f"line {number} must have a larger value than the line before."
                )
            rows.append((cells[0], cells[1]))
        return rows

    def _look_up(self) -> None:
        self.rule = "X is the first value in the table whose cumulative probability reaches R."
        pairs = list(zip(self.ends, self.shares, strict=True))
        mean = math.fsum(x * share for x, share in pairs)
        sd = math.sqrt(math.fsum((x - mean) ** 2 * share for x, share in pairs))
        self.target = Target(self.ends, self.shares, mean, sd, is_discrete=True)
        self.cumulative = self.ends, self.reached

        def solve(r: float) -> tuple[float, str]:
            at = bisect_left(self.reached, r)
            return self.ends[at], f"{shown(self._before(at))} < R ≤ {shown(self.reached[at])}"

        self.invert(solve)

    def _interpolate(self) -> None:
        start = self.values["start"]
        if start >= self.ends[0]:
            self.refuse("start", f"must be below the smallest value, {self.ends[0]:g}.")
        self.rule = (
            "Find the interval whose cumulative probability reaches R, then go along it: "
            "X = its start + its slope × (R − the probability before it)."
        )
        self.edges = [start, *self.ends]
        if any(b - a < 1e-9 * max(abs(a), 1) for a, b in pairwise(self.edges)):
            self.refuse(self.control, "two values are too close together to make an interval.")
        pieces = list(zip(pairwise(self.edges), self.shares, strict=True))
        mean = math.fsum((a + b) / 2 * share for (a, b), share in pieces)
        variance = math.fsum(
            (((a + b) / 2 - mean) ** 2 + (b - a) ** 2 / 12) * share for (a, b), share in pieces
        )
        outline = [(x, share / (b - a)) for (a, b), share in pieces for x in grid(a, b, 26)]
        self.target = Target([x for x, _ in outline], [y for _, y in outline], mean, variance**0.5)
        self.cumulative = self.edges, [0, *self.reached]

        def solve(r: float) -> tuple[float, str]:
            at = bisect_left(self.reached, r)
            low, slope, before = self.edges[at], self._slope(at) or 0, self._before(at)
            return (
                min(low + slope * (r - before), self.ends[at]),
                f"{shown(low)} + {shown(slope)} × ({shown(r)} − {shown(before)})",
            )

        self.invert(solve)

    def _before(self, at: int) -> float:
        return self.reached[at - 1] if at else 0

    def _slope(self, at: int) -> float | None:
        return (self.ends[at] - self.edges[at]) / self.shares[at] if self.shares[at] else None

    def working(self, index: int) -> str:
        if not self.target.is_discrete:
            return super().working(index)
        value, bounds = self._solve(self.numbers[index])
        return f"R = {shown(self.numbers[index])}, and {bounds}, so X = {shown(value)}."

    def remarks(self, step: int) -> Findings:
        used = [bisect_left(self.reached, self.numbers[step - 1])] if step else []
        rows: list[list[Cell]] = [
            list(row) for row in zip(self.ends, self.shares, self.reached, strict=True)
        ]
        columns = ["X", "Probability", "Cumulative"]
        if not self.target.is_discrete:
            columns = ["From", "To", *columns[1:], "Slope"]
            rows = [[self.edges[at], *row, self._slope(at)] for at, row in enumerate(rows)]
        return [Table("The table", columns, rows, highlighted=used)]


_MASSES = Setting(
    "masses",
    "numbers",
    "Value, probability",
    "One value to a line, in rising order, with its probability or its count.",
    "0  0.5\n1  0.3\n2  0.2",
)
_START = Setting(
    "start",
    "number",
    "Least possible value",
    "Where the first interval starts.",
    0,
    -(10**12),
    10**12,
)
_UPPER_ENDS = Setting(
    "intervals",
    "numbers",
    "Upper end, probability",
    "One interval to a line, in rising order, with its probability or its count.",
    "0.5  31\n1.0  10\n1.5  25\n2.0  34",
)
_DATA = Setting(
    "observations",
    "numbers",
    "Observations",
    "In any order. Each gives the same probability to the gap below it.",
    "2.76 1.83 0.80 1.45 1.24",
)

LAB = Lab(
    "empirical-tables",
    "Variates",
    "Empirical tables",
    "Draw from your own table or data, by looking R up in the cumulative probabilities.",
    EmpiricalTable,
    alternatives(
        "kind",
        "Table of",
        "Discrete values are drawn as they are. Intervals and observations are interpolated.",
        {_VALUES: [_MASSES], _INTERVALS: [_START, _UPPER_ENDS], _OBSERVATIONS: [_START, _DATA]},
    )
    + SOURCE,
    {
        "Shipments on a loading dock": typed("0.73"),
        "Five fire-crew response times": {"kind": _OBSERVATIONS} | typed("0.51"),
        "500 more response times": {"kind": _OBSERVATIONS},
        "Repair times, counted in intervals": {"kind": _INTERVALS},
    },
    order=1,
)
