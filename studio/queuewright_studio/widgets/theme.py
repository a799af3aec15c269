"""The light and dark colours, shared by widgets, the canvas and the plots."""

from dataclasses import dataclass

from PySide6.QtCore import QObject, Signal

from queuewright.charts.surface import blend


@dataclass(frozen=True)
class Theme:
    """Colours as "#rrggbb"."""

    name: str
    window: str  # behind panels
    surface: str  # fields, tables, plots and blocks
    canvas: str
    grid: str
    border: str
    text: str
    muted: str  # secondary text and links
    accent: str
    on_accent: str
    selection: str  # a pale accent, behind selected rows
    error: str
    warning: str
    good: str
    series: tuple[str, ...]  # after Okabe and Ito, safe for colour-blind eyes

    @property
    def faint(self) -> str:
        """For what is disabled."""
        return blend(self.muted, self.window, 0.4)


LIGHT = Theme(
    name="light",
    window="#f3f4f6",
    surface="#ffffff",
    canvas="#fafbfc",
    grid="#dfe3e8",
    border="#cfd5dd",
    text="#1c2430",
    muted="#5d6877",
    accent="#0a65c2",
    on_accent="#ffffff",
    selection="#dcebfb",
    error="#bb3329",
    warning="#935700",
    good="#007555",
    series=("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#7a7a7a"),
)
DARK = Theme(
    name="dark",
    window="#1d2128",
    surface="#272c35",
    canvas="#171a20",
    grid="#2e343e",
    border="#424a57",
    text="#e6e9ee",
    muted="#9fa9b7",
    accent="#60adf6",
    on_accent="#0d1520",
    selection="#233b56",
    error="#ff8579",
    warning="#f0b34a",
    good="#3fcf9f",
    series=("#56b4e9", "#e69f00", "#2cc79a", "#dd93bd", "#f07c35", "#f0e442", "#b0b0b0"),
)


class _Changes(QObject):
    changed = Signal()


# Connect `changes.changed` to a method of a QObject, so that the link ends with the object.
changes = _Changes()
_current = LIGHT


def current() -> Theme:
    return _current


def use(theme: Theme) -> None:
    global _current
    _current = theme
    changes.changed.emit()
