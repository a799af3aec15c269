"""The panel that follows one entity through a run."""

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QWidget

from queuewright.control.controller import EntityView
from queuewright.control.trace.journey import Journey
from queuewright.kernel.calendar import Calendar
from queuewright.model.values import text_of
from queuewright_studio.core.values import rounded, with_unit
from queuewright_studio.core.wording import moment
from queuewright_studio.panels.entity.journey_view import JourneyView
from queuewright_studio.widgets.controls import Button, Label, use_form_style
from queuewright_studio.widgets.layouts import SPACE, Part, column, grid_layout, row, scroller


class EntityPanel(QWidget):
    closed = Signal()

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._title, self._doing = Label(role="title"), Label()
        close = Button("close", "Stop following this entity", self.closed.emit)
        close.setObjectName("close")
        self._facts, self._attributes = _Pairs(), _Pairs()
        self._heading = Label(role="heading")
        self.keep_in_view = QCheckBox("Keep in view")
        self.keep_in_view.setChecked(True)
        self.keep_in_view.setToolTip("Scroll the canvas to keep this entity in view")
        self.why = Label()
        self.why.hide()
        self.buttons = column()  # for what can be done to the entity
        self.journey = JourneyView()
        self._journey_heading = Label(role="heading")
        state = self._doing, self.why, self._facts, self._heading, self._attributes
        parts: list[Part] = [*state, self.buttons, self._journey_heading, self.journey, SPACE]
        area = scroller(column(spacing=8, margin=(12, 0, 12, 12), parts=parts))
        top = row(self._title, self.keep_in_view, close, margin=(12, 12, 12, 0))
        column(self, 8, parts=[top, area], stretch=1)
        use_form_style(self)

    def sizeHint(self) -> QSize:
        return QSize(312, 240)

    def show_entity(
        self, view: EntityView | None, id: int, now: float, calendar: Calendar, is_born: bool = True
    ) -> None:
        """Show entity `id` at the time `now`. `view` is None while it is not in the model."""
        kind = view.token.type if view and view.token.type else "Entity"
        self._title.setText(f"{kind[:1].upper()}{kind[1:]} #{id}")
        if view is None:
            self._doing.setText("It has left the model." if is_born else "It has not come yet.")
            self._facts.fill([])
        else:
            self._doing.setText(f"At {view.block}: {view.doing}.")
            time_unit = calendar.unit_name
            made = f"{time_unit} {rounded(view.born, 5)}"
            self._facts.fill(
                [
                    ("Made at", moment(view.born, calendar) if calendar.is_shown else made),
                    ("In the model for", with_unit(rounded(now - view.born, 4), time_unit)),
                    ("In this block for", with_unit(rounded(now - view.entered, 4), time_unit)),
                ]
            )
        self.why.show_text(" ".join(["Why:", *view.reasons]) if view and view.reasons else "")
        attributes = view.attributes if view else {}
        self._heading.show_text("Attributes" if attributes else "")
        self._attributes.setVisible(bool(attributes))
        self._attributes.fill([(name, _shown(value)) for name, value in attributes.items()])

    def show_journey(self, journey: Journey, is_complete: bool) -> None:
        self._journey_heading.setText("Journey" if is_complete else "Journey (replaying…)")
        present = journey.timeline.present
        self.journey.fill(
            journey.steps(), journey.omitted, present.moment, present.run.scope.calendar
        )


def _shown(value: object) -> str:
    return rounded(value, 6) if isinstance(value, float) else text_of(value)[:200]


class _Pairs(QWidget):
    """Names and values in two columns. Labels are reused, since a run refills them each frame."""

    def __init__(self) -> None:
        super().__init__()
        self._rows: list[tuple[Label, Label]] = []
        self._grid = grid_layout(self, (6, 4))
        self._grid.setColumnMinimumWidth(0, 120)
        self._grid.setColumnStretch(1, 1)

    def fill(self, pairs: list[tuple[str, str]]) -> None:
        for index in range(len(self._rows), len(pairs)):
            self._rows.append((Label(role="muted"), Label()))
            self._rows[-1][0].setFixedWidth(120)
            for side, label in enumerate(self._rows[-1]):
                self._grid.addWidget(label, index, side, Qt.AlignmentFlag.AlignTop)
        for index, labels in enumerate(self._rows):
            for side, label in enumerate(labels):
                label.setText(pairs[index][side] if index < len(pairs) else "")
                label.setVisible(index < len(pairs))
