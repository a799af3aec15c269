"""Statistics, parameter values and intervals, as they are put in a sentence."""

import math

from queuewright.experiments.phrases import in_units

_QUANTITIES = {"wait": "wait at", "queue": "queue at", "time": "time at", "service": "service at"}
_SUMMARIES = {"mean": "mean", "max": "longest", "min": "shortest", "total": "total"}


def spoken(statistic: str) -> str:
    """Such as "the mean wait at Till". A name with no plainer form stays as it is."""
    match statistic.split("."):
        case [block, quantity, summary] if quantity in _QUANTITIES and summary in _SUMMARIES:
            return f"the {_SUMMARIES[summary]} {_QUANTITIES[quantity]} {block}"
        case [block, "utilization"]:
            return f"the utilization of {block}"
        case [block, "fill_rate"]:
            return f"the fill rate of {block}"
        case [block, "within_target"]:
            return f"the share within target at {block}"
        case [block, "on_time"]:
            return f"the share on time at {block}"
        case ["model", "cost"]:
            return "the total cost"
        case [block, "cost", "total"]:
            return f"the total cost of {block}"
    return statistic


def is_share(statistic: str) -> bool:
    """Whether `spoken` calls it a share."""
    return statistic.partition(".")[2] in ("within_target", "on_time")


def number(value: float, error: float | None = None) -> str:
    """To the second digit of its error, or else to four digits."""
    if value == 0:
        return "0"
    size = math.floor(math.log10(abs(value)))
    places = min(1 - math.floor(math.log10(error)), 7 - size) if error else 3 - size
    if not -6 < size < 15:
        return f"{value:.3g}"
    # A bound that only just clears 0 must not be shown as 0.
    text = f"{value:,.{max(places, -size, 0)}f}"
    return text.rstrip("0").rstrip(".") if not error and "." in text else text


def span(mean: float, half_width: float | None, unit: str = "", form: str = "{} to {}") -> str:
    """Such as "2.1 to 2.9 minutes"."""
    if not half_width or half_width < 1e-9 * abs(mean):
        return in_units(number(mean), unit)
    low, high = (number(mean + side * half_width, 2 * half_width) for side in (-1, 1))
    return f"{form.format(low, high)} {unit}".strip()
