"""The canvas's menus: the context menus, and those that A, L, N and U open."""

import math
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QMenu

from queuewright.geometry import Point
from queuewright.model import staffing
from queuewright.model.edits import link_targets
from queuewright.runtime.declaration import STAFF
from queuewright_studio.canvas.board.editing import INSERTS, clipboard_has_items
from queuewright_studio.canvas.board.items import PictureItem
from queuewright_studio.canvas.editing import clipboard_part
from queuewright_studio.canvas.input.hit_test import Hit
from queuewright_studio.canvas.palette import by_category
from queuewright_studio.canvas.view import CanvasView
from queuewright_studio.widgets.icons import block_icon

_MOST_TARGETS = 12  # before the rest go in a submenu


class _Menu(QMenu):
    """Typing the start of an entry goes to it."""

    _typed = ""

    def event(self, event: QEvent) -> bool:
        # Single letters are shortcuts of the canvas, which still has the focus.
        if event.type() == QEvent.Type.ShortcutOverride:
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        letter = event.text().casefold()
        if not (letter.isprintable() and letter and (self._typed + letter).strip()):
            self._typed = ""
            super().keyPressEvent(event)
            return
        for typed in (self._typed + letter, letter):
            for action in self.actions():
                if action.isEnabled() and action.iconText().casefold().startswith(typed):
                    self._typed = typed
                    self.setActiveAction(action)
                    return


def open_at(view: CanvasView, pixel: QPointF) -> None:
    """Select what lies under `pixel`, unless it is selected, and show its menu."""
    if view.is_read_only:
        return
    hit, document = Hit(view, view.to_scene(pixel)), view.document
    item = hit.board_item
    if hit.entity is not None:
        view.entity_clicked.emit(hit.entity)
    elif hit.block:
        if not hit.block.is_selected:
            document.select([hit.block.name])
    elif item and item in view.board.selected():
        pass
    elif item and not isinstance(item, PictureItem):  # which is background until it is clicked
        view.diagram.select_links(())
        document.select_items([item.item.name])
    else:
        document.select(())
        if not (hit.link and hit.link.is_selected):
            view.diagram.select_links([hit.link.link] if hit.link else [])
    menu = _context_menu(view, hit.point) if hit.entity is None else _empty_menu(view)
    view.menu_opening.emit(menu)
    menu.popup(view.viewport().mapToGlobal(pixel.toPoint()))


def open_for_selection(view: CanvasView) -> None:
    """The context menu of the selection, whatever lies in the middle of the canvas."""
    if not view.is_read_only:
        menu = _context_menu(view, view.visible_box().centre)
        view.menu_opening.emit(menu)
        _open_by_key(view, menu)


def choose_block(view: CanvasView) -> None:
    menu = _empty_menu(view)
    _add_block_types(menu, view.add_block)
    _open_by_key(view, menu)


def choose_target(view: CanvasView) -> None:
    _open_for_block(view, _add_targets, "{} has no block that it can be linked to.")


def choose_link(view: CanvasView) -> None:
    _open_for_block(view, _add_links, "{} has no links.")


def choose_staff(view: CanvasView) -> None:
    _open_for_block(view, _add_staff, "{} cannot have staff.")


def _open_for_block(
    view: CanvasView, fill: Callable[[QMenu, CanvasView, str], None], if_empty: str
) -> None:
    if len(view.document.selection) != 1:
        view.notice.say("Select one block first.")
        return
    menu, name = _empty_menu(view), view.document.selection[0]
    fill(menu, view, name)
    _open_by_key(view, menu, if_empty.format(name))


def _open_by_key(view: CanvasView, menu: QMenu, if_empty: str = "") -> None:
    """Under the selection, with the first entry active."""
    usable = [one for one in menu.actions() if one.isEnabled() and not one.isSeparator()]
    if view.is_read_only or not usable:
        menu.deleteLater()
        if not view.is_read_only:
            view.notice.say(if_empty)
        return
    view.show_selection()
    place = view.visible_box().centre
    if names := view.document.selection:
        box = view.diagram.item_for(names[-1]).box
        place = box.centre[0], box.bottom
    menu.popup(view.viewport().mapToGlobal(view.mapFromScene(*place)))
    menu.setActiveAction(usable[0])


def _empty_menu(view: CanvasView) -> QMenu:
    menu = _Menu(view)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return menu


def _submenu(menu: QMenu, title: str) -> QMenu:
    submenu = _Menu(title, menu)
    menu.addMenu(submenu)
    return submenu


