"""The ranked list of fits: one is selected, and any can be ticked for comparison."""

import re
from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QFont, QIcon, QKeyEvent, QPainter, QPixmap
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from queuewright.charts.looks import curve_look
from queuewright.distributions.registry import all_families
from queuewright.fitting.charts import Curve
from queuewright.fitting.goodness import FitTest
from queuewright.fitting.ranking import Fit
from queuewright.fitting.verdict import LEVEL
from queuewright.geometry import Box
from queuewright_studio.plots.surface import QtSurface, chart_style
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import RIGHT

_P = "p", "How often data truly from this family would be as far off. 0.05 or less is doubtful."
_COLUMNS = (
    ("Family", "Tick a family to keep its curve on the plots."),
    ("Expression", "What goes into the field. One marked ▲ would mislead a model."),
    ("AIC", "Akaike's criterion: lower is better."),
    ("Behind", "How far the AIC is above the best. Under 2 is as good as a tie."),
    ("KS", "Kolmogorov-Smirnov: the widest gap between the distribution functions."),
    _P,
    ("AD", "Anderson-Darling: a distance that weighs the tails more."),
    _P,
    ("χ²", "Chi-square: observed against expected counts, in cells of about equal probability."),
    _P,
)
_FIRST_NUMBER = 2
_P_COLUMNS = 5, 7, 9
_TICKED_AT_FIRST = 3
_FAR_BEHIND = 50  # behind in AIC
_NAMES = {one.name: one.label for one in all_families() if one.label and not one.is_arena}
_NAMES |= {"sb": "SB", "su": "SU"}


def with_names(text: str) -> str:
    """Write the families in a sentence as a reader expects: "shifted Weibull", "PERT"."""
    return re.sub(r"\w+", lambda word: _NAMES.get(word[0], word[0]), text)


def family_title(family: str) -> str:
    text = with_names(family.replace("_", " "))
    return text[0].upper() + text[1:]


def title(fit: Fit) -> str:
    return family_title(fit.family)


def p_text(p: float | None) -> str:
    return "" if p is None else f"{p:.2f}" if p >= 0.1 else f"{p:.3f}"


