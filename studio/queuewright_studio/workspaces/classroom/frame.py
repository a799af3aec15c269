"""The frame that draws any lab: its findings, its controls, and the bar that steps through it."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QGridLayout, QSplitter, QWidget

from queuewright.classroom.lab import Animated, Demonstration, Lab
from queuewright.errors import ModelError, QueuewrightError
from queuewright.experiments.findings import Findings, Text
from queuewright.model.model import Model
from queuewright_studio.panels.findings.view import FindingsView
from queuewright_studio.plots.card import ChartCard
from queuewright_studio.widgets.controls import Choice, Label, dispose, use_form_style
from queuewright_studio.widgets.layouts import SPACE, Part, column, rule, scroller, split
from queuewright_studio.workspaces.classroom.controls import ControlPanel
from queuewright_studio.workspaces.classroom.models import ModelChoice
from queuewright_studio.workspaces.classroom.scene import ModelScene, WorksheetButton
from queuewright_studio.workspaces.classroom.transport import Transport

_OWN = "Your own settings"
_DEFAULT = "Choose one…"


class _LabView(FindingsView):
    """A lone chart takes whatever height is left over."""

    def show_findings(self, findings: Findings | None) -> None:
        super().show_findings(findings)
        charts, page = [card for card in self.cards if isinstance(card, ChartCard)], self.widget()
        if len(charts) == 1 and page and isinstance(grid := page.layout(), QGridLayout):
            grid.setRowStretch(self.cards.index(charts[0]), 1000)


class LabFrame(QSplitter):
    """`demonstration` is None while the controls have a mistake."""

    def __init__(self, lab: Lab, model: Model | None = None) -> None:
        super().__init__()
        self.lab = self._declared = lab
        self.model = model
        self.models = ModelChoice(model) if lab.fit else None
        self.scene = ModelScene() if issubclass(lab.make, Animated) else None
        self.worksheet = WorksheetButton()
        self.demonstration: Demonstration | None = None
        self.view = _LabView()
        self.transport = Transport(self)
        self.controls = ControlPanel(())
        self._presets_heading = Label("Worked example", "heading")
        self.presets = Choice(self.choose_preset)
        self.presets.setAccessibleName("Worked example")
        self._was_at_end = False
        self._lay_out()
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        if self.models is not None:
            self.models.changed.connect(self._fit)
        self.transport.wanted.connect(self._commit)
        self.transport.moved.connect(self._show_step)
        self._fit()

    def follow_model(self, opened: Model) -> None:
        if self.models is not None:
            self.models.follow(opened)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._limit_tables()

    def choose_preset(self, name: str) -> None:
        if name in self.lab.presets:
            self.set_values(self.lab.presets[name])

    def set_values(self, values: Mapping[str, Any]) -> None:
        """Controls that are not named go back to their defaults."""
        self.controls.show_values(values)
        self._restart()

    def _lay_out(self) -> None:
        middle, upright = QWidget(), QSplitter(Qt.Orientation.Vertical)
        if self.scene:
            upright.addWidget(self.scene)
        upright.addWidget(self.view)
        upright.setSizes([200, 500])
        upright.splitterMoved.connect(self._limit_tables)
        column(middle, 0, parts=[upright, rule(), self.transport], stretch=0)

        parts: list[Part] = [Label(self.lab.title, "title"), Label(self.lab.help, "muted")]
        if self.models is not None:
            parts += [Label("Model", "heading"), self.models]
        parts += [self._presets_heading, self.presets]
        parts += [Label("Settings", "heading"), self.controls, self.worksheet, SPACE]
        self._form = column(spacing=8, margin=12, parts=parts)
        side = scroller(self._form)
        side.setAccessibleName("Settings")
        side.setMinimumWidth(250)
        use_form_style(side)
        self.worksheet.setVisible(self.scene is not None)

        split(self, [middle, side], [900, 290])
        self.setStretchFactor(0, 1)
        self.setCollapsible(1, True)

    def _fit(self) -> None:
        """Make the controls for the model. An edited model keeps what was typed for it."""
        before, refusal = self.model, None
        if self.models is not None:
            self.model = self.models.model_chosen
        try:
            self.lab = self._declared.fitted(self.model)
        except QueuewrightError as error:
            self.lab, refusal = self._declared, error
        old, self.controls = self.controls, ControlPanel(self.lab.controls)
        if (
            before
            and self.model
            and (before.path, before.title) == (self.model.path, self.model.title)
        ):
            self.controls.show_values(old.changes)
        else:
            self.transport.step, self.demonstration, self._was_at_end = 0, None, False
        self._form.replaceWidget(old, self.controls)
        dispose(old)
        self.controls.changed.connect(self._restart)
        for widget in (self._presets_heading, self.presets):
            widget.setVisible(bool(self.lab.presets))
        if refusal:
            self._refuse(refusal)
        else:
            self._restart()

    def _commit(self) -> None:
        self.controls.commit()

    def _limit_tables(self) -> None:
        """Under a scene the table scrolls by itself, so that its headings stay in sight."""
        if self.scene:
            self.view.limit_tables(max(160, self.view.height() - 125))

    def _restart(self) -> None:
        """Keeps the step, so that the effect of a change is seen where the class was looking."""
        values, bar = self.controls.values, self.transport
        self._name_preset(values)
        if self.demonstration:
            self._was_at_end = 0 < bar.steps == bar.step
        try:
            shown = self.demonstration = self.lab.start(self.model, **values)
            if self.scene and isinstance(shown, Animated):
                self.scene.enact(shown)
                self.scene.show()
                self.worksheet.shown = shown
                self.worksheet.setEnabled(True)
        except QueuewrightError as error:
            self._refuse(error)
            return
        self.controls.show_problems([])
        bar.set_steps(shown.steps, shown.step_name, shown.steps if self._was_at_end else bar.step)
        bar.setEnabled(True)
        bar.setVisible(shown.steps > 0)
        self._show_step()

    def _name_preset(self, values: Mapping[str, Any]) -> None:
        defaults = {control.name: control.default for control in self.lab.controls}
        same = [name for name, one in self.lab.presets.items() if {**defaults, **one} == values]
        if (chosen := self.presets.currentData()) not in same:
            chosen = same[0] if same else _DEFAULT if values == defaults else _OWN
        self.presets.offer([(name, name) for name in self.lab.presets], chosen)

    def _show_step(self) -> None:
        if self.demonstration:
            try:
                if self.scene:
                    self.scene.show_step(self.transport.step)
                    self._limit_tables()
                self.view.show_findings(self.demonstration.findings(self.transport.step))
            except QueuewrightError as error:
                self.transport.pause()
                self.view.show_findings([Text(str(error), "warning")])

    def _refuse(self, error: QueuewrightError) -> None:
        self.demonstration = None
        self.transport.pause()
        self.transport.setEnabled(False)
        self.transport.setVisible(bool(self.lab.controls) and self.transport.steps > 0)
        self.worksheet.setEnabled(False)
        if self.scene and not self.lab.controls:
            self.scene.hide()
        marked = self.controls.show_problems(
            error.problems if isinstance(error, ModelError) else ()
        )
        lines = [f"{entry.control.label}: {entry.message.text()}" for entry in marked]
        self.view.show_findings([Text(line, "warning") for line in lines or [str(error)]])
