"""The order in which F6 visits the panels, and Tab their controls."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from queuewright_studio.window.editor_page import EditorPage


def to_panel(editor: EditorPage, way: int) -> None:
    """Go to the next panel that is shown or, if `way` is -1, to the previous."""
    panels = _panels(editor)
    here = _place(editor.window().focusWidget(), panels)
    panel = panels[(here + way) % len(panels)] if here >= 0 else editor.canvas
    reason = Qt.FocusReason.ShortcutFocusReason  # which turns on the focus ring
    if panel is editor.panels["form"] and editor.inspector.isVisible():
        editor.inspector.take_focus()
    elif panel.isAncestorOf(editor.canvas):
        editor.canvas.setFocus(reason)
    elif panel is editor.panels["bottom"]:
        editor.tabs.setFocus(reason)
    else:
        next(filter(panel.isAncestorOf, _controls(editor.window())), panel).setFocus(reason)


def to_control(editor: EditorPage, is_forward: bool) -> bool:
    """Tab through one panel after another. Qt would visit the form last, since it is made last.

    False if the move is left to Qt.
    """
    if not editor.isVisible():
        return False
    window, panels = editor.window(), _panels(editor)
    controls = sorted(_controls(window), key=lambda control: _place(control, panels))
    if (focus := window.focusWidget()) not in controls:
        return False
    following = controls[(controls.index(focus) + (1 if is_forward else -1)) % len(controls)]
    reason = Qt.FocusReason
    window.setAttribute(Qt.WidgetAttribute.WA_KeyboardFocusChange)
    following.setFocus(reason.TabFocusReason if is_forward else reason.BacktabFocusReason)
    return True


def _panels(editor: EditorPage) -> list[QWidget]:
    palette, form, bottom = editor.panels.values()
    panels = (palette, editor.top.widget(1), form, editor.guide_card, bottom)
    return [panel for panel in panels if panel and panel.isVisible()]


def _place(widget: QWidget | None, panels: list[QWidget]) -> int:
    return next((i for i, panel in enumerate(panels) if widget and panel.isAncestorOf(widget)), -1)


def _controls(window: QWidget) -> list[QWidget]:
    """Those that Tab can reach, and the one with the focus, even if it has just been hidden."""
    controls, widget, focus = [], window.nextInFocusChain(), window.focusWidget()
    while widget and widget is not window:
        takes_tab = widget.focusPolicy() & Qt.FocusPolicy.TabFocus and not widget.focusProxy()
        is_usable = widget is focus or (widget.isVisible() and widget.isEnabled())
        if takes_tab and is_usable and window.isAncestorOf(widget):
            controls.append(widget)
        widget = widget.nextInFocusChain()
    return controls
