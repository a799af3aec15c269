"""The canvas's context menus."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu

from queuewright.model.diagram.geometry import Point
from queuewright_studio.board.editing import INSERTS, clipboard_has_items
from queuewright_studio.canvas.editing import clipboard_part
from queuewright_studio.canvas.palette import by_category
from queuewright_studio.icons import block_icon

if TYPE_CHECKING:
    from queuewright_studio.canvas.view import CanvasView


def empty_menu(view: "CanvasView") -> QMenu:
    menu = QMenu(view)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return menu


def context_menu(view: "CanvasView", point: Point) -> QMenu:
    """The menu for what is selected, or for the empty place at `point`."""
    menu = empty_menu(view)
    if selection := view.document.selection:
        menu.addAction("Rename", view.rename_selection).setEnabled(len(selection) == 1)
        menu.addSeparator()
        menu.addAction("Cut", view.cut)
        menu.addAction("Copy", view.copy)
        menu.addAction("Duplicate", view.duplicate)
        menu.addSeparator()
        _add_grouping(menu, view)
        menu.addSeparator()
        menu.addAction("Delete", view.delete_selection)
    elif view.document.chosen_items:
        menu.addAction("Cut", view.cut)
        menu.addAction("Copy", view.copy)
        menu.addAction("Duplicate", view.duplicate)
        menu.addSeparator()
        menu.addAction("Delete", view.delete_selection)
    elif chosen := view.diagram.chosen_links:
        menu.addAction("Delete link" if len(chosen) == 1 else "Delete links", view.delete_selection)
    else:
        blocks = menu.addMenu("Add block")
        for declarations in by_category().values():
            blocks.addSeparator()
            for declaration in declarations:
                add = partial(view.editor.add, declaration.type, point)
                blocks.addAction(block_icon(declaration.type), declaration.label, add)
        board = menu.addMenu("Insert")
        for item_type, label in INSERTS.items():
            board.addAction(label, partial(view.add_item, item_type, point))
        paste = menu.addAction("Paste", partial(view.paste_at, point))
        paste.setEnabled(clipboard_part() is not None or clipboard_has_items())
        menu.addAction("Insert from file…", view.insertion_wanted.emit)
        menu.addSeparator()
        for label, action in (
            ("Select all", view.select_all),
            ("Arrange", view.arrange),
            ("Fit to view", view.fit_to_view),
        ):
            menu.addAction(label, action).setEnabled(bool(view.diagram.blocks))
    return menu


def _add_grouping(menu: QMenu, view: "CanvasView") -> None:
    editor, groups, selection = view.groups, view.diagram.groups, view.document.selection
    menu.addAction("Group", partial(view.attempt, editor.group))
    if chosen := editor.chosen():
        menu.addAction("Ungroup", editor.ungroup)
        label = "Fold" if editor.would_fold(chosen) else "Unfold"
        menu.addAction(label, partial(editor.fold_or_unfold, chosen))
    if len(chosen) == 1:
        menu.addAction("Save as building block…", view.saving_wanted.emit)
    if homes := view.diagram.homes(selection):
        submenu = menu.addMenu("Add to submodel")
        for name in homes:
            submenu.addAction(name.replace("&", "&&"), partial(editor.put_in, name))
    if any(name in groups.parent for name in selection):
        menu.addAction("Take out of submodel", editor.take_out)
