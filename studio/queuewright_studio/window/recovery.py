"""Autosave, and the offer of what an earlier studio left unsaved."""

from contextlib import suppress
from datetime import datetime

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QApplication

from queuewright import file_locks
from queuewright.errors import QueuewrightError
from queuewright.experiments.results_file import load_records, results_path, save_records
from queuewright.model.reading import load
from queuewright.output_files import clear_leftovers
from queuewright_studio.widgets import message_boxes
from queuewright_studio.widgets.message_boxes import Answer
from queuewright_studio.window.main_window import MainWindow
from queuewright_studio.window.recovery_files import (
    RecoveryFile,
    UnsavedWork,
    orphans,
    recovery_files,
)

_DELAY_MS = 1500
_LOOK_AGAIN_MS = 1000


class Recovery(QObject):
    """Keeps a recovery file for as long as the window has unsaved work, and no longer."""

    said = Signal(str)

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window
        self._document = document = window.document
        self.file = RecoveryFile()
        self._kept_stamps: set[str] | None = None  # of the results beside the recovery file
        self._is_closed = False
        self._timer = QTimer(self, interval=_DELAY_MS, singleShot=True)
        self._timer.timeout.connect(self.keep)
        self._renewal = QTimer(self, interval=round(1000 * file_locks.RENEW_SECONDS))
        self._renewal.timeout.connect(self._renew)
        document.changed.connect(self._keep_soon)
        document.history.cleanChanged.connect(self._keep_soon)
        document.records_changed.connect(self._keep_soon)
        document.debug_changed.connect(self._keep_soon)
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
            self._renewal.stop()
            self.file.remove()
            return True
        try:
            model, stamps = document.model_to_save, frozenset(document.known_stamps)
            self.file.write(UnsavedWork(model, document.path, document.digest, stamps))
            self._renewal.start()
            self._keep_records()
        except (OSError, QueuewrightError) as error:
            cause = f"{error.strerror}." if isinstance(error, OSError) else error
            self.said.emit(f"Autosave failed, so save your work yourself. {cause}")
            return False
        return True

    def keep_all(self) -> None:
        """Before the process ends: also what is half typed, and what an experiment has finished."""
        self.keep()  # first, in case the rest fails
        self._window.files.needs_model.emit()
        self._window.files.needs_results.emit()
        self.keep()

    def offer(self) -> bool:
        """Ask about each piece of work that was left. True as soon as one is restored.

        Work that another machine has only just left is offered some seconds later.
        """
        return self._offer([file for file in recovery_files() if file.path != self.file.path])

    def _keep_records(self) -> None:
        """Only if they are not those of the model's own file, since they may be large."""
        document, path = self._document, results_path(self.file.path)
        stamps = {record.stamp for record in document.records.values()}
        if stamps == document.known_stamps and not document.has_unsaved_records:
            path.unlink(missing_ok=True)
        elif stamps != self._kept_stamps or not path.exists():
            save_records(self.file.path, document.records.values())
            self._kept_stamps = stamps

    def _renew(self) -> None:
        self.file.lock.renew()
        if not self.file.path.exists():
            self.keep()

    def _offer(self, files: list[RecoveryFile]) -> bool:
        for file in orphans(files):
            work = file.read()
            if work is None:
                continue  # perhaps from a newer version, so it is not ours to remove
            if work.path:
                clear_leftovers(work.path.parent)
            is_settled = file.is_answered or _was_saved(file, work)
            answer = Answer.Discard if is_settled else self._ask(file, work)
            if answer == Answer.Discard:
                file.dismiss()
            elif answer == Answer.Open and self._window.files.may_close():
                self._restore(file, work)
                return True
        if doubtful := [file for file in files if file.is_in_doubt]:
            self._offer_later(doubtful)
        return False

    def _offer_later(self, files: list[RecoveryFile]) -> None:
        def look() -> None:
            if QApplication.activeModalWidget() or QApplication.activePopupWidget():
                self._offer_later(files)
            elif not self._is_closed:
                self._offer(files)

        QTimer.singleShot(_LOOK_AGAIN_MS, self, look)

    def _ask(self, file: RecoveryFile, work: UnsavedWork) -> Answer:
        name = work.path.name if work.path else work.model.title or "Untitled"
        when = datetime.now()
        with suppress(OSError):
            when = datetime.fromtimestamp(file.path.stat().st_mtime)
        machine = "" if file.lock.is_held else file.lock.machine
        return message_boxes.ask_to_recover(self._window, name, work.path, when, machine)

    def _restore(self, file: RecoveryFile, work: UnsavedWork) -> None:
        has_records = results_path(file.path).exists()
        source = file.path if has_records else work.path
        records = self._window.files.records(source) if source else []
        self._document.open(work.model, work.path, records)
        self._document.digest = work.digest
        self._document.known_stamps = set(work.known_stamps)
        self._document.has_unsaved_records = has_records
        self._document.history.resetClean()
        self.said.emit("The work is recovered, but not yet saved.")
        if self.keep():
            file.dismiss()

    def _keep_soon(self) -> None:
        if not self._timer.isActive():  # not restarted, or steady editing would never be kept
            self._timer.start()

    def _end(self) -> None:
        self._is_closed = True
        self.keep()


def _was_saved(file: RecoveryFile, work: UnsavedWork) -> bool:
    """Whether the studio died after its save was complete, and before it could tidy up."""
    with suppress(QueuewrightError):
        return bool(work.path and load(work.path) == work.model and not load_records(file.path))
    return False