def _context_menu(view: CanvasView, point: Point) -> QMenu:
    """The menu for what is selected, or for the empty place at `point`."""
    menu = _empty_menu(view)
    if selection := view.document.selection:
        menu.addAction("Rename", view.rename_selection).setEnabled(len(selection) == 1)
        for title, fill in (("Link to", _add_targets), ("Unlink", _add_links)):
            submenu = _submenu(menu, title)
            if len(selection) == 1:
                fill(submenu, view, selection[0])
            submenu.setEnabled(not submenu.isEmpty())
        if len(selection) == 1 and (title := _staff_title(view, selection[0])):
            _add_staff(_submenu(menu, title), view, selection[0])
        menu.addSeparator()
    if selection or view.document.selected_items:
        menu.addAction("Cut", view.cut)
        menu.addAction("Copy", view.copy)
        menu.addAction("Duplicate", view.duplicate)
        menu.addSeparator()
        if selection:
            _add_grouping(menu, view)
            menu.addSeparator()
        menu.addAction("Delete", view.delete_selection)
    elif links := view.diagram.selected_links:
        menu.addAction("Delete link" if len(links) == 1 else "Delete links", view.delete_selection)
    else:
        _add_block_types(_submenu(menu, "Add block"), partial(view.editor.add, centre=point))
        board = _submenu(menu, "Insert")
        for item_type, label in INSERTS.items():
            board.addAction(label, partial(view.add_item, item_type, point))
        paste = menu.addAction("Paste", partial(view.paste, point))
        paste.setEnabled(clipboard_part() is not None or clipboard_has_items())
        menu.addAction("Insert from file…", view.insertion_wanted.emit)
        menu.addSeparator()
        for label, action in (
            ("Select all", view.select_all),
            ("Arrange blocks", view.arrange),
            ("Fit to view", view.fit_to_view),
        ):
            menu.addAction(label, action).setEnabled(bool(view.diagram.blocks))
    return menu


def _add_block_types(menu: QMenu, add: Callable[[str], object]) -> None:
    for declarations in by_category().values():
        menu.addSeparator()
        for one in declarations:
            menu.addAction(block_icon(one.type), one.label, partial(add, one.type))


def _add_targets(menu: QMenu, view: CanvasView, name: str) -> None:
    """Where a block's main exit may lead, and then a submenu for each of its other exits."""
    source, diagram = view.diagram.item_for(name), view.diagram

    def remoteness(target: str) -> tuple[bool, bool, float]:
        item = diagram.item_for(target.partition(".")[0])
        is_behind = item.centre[0] <= source.centre[0]
        return item is source, is_behind, math.dist(item.centre, source.centre)

    for key, port in sorted(source.ports.items(), key=lambda entry: entry[0] != "to"):
        targets = sorted(link_targets(view.document.model, port.block, key), key=remoteness)
        if not targets:
            continue
        exit_menu = menu
        if key != "to" and source.declaration:
            if not menu.findChild(QMenu):
                menu.addSeparator()
            exit_menu = _submenu(menu, source.declaration.by_name[key].label)
        for index, target in enumerate(targets):
            if index == _MOST_TARGETS:
                exit_menu = _submenu(exit_menu, "Further away")
                exit_menu.setStyleSheet("QMenu { menu-scrollable: 1; }")
            link = partial(view.editor.connect, port.block, key, target)
            exit_menu.addAction(target.replace("&", "&&"), link)


def _add_links(menu: QMenu, view: CanvasView, name: str) -> None:
    """The links that leave a block and then those that reach it. Choosing one deletes it."""
    name = view.diagram.groups.shown_as(name)
    touching = [link for link in view.diagram.links if name in (link.source, link.target)]
    for link in sorted(touching, key=lambda link: link.source != name):
        text = f"To {link.target}" if link.source == name else f"From {link.source}"
        text += f" ({link.label[:40]})" if link.label else ""
        menu.addAction(text.replace("&", "&&"), partial(view.editor.unlink, [link]))


def _staff_title(view: CanvasView, name: str) -> str:
    if view.staff.are_staff([name]):
        return "Work and teams"
    return "Staff" if staffing.staff_key(view.document.model.blocks[name]) else ""


def _add_staff(menu: QMenu, view: CanvasView, name: str) -> None:
    """Ticks for whom a block has, and, if it is staff itself, for the blocks that have it."""
    model = view.document.model

    def tick(holder: QMenu, label: str, block: str, staff: str) -> None:
        has_it = staff in staffing.assignments(model, block)
        if has_it or not staffing.refusal(model, block, staff):
            action = holder.addAction(label.replace("&", "&&"))
            action.setCheckable(True)
            action.setChecked(has_it)
            action.triggered.connect(lambda: view.staff.toggle(block, staff))

    is_staff = view.staff.are_staff([name])
    if is_staff:
        takers = [block for block, table in model.blocks.items() if staffing.staff_key(table)]
        teams = model.blocks_of("team")
        for block in sorted(takers, key=teams.__contains__):
            tick(menu, f"{block} (team)" if block in teams else block, block, name)
        menu.addSeparator()
    if staffing.staff_key(model.blocks[name]):
        holder = _submenu(menu, "Members") if is_staff else menu
        for staff in staffing.staff_of(model):
            tick(holder, staff, name, staff)
        holder.addSeparator()
        for type in STAFF:
            holder.addAction(f"New {type}", partial(view.staff.assign_new, name, type))
    if is_staff:
        menu.addAction("Skills grid…", view.skills_wanted.emit)


def _add_grouping(menu: QMenu, view: CanvasView) -> None:
    editor, groups, selection = view.groups, view.diagram.groups, view.document.selection
    menu.addAction("Group", partial(view.attempt, editor.group))
    if selected := editor.selected():
        menu.addAction("Ungroup", editor.ungroup)
        label = "Fold" if editor.would_fold(selected) else "Unfold"
        menu.addAction(label, partial(editor.fold_or_unfold, selected))
    if len(selected) == 1:
        menu.addAction("Save as building block…", view.saving_wanted.emit)
    if drop_targets := view.diagram.drop_targets(selection):
        submenu = _submenu(menu, "Add to submodel")
        for name in drop_targets:
            submenu.addAction(name.replace("&", "&&"), partial(editor.put_in, name))
    if any(name in groups.parent for name in selection):
        menu.addAction("Take out of submodel", editor.take_out)
