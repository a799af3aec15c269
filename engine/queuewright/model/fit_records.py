"""What a block remembers of the data files that its values were fitted to."""

import re
from collections.abc import Mapping

from queuewright.model.model import Table
from queuewright.model.values import as_list, text_of

FITS = "fits"


def fit_records(table: Table) -> dict[str, Table]:
    fits = table.get(FITS)
    return {
        key: record
        for key, record in (fits.items() if isinstance(fits, Mapping) else ())
        if isinstance(record, Mapping)
        and isinstance(record.get("file"), str)
        and "\0" not in record["file"]
    }


def holds(table: Table, key: str, record: Table) -> bool:
    value = value_at(table, key)
    return value is not None and text_of(value) == text_of(record.get("expression"))


def value_at(table: Table, key: str) -> object:
    """Follow a key such as "failures.up" or "to[2].time"."""
    value: object = table
    for name, number in re.findall(r"([^.\[\]]+)|\[(\d{1,9})\]", key):
        if name:
            value = value.get(name) if isinstance(value, Mapping) else None
        else:
            value = next(iter(as_list(value)[int(number) - 1 :]), None)
    return value
