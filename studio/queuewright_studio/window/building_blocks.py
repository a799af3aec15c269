"""Saving a submodel to a file of its own, and inserting one."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from queuewright.errors import ModelError, Problem
from queuewright.model import reuse
from queuewright.model.conversion.model import converted
from queuewright.model.reading import load
from queuewright.model.writing import save
from queuewright_studio.core.examples import is_example
from queuewright_studio.widgets.message_boxes import show_error
from queuewright_studio.window.editor_page import EditorPage
from queuewright_studio.window.files import Files


class BuildingBlocks:
    def __init__(self, window: QWidget, editor: EditorPage, files: Files) -> None:
        self._window = window
        self._editor = editor
        self._canvas = editor.canvas
        self._files = files

    def choose_and_save(self) -> None:
        self._editor.inspector.commit()
        for name in self._canvas.groups.selected()[:1]:
            if path := self._files.ask_save_path("Save as building block", name):
                self.save(name, path)

    def save(self, name: str, path: Path) -> None:
        own = self._canvas.document.path
        try:
            if is_example(path):
                raise _refusal("That folder holds Queuewright's own examples. Choose another.")
            if own and own.resolve() == path.resolve():
                raise _refusal("That is the file of the open model. Choose another name.")
            save(reuse.building_block(self._canvas.editor.with_positions(), name), path)
        except ModelError as error:
            show_error(self._window, "The building block was not saved", str(error))
        else:
            self._editor.banner.notify(f"{name} is saved as {path.name}.")

    def choose_and_insert(self) -> None:
        self._editor.inspector.commit()
        if path := self._files.ask_open_path("Insert from file"):
            self.insert(path)

    def insert(self, path: Path) -> None:
        unit = self._canvas.document.model.time_unit
        try:
            written = load(path)
            part, notes = converted(written, unit)
            if not part.blocks:
                raise _refusal(f"{path.name} has no blocks.")
            self._canvas.groups.insert(part, part.title or path.stem, self._canvas.visible_box())
        except ModelError as error:
            show_error(self._window, "The file cannot be inserted", str(error))
            return
        self._canvas.show_selection()
        if written.time_unit != unit:
            words = (
                f"{path.name} counts time in {written.time_unit}s, so it was converted to {unit}s."
            )
            more = f"And {len(notes) - 3} more." if len(notes) > 3 else ""
            self._editor.banner.notify(" ".join([words, *map(str, notes[:3]), more]).strip())


def _refusal(message: str) -> ModelError:
    return ModelError([Problem(message, section="")])
