"""The ranked list of fits: one is selected, and any can be ticked for comparison."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QIcon, QPainter, QPen, QPixmap
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from queuewright.fitting.ranking import Fit
from queuewright_studio import theme

_COLUMNS = {
    "Family": "Tick a family to keep its curve on the histogram.",
    "Expression": "What goes into the field.",
    "AIC": "Akaike's criterion: lower is better.",
    "Behind": "How far the AIC is above the best. Under 2 is as good as a tie.",
    "KS": "Kolmogorov-Smirnov: the widest gap between the distribution functions.",
    "AD": "Anderson-Darling: a distance that weighs the tails more.",
    "Chi-square": "Observed against expected counts, in cells of about equal probability.",
}
_FIRST_NUMBER = 2
_TICKED_AT_FIRST = 3
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_TITLES = {"pert": "PERT", "pearson5": "Pearson 5", "pearson6": "Pearson 6"}


def title(fit: Fit) -> str:
    return _TITLES.get(fit.family, fit.family.capitalize())


class Candidates(QTreeWidget):
    """Emits `changed` when the selection or a tick changes."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._fits: list[Fit] = []
        self._items: list[QTreeWidgetItem] = []
        self._colours: dict[int, int] = {}
        self.setAccessibleName("Candidates, best first")
        self.setRootIsDecorated(False)
        self.setUniformRowHeights(True)
        self.setAllColumnsShowFocus(True)
        self.setHeaderLabels(list(_COLUMNS))
        for column, tip in enumerate(_COLUMNS.values()):
            self.headerItem().setToolTip(column, tip)
            if column >= _FIRST_NUMBER:
                self.headerItem().setTextAlignment(column, _RIGHT)
        header = self.header()
        header.setStretchLastSection(False)
        header.setSectionsMovable(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        self.currentItemChanged.connect(self.recolour)
        self.itemChanged.connect(self.recolour)

    def show_fits(self, fits: list[Fit]) -> None:
        """List the fits, with the best selected and the first few ticked."""
        self.blockSignals(True)
        self.clear()
        self._fits, self._items, self._colours = fits, [], {}
        # A special or limiting case of a better fit would only be drawn on top of it.
        ticks = [
            fit
            for place, fit in enumerate(fits)
            if not any(abs(fit.loglik - better.loglik) < 0.1 for better in fits[:place])
        ][:_TICKED_AT_FIRST]
        for fit in fits:
            item = QTreeWidgetItem(self, _cells(fit, fits[0]))
            ticked = fit in ticks
            item.setCheckState(0, Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
            item.setToolTip(1, fit.expression)
            for column in range(_FIRST_NUMBER, len(_COLUMNS)):
                item.setTextAlignment(column, _RIGHT)
            self._items.append(item)
        if fits:
            self.setCurrentItem(self._items[0])
        self.blockSignals(False)
        self.recolour()

    def selected(self) -> Fit | None:
        place = self.currentIndex().row()
        return self._fits[place] if 0 <= place < len(self._fits) else None

    def compared(self) -> list[tuple[Fit, str]]:
        """Return the selected and the ticked fits, each with its colour."""
        series = theme.current().series
        return [(self._fits[i], series[slot % len(series)]) for i, slot in self._colours.items()]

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
        colours = {fit.family: colour for fit, colour in self.compared()}
        self.blockSignals(True)
        for fit, item in zip(self._fits, self._items, strict=True):
            item.setIcon(0, _swatch(colours.get(fit.family)))
        self.blockSignals(False)
        self.changed.emit()


def _cells(fit: Fit, best: Fit) -> list[str]:
    distances = fit.goodness
    return [
        title(fit),
        fit.expression,
        f"{fit.aic:.1f}",
        "best" if fit is best else f"+{abs(fit.aic - best.aic):.1f}",
        f"{distances.ks.statistic:.3f}",
        f"{distances.ad.statistic:.2f}",
        f"{distances.chi_square.statistic:.1f}",
    ]


def _swatch(colour: str | None) -> QIcon:
    pixmap = QPixmap(48, 48)
    pixmap.fill(Qt.GlobalColor.transparent)
    if colour:
        painter = QPainter(pixmap)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(QColor(colour), 12, c=Qt.PenCapStyle.RoundCap))
        painter.drawLine(7, 24, 41, 24)
        painter.end()
    icon = QIcon(pixmap)
    icon.addPixmap(pixmap, QIcon.Mode.Selected)
    return icon
