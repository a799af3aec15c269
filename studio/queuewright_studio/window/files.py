"""New, open and save, with the questions that keep work from being lost."""

import re
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QApplication, QWidget

from queuewright.errors import ModelError, QueuewrightError
from queuewright.experiments.results_file import UnreadResultsError, load_records
from queuewright.experiments.storage import Record
from queuewright.model.model import Model
from queuewright.model.reading import RepairableError, load
from queuewright.model.writing import UnreadableError
from queuewright.output_files import clear_leftovers
from queuewright_studio.core.document import Document, digest_of, new_model
from queuewright_studio.core.examples import is_example
from queuewright_studio.widgets import message_boxes, preferences
from queuewright_studio.widgets.file_dialogs import ask_open_path, ask_save_path
from queuewright_studio.widgets.message_boxes import Answer, show_error
from queuewright_studio.window.repair_dialog import repair

_KINDS = ("Queuewright models (*.qwm)", "All files (*)")


class Files(QObject):
    """Each command returns whether it was carried out; if not, the user cancelled or was told."""

    needs_model = Signal()  # whatever is half typed must go into the document now
    needs_results = Signal()  # and so must what a running experiment has finished
    saving = Signal()  # the file is about to be written
    saved = Signal()
    recent_changed = Signal()

    def __init__(self, document: Document, window: QWidget) -> None:
        super().__init__(window)
        self._document = document
        self._window = window
        self._declined = ""  # the digest of a changed file that the user chose not to reload

    @property
    def name(self) -> str:
        """What to call the open model."""
        path = self._document.path
        return path.name if path else self._document.model.title or "Untitled"

    def new(self) -> bool:
        return self.open_copy(new_model())

    def open_copy(self, model: Model) -> bool:
        """Open a model, such as an example, so that saving asks where."""
        if not self.may_close():
            return False
        self._document.open(model, None)
        return True

    def choose_and_open(self) -> bool:
        path = self.ask_open_path("Open a model")
        return path is not None and self.open(path)

    def open(self, path: Path) -> bool:
        # Ask first: the answer may be to save over the very file that is about to be read.
        return self.may_close() and self._read(path.absolute())

    def notice_change(self) -> None:
        """Offer to reload the file if another program has changed it, once for each change."""
        document, path = self._document, self._document.path
        if path is None or QApplication.activeModalWidget():
            return
        digest = digest_of(path)
        if digest in (document.digest, self._declined or document.digest):
            return
        if digest:
            self._declined = digest
            self.needs_model.emit()
            has_work = document.is_modified or document.is_experimenting
            if message_boxes.ask_to_reload(self._window, self.name, has_work) and self._read(path):
                return
        document.history.resetClean()  # what the window shows is now in no file

    def _read(self, path: Path) -> bool:
        digest, repaired = digest_of(path), None
        try:
            model = load(path)
        except RepairableError as error:
            if (repaired := repair(self._window, path, error)) is None:
                return False
            model = repaired
        except ModelError as error:
            show_error(self._window, "The file cannot be opened", str(error))
            self._set_recent([other for other in preferences.recent_files() if other != path])
            return False
        if is_example(path):
            self._document.open(model, None)
        else:
            clear_leftovers(path.parent)
            self._document.open(model, path, self.records(path))
            self._document.digest, self._declined = digest, ""
            self._set_recent([path, *preferences.recent_files()])
        if repaired:
            self._document.history.resetClean()
        return True

    def save(self) -> bool:
        self.needs_model.emit()
        path = self._document.path
        if path is None:
            return self.save_as()
        if digest_of(path) not in ("", self._document.digest):
            answer = message_boxes.ask_to_overwrite(self._window, self.name)
            if answer != Answer.Discard:
                return answer == Answer.Save and self.save_as()
        return self._write(path)

    def save_as(self) -> bool:
        self.needs_model.emit()
        path = self.ask_save_path("Save the model")
        return path is not None and self._write(path)

    def may_close(self) -> bool:
        """Offer to save unsaved work. False if the model must stay open."""
        self.needs_model.emit()
        if not (self._document.is_modified or self._document.is_experimenting):
            return True
        answer = message_boxes.ask_to_save(self._window, self.name)
        if answer == Answer.Save:
            self.needs_results.emit()
        return self.save() if answer == Answer.Save else answer == Answer.Discard

    def clear_recent(self) -> None:
        self._set_recent([])

    def records(self, path: Path) -> list[Record]:
        """The results beside a model file. The user is told of any that cannot be read."""
        try:
            return list(load_records(path).values())
        except UnreadResultsError as error:
            lack = "some of its results" if error.records else "its results"
            show_error(self._window, f"The model opens without {lack}", str(error))
            return error.records

    def _write(self, path: Path) -> bool:
        if is_example(path):
            reason = "That folder holds Queuewright's own examples. Save your copy in another."
            show_error(self._window, "The model was not saved", reason)
            return False
        self.saving.emit()
        try:
            note = self._document.save(path)
        except UnreadableError as error:
            text = f"{error}\n\nNothing on the disk has changed, and your work is still open."
            show_error(self._window, "The model was not saved", text)
            return False
        except QueuewrightError as error:
            is_model = isinstance(error, ModelError)
            title = "The model was not saved" if is_model else "The results were not saved"
            state = "Nothing on the disk has changed" if is_model else "The model itself was saved"
            text = f"{error}\n\n{state}, and your work is still open. You can save it elsewhere."
            return message_boxes.ask_to_save_elsewhere(self._window, title, text) and self.save_as()
        self._declined = ""
        self._set_recent([path, *preferences.recent_files()])
        self.saved.emit()
        if note:
            show_error(self._window, "The model and its results were saved", note)
        return True

    def _set_recent(self, paths: list[Path]) -> None:
        preferences.set_recent_files(paths)
        self.recent_changed.emit()

    def ask_open_path(self, title: str) -> Path | None:
        return ask_open_path(self._window, title, self._folder(), _KINDS)

    def ask_save_path(self, title: str, name: str = "") -> Path | None:
        """The file is to be called `name`, or as the open model is."""
        plain = re.sub(r"[^\w -]", "", name or self.name).strip()[:80] or "Untitled"
        file = self.name if self._document.path and not name else f"{plain}.qwm"
        return ask_save_path(self._window, title, self._folder() / file, _KINDS)

    def _folder(self) -> Path:
        known = [self._document.path, *preferences.recent_files()]
        return next((path.parent for path in known if path), Path.home())
