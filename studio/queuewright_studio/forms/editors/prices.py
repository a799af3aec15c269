"""The editor of a cost for each unit of time, which need not be the model's unit."""

from queuewright.model.prices import rate_of, split_rate, usual_period
from queuewright_studio.core.values import literal_of
from queuewright_studio.forms.drafts import finish_drafts
from queuewright_studio.forms.editors.simple import ExpressionEditor
from queuewright_studio.widgets.controls import Choice
from queuewright_studio.widgets.layouts import row

_PERIODS = ("second", "minute", "hour", "day", "week")


class RateEditor(ExpressionEditor):
    """An amount and its period, which are written as "30 per hour"."""

    def build(self) -> None:
        super().build()
        self._period = usual_period(self.place.model)  # stays while there is no amount
        self._choice = Choice(self._choose)
        self._choice.setObjectName(f"per:{self.place.key}")
        self._choice.setAccessibleName(f"{self.key.label}: period")
        self._choice.setFixedWidth(self.fontMetrics().horizontalAdvance("per minute") + 32)
        self.body.removeWidget(self.line)
        self.body.addLayout(row(self.line, self._choice))

    def refresh(self) -> None:
        amount, period = split_rate(self.place.model, self.place.value)
        self._period = period if amount else self._period
        self.line.show_text(amount)
        periods = dict.fromkeys([*_PERIODS, self.place.model.time_unit, self._period])
        self._choice.offer([(one, f"per {one}") for one in periods], self._period)

    def write(self, text: str, merge: str) -> None:
        self.place.write(rate_of(self.place.model, literal_of(text), self._period), merge)

    def _choose(self, period: str) -> None:
        finish_drafts(self)
        self._period = period
        self.write(split_rate(self.place.model, self.place.value)[0], "")
