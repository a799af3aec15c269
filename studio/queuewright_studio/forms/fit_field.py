"""Filling a field from data, and the line under it that says where its value came from."""

import math
from pathlib import Path

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QWidget

from queuewright import ordinary_files
from queuewright.blocks.registry import declaration_of
from queuewright.blocks.timetabled import timetable_of
from queuewright.formatting import format_number
from queuewright.model.building import Builder
from queuewright.model.model import Model, Table
from queuewright.model.timetable_uses import timetable_uses
from queuewright.runtime.declaration import Key, Kind
from queuewright_studio.core.fit_origins import Origin, origin_of, with_origin
from queuewright_studio.core.values import value_of
from queuewright_studio.fitting.outcome import FitOutcome, FitPurpose
from queuewright_studio.forms.dependent_keys import beside, keys_beside, switched
from queuewright_studio.forms.drafts import finish_drafts
from queuewright_studio.forms.new_timetables import with_timetable
from queuewright_studio.forms.place import Place
from queuewright_studio.widgets.controls import Button, Label, set_role, tooltip
from queuewright_studio.widgets.layouts import row
from queuewright_studio.widgets.message_boxes import ask_to_lengthen

_FEW_ARRIVALS = 0.02  # a share that may be strays


def main_time(table: Table) -> Key | None:
    """The key of a block that a dropped file is fitted to. A target is chosen, and not measured."""
    declaration = declaration_of(table)
    keys = declaration.keys if declaration else ()
    times = [key for key in keys if key.kind in (Kind.DURATION, Kind.DURATIONS)]
    times = [key for key in times if key.name != "target"]
    return max(times, key=lambda key: (key.name == "lead_time", key.common), default=None)


def fit_field(window: QWidget, place: Place, is_time: bool, file: Path | None = None) -> None:
    """Open the fit dialog on `file`, or else as the field was last fitted, and apply its answer."""
    # Imported here, since the fitting code takes longer to load than the whole window.
    from queuewright_studio.fitting.dialog import FitDialog

    finish_drafts(window)
    model = place.model
    origin = Origin(file, {}) if file else origin_of(model, place.block, place.key)
    is_arrivals = place.key in ("interarrival", "rate") and bool(_ways(place))
    if is_arrivals:
        place = beside(place, "interarrival")
    title = f"{place.block}, {place.label}" if place.block else place.label
    dialog = FitDialog(window, model.time_unit, FitPurpose(title, is_time, is_arrivals, model.path))
    if origin and not origin.refusal:
        dialog.load(origin.file, origin.options)
    if dialog.exec() and dialog.outcome:
        label = f"Fit {place.label} of {place.block}" if place.block else f"Fit {place.label}"
        fitted = _applied(place, dialog.outcome)
        if not isinstance(dialog.outcome.value, str):
            fitted = _long_enough(window, fitted, place.block)
        place.document.edit(label, fitted)
    dialog.deleteLater()


def _ways(place: Place) -> list[str]:
    """The keys of which the block may have only one, if that at `place` is among them."""
    keys = keys_beside(place)
    label = next((key.one_of for key in keys if key.name == place.key), "")
    return [key.name for key in keys if label and key.one_of == label]


def _applied(place: Place, outcome: FitOutcome) -> Model:
    value = outcome.value
    if isinstance(value, str) and not _ways(place):
        model, key = place.model_with(value_of(value)), place.key
    elif not isinstance(value, str) and "rows" in value:
        model, key = _with_week(place, value["rows"]), "rate"
    else:
        keys = {place.key: value_of(value)} if isinstance(value, str) else dict(value)
        key = next((name for name in _ways(place) if name in keys), next(iter(keys)))
        table = switched(place.model.blocks[place.block], dict.fromkeys(_ways(place)) | keys)
        if "rate" in keys and "period" not in keys:
            table.pop("period", None)  # which was that of an earlier table
        model = place.model.with_value(("blocks", place.block), table)
    return with_origin(model, place.block, key, outcome.origin) if place.block else model


