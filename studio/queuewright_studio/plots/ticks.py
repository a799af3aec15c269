"""Where an axis has its ticks, and what they say."""

import math
from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetrics

Ticks = list[tuple[float, str]]
_GAP = 10
_SHORTEST_NAME = 60


def number_ticks(low: float, high: float, about: float, is_whole: bool = False) -> Ticks:
    """About so many round numbers, all with the same count of decimals."""
    rough = (high - low) / max(about, 2) / 1.4
    if not 0 < rough < math.inf:
        return []
    rough = max(rough, 1) if is_whole else rough
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(each * power for each in (1, 2, 5, 10, 20) if each * power >= rough)
    decimals = max(0, -math.floor(math.log10(step) + 1e-9))
    form = f",.{decimals}f" if 1e-4 < max(abs(low), abs(high)) < 1e9 else ".12g"
    values = (count * step for count in range(math.ceil(low / step), math.floor(high / step) + 1))
    return [(value, format(value, form)) for value in values]


def named_ticks(
    names: Sequence[str], room: float, metrics: QFontMetrics, longest: float | None = None
) -> Ticks:
    """Names at 0, 1, 2 and so on, shortened or skipped so that none overlap in `room` pixels.

    With `longest` they are stacked up the side, and no wider than that.
    """
    if not names:
        return []
    slot = max(room, 1) / len(names)
    if longest is None:
        needed = min(max(map(metrics.horizontalAdvance, names)), _SHORTEST_NAME)
        every = math.ceil((needed + _GAP) / slot)
        longest = slot * every - _GAP
    else:
        every = math.ceil(metrics.height() / slot)
    return [
        (at, metrics.elidedText(names[at], Qt.TextElideMode.ElideMiddle, int(longest) + 2))
        for at in range(0, len(names), every)
    ]
