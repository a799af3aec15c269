"""The commands of the Help menu."""

import re
from functools import cached_property, partial

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QMainWindow, QMenu, QWidget

from queuewright.blocks.registry import DECLARATIONS, declaration_of
from queuewright.model.model import Model
from queuewright_studio.core.document import Document
from queuewright_studio.widgets import message_boxes
from queuewright_studio.widgets.command import Command
from queuewright_studio.window.guide import Guide
from queuewright_studio.window.pages import Pages
from queuewright_studio.workspaces.help.entries import SearchEntry, command_entries
from queuewright_studio.workspaces.help.search import SearchBox
from queuewright_studio.workspaces.help.viewer import GENERAL_TOPICS, HelpViewer

_EXAMPLE_WEIGHT = 0.7  # "queue" is more often a block to add than a word in a title


class HelpCommands(QObject):
    def __init__(self, window: QMainWindow, pages: Pages, document: Document, guide: Guide) -> None:
        super().__init__(window)
        self._main, self._pages, self._editor = window, pages, pages.editor
        self._document, self.guide = document, guide
        add = partial(Command, window)
        self.search = add("&Search…", self._search, "Ctrl+K", "Ctrl+F", icon="magnify")
        self.explain = add(
            "&Help on the selection", self._explain, "F1", "Ctrl+/", icon="help-circle-outline"
        )
        self.pages = [
            add(f"&{title}", partial(self._show, topic)) for topic, title in GENERAL_TOPICS.items()
        ]
        self.start_guide = add("&Guided first model", self.guide.start)
        self.about = add("&About Queuewright", partial(message_boxes.about, window))
        self.about.setMenuRole(self.about.MenuRole.AboutRole)
        pages.start.guide_wanted.connect(self.guide.start)
        self._editor.canvas.menu_opening.connect(self._add_to_canvas_menu)

    @cached_property
    def viewer(self) -> HelpViewer:
        viewer = HelpViewer(self._main, self._examples())
        viewer.example_chosen.connect(self._pages.play_example)
        viewer.guide_wanted.connect(self.guide.start)
        return viewer

    @cached_property
    def search_box(self) -> SearchBox:
        return SearchBox(self._main)

    def _examples(self) -> list[Model]:
        return [card.model for card in self._pages.start.gallery.cards]

    def _show(self, topic: str) -> None:
        self.viewer.show_topic(topic)

    def _explain(self) -> None:
        self.viewer.show_topic(*self._subject())

    def _subject(self) -> tuple[str, str]:
        """The topic, and the key if the focus is in one of the form's folded fields."""
        editor, document, focus = self._editor, self._document, self._main.focusWidget()
        if not editor.isVisible():
            return "index", ""
        if focus is editor.blocks:
            for block_type, entry in editor.blocks.entries.items():
                if entry is editor.blocks.currentItem():
                    return f"block/{block_type}", ""
        for name in document.selection[:1]:
            if declaration := declaration_of(document.model.blocks[name]):
                named = re.match(r"field:(\w+)", focus.objectName()) if focus else None
                key = declaration.by_name.get(named[1]) if named else None
                return f"block/{declaration.type}", key.name if key and not key.common else ""
        return "index", ""

    def _add_to_canvas_menu(self, menu: QMenu) -> None:
        if len(self._document.selection) == 1 and self._editor.follower.entity is None:
            menu.addSeparator()
            menu.addAction(self.explain)

    def _search(self) -> None:
        self._pages.commit()
        self.search_box.open(self._entries)

    def _entries(self) -> list[SearchEntry]:
        commands = command_entries(self._main.menuBar())
        others = [entry for entry in commands if entry.act != self.search.trigger]
        return [*self._block_entries(), *others, *self._other_entries()]

    def _block_entries(self) -> list[SearchEntry]:
        return [
            SearchEntry(
                f"Add {one.label}",
                "Palette",
                partial(self._add_block, one.type),
                f"{one.synonyms} block",
                block_type=one.type,
            )
            for one in DECLARATIONS.values()
        ]

    def _other_entries(self) -> list[SearchEntry]:
        editor, entries = self._editor, []
        for name, table in self._document.model.blocks.items():
            kind, go = str(table.get("type")), partial(self._go_to, name)
            entries.append(SearchEntry(f"Go to {name}", "This model", go, kind, block_type=kind))
        for name, panel in editor.tab_panels.items():
            entries.append(
                SearchEntry(f"Show {name}", "Bottom panels", partial(self._show_tab, panel))
            )
        for model in self._examples():
            play = partial(self._pages.play_example, model)
            entries.append(SearchEntry(model.title, "Example", play, weight=_EXAMPLE_WEIGHT))
        return entries

    def _add_block(self, block_type: str) -> None:
        self._pages.show_editor()
        self._editor.canvas.add_block(block_type)

    def _go_to(self, name: str) -> None:
        self._pages.show_editor()
        self._editor.follower.stop()
        self._document.select([name])
        self._editor.canvas.show_selection()

    def _show_tab(self, panel: QWidget) -> None:
        self._pages.show_editor()
        self._editor.show_tab(panel)
