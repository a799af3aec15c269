"""New timetables, which begin from what the block has."""

import math
from contextlib import suppress

from queuewright.blocks.timetabled import timetable_of
from queuewright.errors import ExpressionError
from queuewright.kernel.calendar import DAY, HOUR, WEEK
from queuewright.kernel.week_text import row_of
from queuewright.model.building import Builder, number_of
from queuewright.model.model import Model
from queuewright.model.names import fresh_name, taken_names
from queuewright.model.timetable_uses import is_rate_key
from queuewright.runtime.declaration import Key
from queuewright.theory.workload import profile_of
from queuewright_studio.forms.editors.timetables import rates
from queuewright_studio.forms.editors.timetables.roster import Row
from queuewright_studio.forms.editors.timetables.shifts import WORKING_DAY


def first_rows(model: Model, block: str, key: Key) -> list[Row]:
    """The block's steps if they repeat by the day or the week, and else one plain row."""
    is_rate, unit = is_rate_key(key), model.calendar.unit
    made = Builder(model).run.by_name.get(block)
    table = timetable_of(made) if made else None

    def written(value: float) -> object:
        return f"{value * HOUR / unit:.6g} per hour" if is_rate else int(value)

    if table and table.plan is None and round(table.period * unit, 3) in (DAY, WEEK):
        steps = profile_of(table)
        ends = [*(moment for moment, _ in steps[1:]), WEEK]
        spans = [(round(at), round(end), one) for (at, one), end in zip(steps, ends, strict=True)]
        return rates.rows_for([(at, end, written(one)) for at, end, one in spans if one])
    if is_rate:
        return [
            {"value": written(sum(table.values) / len(table.values) if table else 10 * unit / HOUR)}
        ]
    counts = [model.blocks[block].get(name) for name in key.starts_from]
    count = next((len(one) if isinstance(one, list) else one for one in counts if one), 1)
    is_count = False
    with suppress(ExpressionError):
        is_count = number_of(model, count) < math.inf
    return [row_of(WORKING_DAY, count if is_count else 1)]


def duplicated(model: Model, name: str) -> tuple[Model, str]:
    copy = fresh_name(name, taken_names(model))
    return model.with_value(("timetables", copy), model.timetables[name]), copy
