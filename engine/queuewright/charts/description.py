"""What a chart shows, as plain data. All text in it is plain text."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from queuewright.kernel.calendar import Calendar
from queuewright.kernel.time_units import SECONDS


@dataclass(frozen=True)
class Series:
    """`low` and `high` are a band round a line, whiskers on points, or the ends of bars.

    The styles are:

    - "line", which has a dot at each point if there are few, and "path", which never has;
    - "steps", which holds each value until the next x;
    - "curve", for a formula, which has the dashes that go with its colour;
    - "points" and "bars";
    - "faint" and "track", for a line and for bars in the background.

    `colour` is a place in the theme's list, which goes on in darker and lighter shades, or "text"
    or "muted". Without it, each label gets the next colour. Series with the same label look alike.
    """

    label: str
    x: list[float]
    y: list[float | None]
    style: str = "line"
    low: list[float | None] = field(default_factory=list)
    high: list[float | None] = field(default_factory=list)
    trials: list[Any] = field(default_factory=list)  # for each point, the run to watch or None
    colour: int | str | None = None
    weight: float = 1  # scales the width of a line, the size of points or the opacity of bars
    width: float = 0  # of bars; by default, the least gap between two
    texts: list[str] = field(default_factory=list)  # written beside each bar
    is_theory: bool = False  # its y counts towards the range as a mark from theory does


@dataclass(frozen=True)
class Mark:
    """A line across a chart, at this value of "x" or "y".

    The label of a "plain" mark is on the line, and that of a "limit" in the right margin. Values
    from theory are "exact" or "approximate", and their labels are in the legend. One that lies
    far from the data is left out of the range, and its value is written at the edge.
    """

    axis: str
    value: float
    label: str = ""
    style: str = "plain"
    series: int | None = None  # whose colour and symbol it has, or whose bar alone it crosses

    @property
    def is_theory(self) -> bool:
        return self.style in ("exact", "approximate")


@dataclass(frozen=True)
class Axis:
    """An end that is not given lies a little beyond the data, the marks and `includes`."""

    low: float | None = None
    high: float | None = None
    includes: list[float] = field(default_factory=list)
    is_whole: bool = False  # its ticks are whole numbers; x's are anyway, if all of its values are
    is_hidden: bool = False
    ticks: list[float] = field(default_factory=list)  # in place of round numbers, where they fit
    strides: list[int] = field(default_factory=list)  # round counts of categories between labels
    time_unit: str = ""  # with this, its values are the clock's times, and read as days and hours
    start: str = ""  # the date and time of 0, in ISO 8601, if it has one

    @classmethod
    def of_time(cls, calendar: Calendar, low: float, high: float) -> "Axis":
        if not calendar.is_shown:
            return cls(low, high)
        start = calendar.start.isoformat() if calendar.start else ""
        return cls(low, high, time_unit=calendar.unit_name, start=start)

    @property
    def calendar(self) -> Calendar | None:
        if self.time_unit not in SECONDS:
            return None
        try:
            start = datetime.fromisoformat(self.start)
        except ValueError:
            start = None
        return Calendar(SECONDS[self.time_unit], start, is_shown=True)


@dataclass(frozen=True)
class Chart:
    """With `categories`, x counts them from 0. `is_horizontal` runs x down the side."""

    title: str
    x_label: str
    y_label: str
    series: list[Series]
    marks: list[Mark] = field(default_factory=list)
    categories: list[str] = field(default_factory=list)
    is_horizontal: bool = False
    x_axis: Axis = field(default_factory=Axis)
    y_axis: Axis = field(default_factory=Axis)
    caption: str = ""  # a few words in the legend
    is_square: bool = False


@dataclass(frozen=True)
class HeatMap:
    """`z[j][i]`, like `trials[j][i]`, belongs to `x[i]` and `y[j]`."""

    title: str
    x_label: str
    y_label: str
    z_label: str
    x: list[float]
    y: list[float]
    z: list[list[float | None]]
    trials: list[list[Any]] = field(default_factory=list)
