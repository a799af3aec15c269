"""A hand table: columns that are revealed a row at a time, or left blank for a worksheet."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from queuewright.control.timeline import Moment
from queuewright.experiments.findings import Cell, Table
from queuewright.formatting import format_number


@dataclass(frozen=True)
class Column:
    heading: str
    cells: Sequence[Cell]
    is_summed: bool = False
    is_given: bool = False  # on a worksheet without answers

    def total(self) -> float:
        return sum(cell for cell in self.cells if isinstance(cell, int | float))


@dataclass
class HandTable:
    title: str
    columns: list[Column]
    moments: list[Moment]  # one for each row
    end: Moment
    key: str = ""  # what the headings mean
    results: list[list[Cell]] = field(default_factory=list)  # measure, working, value

    def add_ratio(self, measure: str, above: float, below: float) -> None:
        if below:
            working = f"{format_number(above)} / {format_number(below)}"
            self.results.append([measure, working, above / below])

    def revealed(self, count: int) -> Table:
        """One more than there are rows adds the totals. The newest row is highlighted."""
        cells = zip(*(column.cells for column in self.columns), strict=True)
        rows = [[_blank(cell) for cell in row] for row in cells][:count]
        if count > len(self.moments) and any(column.is_summed for column in self.columns):
            rows.append(["Total", *(c.total() if c.is_summed else "" for c in self.columns[1:])])
        newest = [count - 1] if 0 < count <= len(rows) else []
        return Table(self.title, [one.heading for one in self.columns], rows, highlighted=newest)

    def whole(self, with_answers: bool) -> Table:
        table = self.revealed(len(self.moments) + 1)
        for index, row in enumerate([] if with_answers else table.rows):
            for place, column in enumerate(self.columns):
                if not column.is_given or (place and index == len(self.moments)):
                    row[place] = ""
        return Table(table.title, table.columns, table.rows)

    def summary(self, with_answers: bool = True) -> list[Table]:
        rows = [row if with_answers else [row[0], "", ""] for row in self.results]
        return [Table("Results", ["Measure", "Working", "Value"], rows)] if rows else []


def _blank(cell: Cell) -> Cell:
    # Times are sums of decimals, and what should be 0 must not read 4.4e-16.
    return "" if cell is None else round(cell, 10) if isinstance(cell, float) else cell


def filled(columns: Iterable[Column]) -> list[Column]:
    """Without those that have nothing in them."""
    return [one for one in columns if any(cell not in (None, "") for cell in one.cells)]
