"""Autosave, and the offer of what an earlier studio left unsaved."""

from contextlib import suppress
from datetime import datetime

from PySide6.QtCore import QObject, QTimer, Signal

from queuewright.errors import QueuewrightError
from queuewright.experiments.storage import load_records, results_path, save_records
from queuewright.model.reading import load
from queuewright.output_files import clear_leftovers
from queuewright_studio.widgets import message_boxes
from queuewright_studio.widgets.message_boxes import Answer
from queuewright_studio.window.main_window import MainWindow
from queuewright_studio.window.recovery_files import RecoveryFile, UnsavedWork, orphans

_DELAY_MS = 1500


class Recovery(QObject):
    """Keeps a recovery file for as long as the window has unsaved work, and no longer."""

    said = Signal(str)

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window
        self._document = document = window.document
        self.file = RecoveryFile()
        self._has_new_records = self._is_closed = False
        self._timer = QTimer(self, interval=_DELAY_MS, singleShot=True)
        self._timer.timeout.connect(self.keep)
        document.changed.connect(self._keep_soon)
        document.history.cleanChanged.connect(self._keep_soon)
        document.records_changed.connect(self._follow_records)
        document.experiment_renamed.connect(self._follow_records)
        document.replaced.connect(self.keep)
        window.files.saving.connect(self.keep)
        window.files.saved.connect(self.keep)
        window.closed.connect(self._end)
        self.said.connect(window.narration.setText)

    def keep(self) -> bool:
        """Bring the recovery file up to date now. False if it cannot be written."""
        self._timer.stop()
        document = self._document
        if self._is_closed or not document.is_modified:
            self.file.remove()
            return True
        try:
            self.file.write(UnsavedWork(document.model, document.path, document.digest))
            if self._has_new_records and document.has_unsaved_records:
                save_records(self.file.path, document.records.values())
                self._has_new_records = False
        except (OSError, QueuewrightError) as error:
            cause = f"{error.strerror}." if isinstance(error, OSError) else error
            self.said.emit(f"Autosave failed, so save your work yourself. {cause}")
            return False
        return True

    def offer(self) -> bool:
        """Ask about each piece of work that was left. True as soon as one is restored."""
        for file in orphans():
            work = file.read()
            if work is None:
                continue  # perhaps from a newer version, so it is not ours to remove
            if work.path:
                clear_leftovers(work.path.parent)
            answer = Answer.Discard if _was_saved(file, work) else self._ask(file, work)
            if answer == Answer.Discard:
                file.remove()
            elif answer == Answer.Open:
                self._restore(file, work)
                return True
        return False

    def _ask(self, file: RecoveryFile, work: UnsavedWork) -> Answer:
        name = work.path.name if work.path else work.model.title or "Untitled"
        when = datetime.fromtimestamp(file.path.stat().st_mtime)
        return message_boxes.ask_to_recover(self._window, name, work.path, when)

    def _restore(self, file: RecoveryFile, work: UnsavedWork) -> None:
        has_records = results_path(file.path).exists()
        source = file.path if has_records else work.path
        records = self._window.files.records(source) if source else []
        self._document.open(work.model, work.path, records)
        self._document.digest = work.digest
        self._document.has_unsaved_records = self._has_new_records = has_records
        self._document.history.resetClean()
        self.said.emit("The work is recovered, but not yet saved.")
        if self.keep():
            file.remove()

    def _keep_soon(self) -> None:
        if not self._timer.isActive():  # not restarted, or steady editing would never be kept
            self._timer.start()

    def _follow_records(self) -> None:
        self._has_new_records = True
        self._keep_soon()

    def _end(self) -> None:
        self._is_closed = True
        self.keep()


def _was_saved(file: RecoveryFile, work: UnsavedWork) -> bool:
    """Whether the studio died after its save was complete, and before it could tidy up."""
    with suppress(QueuewrightError):
        return bool(work.path and load(work.path) == work.model and not load_records(file.path))
    return False
