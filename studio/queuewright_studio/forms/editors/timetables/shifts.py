"""Changes to one shift. Each takes a Shift and gives another that is sound."""

from dataclasses import replace

from queuewright.kernel.calendar import DAY, HOUR
from queuewright.kernel.week import Shift

SNAP = HOUR / 4
WORKING_DAY = Shift((0, 1, 2, 3, 4), 9 * HOUR, 17 * HOUR)
_BREAK = HOUR / 2


def snapped(seconds: float) -> float:
    return round(seconds / SNAP) * SNAP


def moved(shift: Shift, by: float) -> Shift:
    """With its breaks. Past midnight, it starts on other days."""
    days, start = divmod(shift.start + by, DAY)
    by = start - shift.start
    return replace(
        shift,
        days=tuple(sorted((day + int(days)) % 7 for day in shift.days)),
        start=start,
        end=shift.end + by,
        breaks=tuple((first + by, last + by) for first, last in shift.breaks),
    )


def with_start(shift: Shift, start: float) -> Shift:
    return _resized(shift, min(max(start, shift.end - DAY), shift.end - SNAP), shift.end)


def with_end(shift: Shift, end: float) -> Shift:
    return _resized(shift, shift.start, min(max(end, shift.start + SNAP), shift.start + DAY))


def _resized(shift: Shift, start: float, end: float) -> Shift:
    """A break that no longer fits is dropped."""
    kept = tuple(pause for pause in shift.breaks if start <= pause[0] and pause[1] <= end)
    return moved(replace(shift, start=start, end=end, breaks=kept), 0.0)


def with_day_moved(shift: Shift, old: int, new: int) -> Shift:
    if new in shift.days:
        return shift
    return replace(shift, days=tuple(sorted({*shift.days, new} - {old})))


def with_break(shift: Shift, at: float | None = None) -> Shift:
    """Half an hour from `at`, or else in the middle of the longest stretch of work."""
    stretches = [(start, end) for start, end, is_break in shift.pieces() if not is_break]
    if at is not None:
        stretches = [(start, end) for start, end in stretches if start <= at <= end]
    if not stretches:
        return shift
    start, end = max(stretches, key=lambda one: one[1] - one[0])
    length = min(_BREAK, end - start)
    first = snapped((start + end) / 2 if at is None else at - length / 2)
    first = min(max(first, start), end - length)
    return replace(shift, breaks=tuple(sorted([*shift.breaks, (first, first + length)])))


def without_break(shift: Shift, index: int) -> Shift:
    return replace(shift, breaks=shift.breaks[:index] + shift.breaks[index + 1 :])


def with_break_dragged(shift: Shift, index: int, by: float, part: str) -> Shift:
    """Move a break's "start", "end" or "body", as far as the shift and its other breaks allow."""
    first, last = shift.breaks[index]
    low = shift.breaks[index - 1][1] if index else shift.start
    high = shift.breaks[index + 1][0] if index + 1 < len(shift.breaks) else shift.end
    least = min(SNAP, last - first)
    if part == "start":
        first = min(max(first + by, low), last - least)
    elif part == "end":
        last = max(min(last + by, high), first + least)
    else:
        by = min(max(by, low - first), high - last)
        first, last = first + by, last + by
    return replace(shift, breaks=(*shift.breaks[:index], (first, last), *shift.breaks[index + 1 :]))
