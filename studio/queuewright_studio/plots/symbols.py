"""The shapes that tell the lines of a chart apart, where colour alone would not."""

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.float64]
# pyqtgraph's name for each, and its character in a legend.
SYMBOLS = (("o", "●"), ("s", "■"), ("t1", "▲"), ("d", "◆"), ("t", "▼"), ("star", "★"), ("+", "✚"))
_ALONG = 4


def symbol_places(
    times: Numbers, values: Numbers, turn: int, lines: int
) -> tuple[Numbers, Numbers]:
    """A few points on a line. Each line has its own times, so that none hides another's."""
    if not len(times):
        return times, values
    shares = (np.arange(_ALONG) + (turn + 0.5) / lines) / _ALONG
    when = times[0] + shares * (times[-1] - times[0])
    return when, np.interp(when, times, values)