def _with_week(place: Place, rows: object) -> Model:
    """The source's own timetable gets the rows. One that it shares is left alone."""
    model, source = place.model, place.block
    uses = timetable_uses(model)
    name = next((use.timetable for use in uses if use.block == source), "")
    if name in model.timetables and sum(use.timetable == name for use in uses) == 1:
        return model.with_value(("timetables", name, "rows"), rows)
    others = switched(model.blocks[source], dict.fromkeys(_ways(place)))
    key = next(key for key in keys_beside(place) if key.kind is Kind.STEPS)
    return with_timetable(model.with_value(("blocks", source), others), source, key, rows)[0]


def _long_enough(window: QWidget, model: Model, source: str) -> Model:
    """Offer a longer run if the source's new rate table is busy after the end."""
    from queuewright.fitting.rates import share_after

    table, run = model.blocks[source], Builder(model).run
    rows, period = table["rate"], table.get("period")
    until = getattr(run.by_name.get(source), "until", math.inf)
    end, how_long = min(run.length, until), ", a whole day" if period else ""
    if not isinstance(rows, str):
        needed = period or rows[-1][0]
        missed = share_after(rows, period, end)
    elif (week := timetable_of(run.by_name[source])) and end < (needed := week.repeats_after()):
        missed = 1 - week.mean(end) * end / (week.mean(needed) * needed or math.inf)
        how_long = ", a whole week" if needed == week.period else ", a whole day"
    else:
        return model
    if missed < _FEW_ARRIVALS:
        return model
    unit = f"{model.time_unit}s"
    text = (
        f"{'The run ends' if end == run.length else f'{source} stops'} at {format_number(end)} "
        f"{unit}, and {missed:.0%} of the table's arrivals come after that."
        f"{' Its times count from midnight.' if period and not rows[0][1] else ''}\n\n"
        f"Lengthen it to {format_number(needed)} {unit}{how_long}?"
    )
    if ask_to_lengthen(window, text):
        for path, limit in ((("run", "length"), run.length), (("blocks", source, "until"), until)):
            if limit < needed:
                model = model.with_value(path, value_of(f"{needed:.10g}"))
    return model


def _described(origin: Origin) -> str:
    def name(field: str) -> str:
        column = origin.options.get(field, "")
        return f"column {column}" if isinstance(column, int) else str(column)

    what = "pooled columns" if origin.options.get("pool") else name("column")
    if origin.options.get("minus"):
        what = f"{what} less {name('minus')}"
    elif origin.options.get("gaps"):
        what = f"gaps of {what}" if what else "gaps"
    return f"{origin.file.name}, {what}" if what else origin.file.name


def _is_missing(file: Path) -> bool:
    try:
        ordinary_files.examine(file)
    except ordinary_files.RefusedFileError as error:
        return isinstance(error, ordinary_files.MissingFileError)
    return False


class OriginLine(QWidget):
    """Takes no room unless the value at `place` came from a file."""

    def __init__(self, place: Place, is_time: bool) -> None:
        super().__init__()
        self._place, self._is_time = place, is_time
        self._text = Label(role="muted")
        self._text.setObjectName(f"origin:{place.key}")
        self._refit = Button("refresh", "Refit…", self._reopen, "link")
        self._refit.setObjectName(f"refit:{place.key}")
        row(self._text, self._refit, owner=self)
        self.hide()

    def refresh(self) -> None:
        origin = origin_of(self._place.model, self._place.block, self._place.key)
        self.setVisible(origin is not None)
        if origin is None:
            return
        is_there = not origin.refusal and not _is_missing(origin.file)
        text = f"From {_described(origin)}"
        if origin.refusal:
            text += f". {origin.refusal}"
        elif not is_there:
            is_read = "column(" in str(self._place.value)
            text += ". The file is missing" + ("." if is_read else "; the model still runs.")
        self._text.setText(text)
        self._text.setToolTip(tooltip(str(origin.file)))
        set_role(self._text, "muted" if is_there else "warning")

    def event(self, event: QEvent) -> bool:
        # The file may have come or gone while the user was in another program.
        if event.type() == QEvent.Type.WindowActivate:
            self.refresh()
        return super().event(event)

    def _reopen(self) -> None:
        fit_field(self.window(), self._place, self._is_time)
