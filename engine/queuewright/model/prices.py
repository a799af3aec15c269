"""Prices for a span of time, as "30 per hour" is, taken apart and put together."""

import re

from queuewright.kernel.time_units import SECONDS
from queuewright.model.model import Model
from queuewright.model.values import text_of

_SIMPLE = r"[\w.]+|[\d.]+e[+-]\d+"
_RATE = re.compile(rf"(?:(?P<bare>{_SIMPLE})|\((?P<inner>.*)\)) per (?P<per>{'|'.join(SECONDS)})")


def usual_period(model: Model) -> str:
    """People are paid by the hour, unless the model counts in something longer."""
    return max("hour", model.time_unit, key=SECONDS.__getitem__)


def rate_of(model: Model, amount: object, period: str) -> object:
    """The value for a key. An amount that has a period of its own keeps that."""
    text = text_of(amount)
    if not text or period == model.time_unit or " per " in text:
        return amount
    return f"{text} per {period}" if re.fullmatch(_SIMPLE, text) else f"({text}) per {period}"


def split_rate(model: Model, value: object) -> tuple[str, str]:
    """The amount and its period. What `rate_of` did not write is for the model's time unit."""
    text = text_of(value)
    if (found := _RATE.fullmatch(text)) and _is_whole(found["inner"] or ""):
        return found["bare"] or found["inner"], found["per"]
    return text, model.time_unit


def _is_whole(inner: str) -> bool:
    """False for the inside of "(a) + (b)", whose outer brackets are no pair."""
    return all(
        inner.count("(", 0, end) >= inner.count(")", 0, end) for end in range(len(inner) + 1)
    )
