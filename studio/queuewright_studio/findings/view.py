"""Findings in a scrolling column."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QScrollArea, QWidget

from queuewright.experiments.findings import Findings


class FindingsView(QScrollArea):
    watch_requested = Signal(object)
    action_requested = Signal(object)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.findings: Findings = []

    def show_findings(self, findings: Findings | None) -> None:
        self.findings = list(findings or [])