class Candidates(QTreeWidget):
    """Emits `changed` when the selection or a tick changes, and `entered` for Enter."""

    changed = Signal()
    entered = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._fits: list[Fit] = []
        self._items: list[QTreeWidgetItem] = []
        self._colours: dict[int, int] = {}
        self.is_picked = False  # whether the user has selected a fit
        self.setAccessibleName("Candidates, best first")
        self.setRootIsDecorated(False)
        self.setUniformRowHeights(True)
        self.setAllColumnsShowFocus(True)
        self.setHeaderLabels([name for name, _ in _COLUMNS])
        for column, (_, tip) in enumerate(_COLUMNS):
            self.headerItem().setToolTip(column, tip)
            if column >= _FIRST_NUMBER:
                self.headerItem().setTextAlignment(column, RIGHT)
        header = self.header()
        header.setStretchLastSection(False)
        header.setSectionsMovable(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        for column in _P_COLUMNS:
            # Fixed, so that nothing shifts as the p-values arrive.
            header.setSectionResizeMode(column, QHeaderView.ResizeMode.Fixed)
            header.resizeSection(column, self.fontMetrics().horizontalAdvance("0.000") + 22)
        self.currentItemChanged.connect(self._pick)
        self.itemChanged.connect(self.recolour)

    def show_fits(self, fits: Sequence[Fit], others: Sequence[Fit] = ()) -> None:
        """List the fits, with the best selected and the first few ticked.

        The AICs of `others` are on another scale, so they are ranked apart, below.
        """
        self.blockSignals(True)
        self.clear()
        self._fits, self._items, self._colours = [*fits, *others], [], {}
        self.is_picked = False
        # A special or limiting case of a better fit would only be drawn on top of it.
        ticks = [
            fit
            for place, fit in enumerate(fits)
            if fit.aic - fits[0].aic < _FAR_BEHIND
            and not any(abs(fit.loglik - better.loglik) < 0.1 for better in fits[:place])
        ][:_TICKED_AT_FIRST]
        for fit in fits:
            self._add(fit, fits[0], any(fit is tick for tick in ticks))
        if others:
            kind = "Counts" if others[0].distribution.is_discrete else "Continuous families"
            divider = QTreeWidgetItem(self, [f"{kind}, ranked apart: the AICs do not compare"])
            divider.setFlags(Qt.ItemFlag.NoItemFlags)
            divider.setForeground(0, QColor(theme.current().muted))
            divider.setFirstColumnSpanned(True)
        for fit in others:
            self._add(fit, others[0], False)
        if fits:
            self.setCurrentItem(self._items[0])
            for column, test in zip(_P_COLUMNS, _tests(fits[0]), strict=True):
                self.setColumnHidden(column - 1, test is None)
                self.setColumnHidden(column, test is None)
        self.blockSignals(False)
        self.recolour()

    def renew(self, fits: Sequence[Fit]) -> None:
        """Show the p-values that these fits have gained. Selection and ticks stay."""
        newer = {fit.family: fit for fit in fits}
        self._fits = [newer.get(fit.family, fit) for fit in self._fits]
        self._style_rows()

    def suggest(self, fit: Fit) -> None:
        """Select a fit, unless the user has chosen one."""
        item = self._items[[one.family for one in self._fits].index(fit.family)]
        if not self.is_picked and item is not self.currentItem():
            self.blockSignals(True)
            self.setCurrentItem(item)
            self.blockSignals(False)
            self.recolour()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # Passed on, Enter would press the button of the verdict, which may be for another fit.
        if self.is_picked and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.entered.emit()
        else:
            super().keyPressEvent(event)

    def _pick(self) -> None:
        self.is_picked = True
        self.recolour()

    def selected(self) -> Fit | None:
        pairs = zip(self._fits, self._items, strict=True)
        return next((fit for fit, item in pairs if item is self.currentItem()), None)

    def compared(self) -> list[Curve]:
        """Return the selected and the ticked fits, each with its colour."""
        fits = {colour: self._fits[place] for place, colour in self._colours.items()}
        return [
            Curve(title(fit), fit.distribution, colour, fit is self.selected())
            for colour, fit in fits.items()
        ]

    def recolour(self) -> None:
        """Give each compared fit a colour, which it keeps for as long as it is shown."""
        shown = [
            place
            for place, item in enumerate(self._items)
            if item.checkState(0) == Qt.CheckState.Checked or item is self.currentItem()
        ]
        self._colours = {place: slot for place, slot in self._colours.items() if place in shown}
        for place in shown:
            if place not in self._colours:
                self._colours[place] = min(set(range(len(shown))) - set(self._colours.values()))
        self._style_rows()
        self.changed.emit()

    def _add(self, fit: Fit, best: Fit, ticked: bool) -> None:
        ks, ad, chi_square = _tests(fit)
        behind = "best" if fit is best else f"+{abs(fit.aic - best.aic):.1f}"
        cells = [title(fit), fit.expression, f"{fit.aic:.1f}", behind]
        cells += [_distance(ks, 3), "", _distance(ad, 2), "", _distance(chi_square, 1), ""]
        item = QTreeWidgetItem(self, cells)
        item.setCheckState(0, Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
        item.setToolTip(1, fit.expression)
        if fit.flaw:
            item.setText(1, f"▲ {fit.expression}")
            item.setToolTip(1, f"Never advised: it {fit.flaw}.")
        for column in range(_FIRST_NUMBER, len(_COLUMNS)):
            item.setTextAlignment(column, RIGHT)
        self._items.append(item)

    def _style_rows(self) -> None:
        colours = theme.current()
        self.blockSignals(True)
        for place, (fit, item) in enumerate(zip(self._fits, self._items, strict=True)):
            item.setIcon(0, swatch(self._colours.get(place)))
            item.setForeground(1, QColor(colours.warning if fit.flaw else colours.text))
            for column, test in zip(_P_COLUMNS, _tests(fit), strict=True):
                p = test.p if test else None
                rejects = p is not None and p <= LEVEL
                item.setText(column, p_text(p))
                font = self.font()
                font.setBold(rejects)
                item.setFont(column, font)
                item.setForeground(column, QColor(colours.warning if rejects else colours.good))
        self.blockSignals(False)


def _tests(fit: Fit) -> tuple[FitTest | None, ...]:
    return fit.goodness.ks, fit.goodness.ad, fit.goodness.chi_square


def _distance(test: FitTest | None, decimals: int) -> str:
    if test is None:
        return ""
    return f"{test.statistic:.{decimals}f}" if test.statistic < 1e5 else f"{test.statistic:.0e}"


def swatch(colour: int | None) -> QIcon:
    """A sample of the curve that has this place among the theme's colours."""
    pixmap = QPixmap(48, 48)
    pixmap.fill(Qt.GlobalColor.transparent)
    if colour is not None:
        with QPainter(pixmap) as painter:
            painter.scale(3, 3)
            look = curve_look(colour, chart_style(QFont()), 1.5)
            look.draw_sample(QtSurface(painter, QFont()), Box(0, 0, 16, 16))
    icon = QIcon(pixmap)
    icon.addPixmap(pixmap, QIcon.Mode.Selected)
    return icon
