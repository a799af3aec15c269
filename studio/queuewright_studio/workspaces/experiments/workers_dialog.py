"""Where experiments run. This is the user's own setting, and is never in a model."""

from PySide6.QtWidgets import QDialog, QFormLayout, QLineEdit, QSpinBox, QWidget

from queuewright.workers import core_count
from queuewright_studio.widgets import preferences
from queuewright_studio.widgets.controls import DialogButtons, Label

_HELP = (
    "With the address of a Dask scheduler, the model and its data are sent to that cluster. "
    "The numbers are the same wherever they are worked out."
)


class WorkersDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Workers and cluster")
        self.workers = QSpinBox(maximum=preferences.MOST_WORKERS)
        self.workers.setSpecialValueText(f"one for each core ({core_count()})")
        self.workers.setValue(preferences.workers())
        self.cluster = QLineEdit(placeholderText="none, or tcp://HOST:PORT")
        self.cluster.setClearButtonEnabled(True)
        self.cluster.textChanged.connect(lambda text: self.workers.setEnabled(not text.strip()))
        self.cluster.setText(preferences.cluster())
        self.buttons = DialogButtons(self)
        form = QFormLayout(self)
        form.addRow("Workers", self.workers)
        form.addRow("Cluster", self.cluster)
        form.addRow(Label(_HELP, "muted"))
        form.addRow(self.buttons)
        self.setMinimumWidth(440)

    def accept(self) -> None:
        preferences.set_workers(self.workers.value(), self.cluster.text().strip())
        super().accept()
