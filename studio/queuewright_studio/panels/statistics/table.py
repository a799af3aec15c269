"""Every statistic of the run as a table: a row for each quantity, a column for each summary."""

import html
from collections.abc import Iterable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont

from queuewright.formatting import format_number
from queuewright.model.statistics import StatisticInfo
from queuewright.runtime.declaration import Measure
from queuewright.theory.solution import Value
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.controls import tooltip
from queuewright_studio.widgets.drawing import LEFT, RIGHT
from queuewright_studio.widgets.tables import FlatTable, Index, Role

_SUMMARIES = {
    "": "The value of a count, a ratio or an output",
    "mean": "The mean; for a level, weighted by time",
    "sd": "The standard deviation",
    "min": "The least value",
    "max": "The greatest value",
    "last": "The value now",
    "p50": "The median",
    "p90": "90% of the values are at or below this",
    "p95": "95% of the values are at or below this",
    "p99": "99% of the values are at or below this",
    "count": "How many values there were",
    "total": "The sum of the values",
}
THEORY_COLUMN = 4  # just after the value and the mean
_COLUMN_SUMMARIES = (None, None, "", "mean", None, *list(_SUMMARIES)[2:])
_COPIED = ("Statistic", "Unit", *(summary or "value" for summary in _SUMMARIES))
_HEADINGS = (*_COPIED[:THEORY_COLUMN], "theory", *_COPIED[THEORY_COLUMN:])


class StatisticsTable(FlatTable):
    """A cell's UserRole is the full name of its statistic, a key of `values`."""

    def __init__(self) -> None:
        super().__init__()
        self.values: Mapping[str, float | None] = {}
        self.theory: Mapping[str, Value] = {}
        self.reasons: Mapping[str, str] = {}  # why a block has no exact values
        self._rows: list[StatisticInfo] = []
        self._unit = ""

    def show(
        self, rows: list[StatisticInfo], values: Mapping[str, float | None], time_unit: str
    ) -> None:
        self.values, self._unit = values, time_unit
        if rows != self._rows:
            self.beginResetModel()
            self._rows = rows
            self.endResetModel()
        elif rows:
            self.dataChanged.emit(self.index(0, 1), self.index(len(rows) - 1, len(_HEADINGS) - 1))

    def as_text(self, rows: Iterable[int]) -> str:
        """The rows at full precision with tabs between, as a spreadsheet pastes them."""
        lines = ["\t".join(_COPIED + (("theory", "method") if self.theory else ()))]
        for row in rows:
            info = self._rows[row]
            values = (self.values.get(_full_name(info, summary)) for summary in _SUMMARIES)
            figures = ["" if value is None else repr(value) for value in values]
            if self.theory:
                one = self.theory.get(_main_name(info))
                figures += [repr(one.value), _provenance(one)] if one else ["", ""]
            lines.append("\t".join((_inert(info.name), self._unit_of(info), *figures)))
        return "\n".join(lines) + "\n"

    def peak_quantity(self, index: Index) -> str | None:
        """The quantity whose maximum a cell shows, if it shows one."""
        name = self._rows[index.row()].name
        is_max = _COLUMN_SUMMARIES[index.column()] == "max"
        return name if is_max and self.values.get(f"{name}.max") is not None else None

    def size(self) -> tuple[int, int]:
        return len(self._rows), len(_HEADINGS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> object:
        if orientation is Qt.Orientation.Vertical:
            return None
        if role == Role.TextAlignmentRole:
            return _alignment(section)
        if role == Role.ToolTipRole and (summary := _COLUMN_SUMMARIES[section]) is not None:
            return _SUMMARIES[summary]
        return _HEADINGS[section] if role == Role.DisplayRole else None

    def data(self, index: Index, role: int = 0) -> object:
        info, column = self._rows[index.row()], index.column()
        if column == THEORY_COLUMN:
            return self._theory_data(info, role)
        summary = _COLUMN_SUMMARIES[column]
        name = _full_name(info, summary) if summary in info.summaries else ""
        if role == Role.DisplayRole:
            if summary is None:
                return self._unit_of(info) if column else _label(info)
            return format_number(self.values.get(name)) if name else ""
        if role == Role.TextAlignmentRole:
            return _alignment(column)
        if role == Role.ForegroundRole and (column == 1 or (column == 0 and is_split(info))):
            return QColor(theme.current().muted)
        if role == Role.ForegroundRole and self.peak_quantity(index):
            return QColor(theme.current().accent)
        if role == Role.FontRole and self.peak_quantity(index):
            font = QFont()
            font.setUnderline(True)
            return font
        if role == Role.ToolTipRole:
            help = info.statistic.help
            if is_split(info):
                help += f" Only for entities of type {info.name.rpartition('.by.')[2]}."
            if one := self.theory.get(name):
                help += f" Theory gives {format_number(one.value)}. {_provenance(one)}."
            if self.peak_quantity(index):
                help += " Click to go to the moment when it happened."
            return f"<b>{html.escape(name or info.name)}</b><br>{html.escape(help)}"
        return name if role == Role.UserRole else None

    def _theory_data(self, info: StatisticInfo, role: int) -> object:
        one, reason = self.theory.get(_main_name(info)), self.reasons.get(info.group)
        if role == Role.DisplayRole and one:
            if one.exact:
                return f"{format_number(one.value)}  exact"
            return f"≈ {format_number(float(f'{one.value:.3g}'))}  approx."
        if role == Role.DisplayRole:
            return "none" if reason and "mean" in info.summaries else ""
        if role == Role.ForegroundRole:
            return QColor(theme.current().good if one and one.exact else theme.current().muted)
        if role == Role.ToolTipRole and (one or reason):
            lines = [_provenance(one)] if one else []
            if reason and not (one and one.exact):
                lines.append(f"Why it is not exact: {reason}")
            return tooltip("\n".join(lines))
        return _alignment(THEORY_COLUMN) if role == Role.TextAlignmentRole else None

    def _unit_of(self, info: StatisticInfo) -> str:
        if info.statistic.is_time:
            return f"{self._unit}s"
        return "fraction" if info.statistic.measure is Measure.RATIO else ""


def is_split(info: StatisticInfo) -> bool:
    """Whether it is the part of a statistic for one entity type."""
    return ".by." in info.statistic.name


def with_splits_under_wholes(rows: list[StatisticInfo]) -> list[StatisticInfo]:
    families: dict[str, list[StatisticInfo]] = {}
    for info in rows:
        whole = info.name.rpartition(".by.")[0] if is_split(info) else info.name
        families.setdefault(whole, []).append(info)
    return [info for family in families.values() for info in family]


def _main_name(info: StatisticInfo) -> str:
    return _full_name(info, "mean" if "mean" in info.summaries else "")


def _provenance(one: Value) -> str:
    return f"{'Exact in the long run' if one.exact else 'Approximation'}: {one.method}"


def _label(info: StatisticInfo) -> str:
    return f"      {info.name}" if is_split(info) else info.name


def _full_name(info: StatisticInfo, summary: str | None) -> str:
    return f"{info.name}.{summary}" if summary else info.name


def _alignment(column: int) -> Qt.AlignmentFlag:
    return LEFT if column < 2 else RIGHT


def _inert(name: str) -> str:
    """A name that a spreadsheet won't take for a formula, or for several cells."""
    name = " ".join(name.split())
    return f"'{name}" if name.startswith(("=", "+", "-", "@", '"')) else name
