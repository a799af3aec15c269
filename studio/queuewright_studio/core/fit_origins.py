"""The data file and options behind each fitted value. The document uses this on every edit."""

from dataclasses import dataclass
from pathlib import Path

from queuewright import ordinary_files
from queuewright.model.fit_records import FITS, fit_records, holds, value_at
from queuewright.model.model import Model, Table
from queuewright.model.paths import written_path
from queuewright.model.timetable_uses import timetable_uses
from queuewright.model.timetables import rows_of
from queuewright.model.values import text_of


@dataclass(frozen=True)
class Origin:
    """The file that a value was fitted to, and the fields of the Recipe that read it."""

    file: Path
    options: Table
    refusal: str = ""  # why the file must not be touched, if the model may not name it


def origin_of(model: Model, block: str, key: str) -> Origin | None:
    """Where the value at `key` came from, unless it has been changed since."""
    table = model.blocks.get(block, {})
    record = fit_records(table).get(key)
    if record is None or not holds(table, key, record):
        return None
    options = {name: value for name, value in record.items() if name not in ("file", "expression")}
    name, folder = record["file"], model.files.folder
    refusal = ordinary_files.refusal(name, folder)
    return Origin(folder / name.replace("\\", "/"), options, str(refusal or ""))


def with_origin(model: Model, block: str, key: str, origin: Origin | None) -> Model:
    """Remember that the present value at `key` came from `origin`, or from no file."""
    record = origin and {
        "file": written_path(origin.file, model.path),
        "expression": text_of(value_at(model.blocks[block], key)),
        **origin.options,
    }
    return model.with_value(("blocks", block, FITS, key), record)


def without_stale_fits(before: Model, after: Model) -> Model:
    """Forget the fits whose values an edit has replaced."""
    for name, table in after.blocks.items():
        if table is not before.blocks.get(name):
            for key, record in fit_records(table).items():
                if not holds(table, key, record):
                    after = after.with_value(("blocks", name, FITS, key), None)
    if after.timetables is not before.timetables:
        for use in timetable_uses(after):
            old, new = (rows_of(one.timetables.get(use.timetable)) for one in (before, after))
            was, now = (fit_records(one.blocks.get(use.block, {})) for one in (before, after))
            if old != new and use.key in now and was.get(use.key) is now[use.key]:
                after = after.with_value(("blocks", use.block, FITS, use.key), None)
    return after
