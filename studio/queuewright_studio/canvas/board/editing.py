"""The board's edits. Each is one undoable step on the document."""

from collections.abc import Mapping
from pathlib import Path

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from queuewright.errors import ModelError
from queuewright.geometry import GRID, Box, Point, free_offset, snapped, union
from queuewright.model.board import MOST_SIZE, Item, items
from queuewright.model.board_starters import starter
from queuewright.model.model import FORMAT, Model, Table, spelled
from queuewright.model.names import fresh_name
from queuewright.model.paths import rewritten_path, written_path
from queuewright.model.reading import loads
from queuewright.model.writing import dumps
from queuewright_studio.canvas.board.items import PictureItem
from queuewright_studio.canvas.board.layer import Board, make_item
from queuewright_studio.canvas.board.pictures import SUFFIXES
from queuewright_studio.core.wording import name_or_count
from queuewright_studio.widgets.file_dialogs import ask_open_path

INSERTS = {
    "text": "&Text",
    "picture": "&Picture…",
    "number": "Live &number",
    "chart": "&Chart",
    "slider": "Parameter &slider",
}


class BoardEditor:
    def __init__(self, board: Board) -> None:
        self.board = board
        self.document = board.document

    def add(self, type: str, view: Box, centre: Point | None = None) -> None:
        """Add an item that shows something at once: at `centre`, or else where there is room."""
        table = starter(self.document.model, type, self.document.selection)
        self._insert(f"Add {type}", {type.title(): table}, view, centre)

    def add_picture(self, file: Path, view: Box, centre: Point | None = None) -> None:
        table = {"type": "picture", "file": written_path(file, self.document.model.path)}
        self._insert("Add picture", {"Picture": table}, view, centre or view.centre)

    def place(self, verb: str, boxes: Mapping[str, Box], merge: str = "") -> None:
        model = self.document.model
        for name, box in boxes.items():
            was, size = self.board.items[name].size(), (box.right - box.left, box.bottom - box.top)
            model = model.with_value(("board", name, "at"), _plain(box.centre))
            if _plain(size) != _plain(was):
                model = model.with_value(("board", name, "size"), _plain(size))
        self.document.edit(f"{verb} {name_or_count(boxes, 'items')}", model, merge)

    def nudge(self, shift: Point) -> None:
        boxes = {one.item.name: one.box.moved(shift) for one in self.board.selected()}
        self.place("Move", boxes, f"nudge items {list(boxes)}")

    def stretch(self, shift: Point) -> None:
        """Move the bottom right corners."""
        boxes = {}
        for one in self.board.selected():
            width, height = (
                min(max(side + more, least), MOST_SIZE)
                for side, more, least in zip(one.size(), shift, one.least, strict=True)
            )
            left, top = one.box[:2]
            boxes[one.item.name] = Box(left, top, left + width, top + height)
        self.place("Resize", boxes, f"stretch items {list(boxes)}")

    def delete(self, verb: str = "Delete") -> None:
        model, names = self.document.model, self.document.selected_items
        for name in names:
            model = model.with_value(("board", name), None)
        self.document.edit(f"{verb} {name_or_count(names, 'items')}", model)

    def _selected_tables(self) -> dict[str, Table]:
        selected = self.board.selected()
        return {one.item.name: {**one.item.table, "at": _plain(one.box.centre)} for one in selected}

    def copy(self) -> None:
        """As for blocks, the clipboard gets the text of a model file."""
        part = Model({"format": FORMAT, "board": self._selected_tables()})
        folder = self.document.model.files.folder
        part = _with_files_from(part, folder, None) if self.document.model.path else part
        QGuiApplication.clipboard().setText(dumps(part))

    def cut(self) -> None:
        self.copy()
        self.delete("Cut")

    def paste(self, view: Box, centre: Point | None) -> bool:
        """False if the clipboard holds no items."""
        part = _with_files_from(_clipboard(), None, self.document.model.path)
        if tables := {name: item.table for name, item in items(part).items()}:
            self._insert(f"Paste {name_or_count(tables, 'items')}", tables, view, centre)
        return bool(tables)

    def duplicate(self, view: Box) -> None:
        tables = self._selected_tables()
        self._insert(f"Duplicate {name_or_count(tables, 'items')}", tables, view, None)

    def _insert(
        self, label: str, tables: Mapping[str, Table], view: Box, centre: Point | None
    ) -> None:
        model = self.document.model
        made = [make_item(Item(name, table), model) for name, table in tables.items()]
        boxes = [Box.centred(one.item.at or view.centre, *one.size()) for one in made]
        whole = union(boxes)
        x, y = snapped(centre or (whole if whole.meets(view) else view).centre)
        shift = x - whole.centre[0], y - whole.centre[1]
        if centre is None:
            are_pictures = all(isinstance(one, PictureItem) for one in made)
            dx, dy = (GRID, GRID) if are_pictures else self._room(whole.moved(shift), view)
            shift = shift[0] + dx, shift[1] + dy
        names = []
        for (name, table), box in zip(tables.items(), boxes, strict=True):
            names.append(fresh_name(name, set(map(spelled, model.section("board")))))
            at = _plain(box.moved(shift).centre)
            model = model.with_value(("board", names[-1]), {**table, "at": at})
        self.document.edit(label, model)
        self.document.select_items(names)

    def _room(self, box: Box, view: Box) -> Point:
        diagram = self.board.diagram
        taken = [one.box for one in (*diagram.blocks.values(), *diagram.frames.values())]
        taken += [one.box for one in self.board.items.values() if not isinstance(one, PictureItem)]
        return free_offset([box], taken, (3 * GRID, 2 * GRID), view)


def choose_picture(parent: QWidget, model: Model) -> Path | None:
    patterns = " ".join(f"*.{suffix}" for suffix in SUFFIXES)
    folder = model.path.parent if model.path else Path.home()
    return ask_open_path(parent, "Choose a picture", folder, [f"Pictures ({patterns})"])


def clipboard_has_items() -> bool:
    return bool(items(_clipboard()))


def _clipboard() -> Model:
    try:
        part = loads(QGuiApplication.clipboard().text())
    except ModelError:
        return Model()
    return Model() if part.blocks else part


def _with_files_from(part: Model, folder: Path | None, model_path: Path | None) -> Model:
    """On the clipboard a picture has its whole path, so that another model can find it."""
    for name, item in items(part).items():
        file = item.text("file")
        if file and (folder or Path(file).is_absolute()):
            found = rewritten_path(file, folder or Path(), model_path)
            part = part.with_value(("board", name, "file"), found)
    return part


def _plain(pair: Point) -> list[int]:
    return [round(pair[0]), round(pair[1])]
