"""Opens the fit dialog from the menu, or for a file that is dropped on the canvas."""

from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QApplication, QWidget

from queuewright.model.values import text_of
from queuewright_studio.core.document import Document
from queuewright_studio.fitting.outcome import FitPurpose
from queuewright_studio.forms.fit_field import fit_field, main_time
from queuewright_studio.forms.place import Place
from queuewright_studio.window.banner import Banner


class DataFits(QObject):
    def __init__(self, page: QWidget, document: Document, banner: Banner) -> None:
        super().__init__(page)
        self._page, self._document, self._banner = page, document, banner

    def fit_to_clipboard(self, file: Path | None = None) -> None:
        # Fitting loads scipy's statistics, which would slow every start.
        from queuewright_studio.fitting.dialog import FitDialog

        model = self._document.model
        dialog = FitDialog(self._page.window(), model.time_unit, FitPurpose(model_path=model.path))
        if file:
            dialog.load(file)
        if dialog.exec() and dialog.outcome:
            value = dialog.outcome.value
            if isinstance(value, str):
                text, where = value, "any field"
            else:
                text = "\n".join(f"{key} = {text_of(item)}" for key, item in value.items())
                where = "a source in a model file, or fit from the source itself"
                if period := value.get("period"):
                    where += f". A whole day needs a run of {text_of(period)} {model.time_unit}s"
            QApplication.clipboard().setText(text)
            self._banner.notify(f"The fit is on the clipboard. Paste it into {where}.")
        dialog.deleteLater()

    def fit_dropped(self, block: str, file: Path) -> None:
        """Fit the main time of `block`, which is empty for a drop between the blocks."""
        if file.suffix.lower() == ".qwm":
            self._banner.notify(f"{file.name} is a model. Open it from the File menu.")
        elif not block:
            self.fit_to_clipboard(file)
        elif key := main_time(self._document.model.blocks.get(block, {})):
            self._document.select([block])
            place = Place(self._document) / "blocks" / block / key.name
            fit_field(self._page.window(), place, True, file)
        else:
            self._banner.notify(
                f"{block} has no time to fit. Drop the file on a source, a station or a delay."
            )
