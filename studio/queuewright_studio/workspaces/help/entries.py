"""What the search can find, and how well each thing matches what was typed."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import cache

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QMenuBar

from queuewright_studio.widgets.command import Command
from queuewright_studio.workspaces.help import synonyms

_FILLERS = {"a", "an", "the", "to", "of"}
_SHORTEST_TYPO = 4  # letters; a shorter word with one typo matches too many others


@dataclass(frozen=True)
class SearchEntry:
    title: str
    place: str  # the menu, or the kind of thing
    act: Callable[[], object]
    synonyms: str = ""
    keys: str = ""
    block_type: str = ""  # for its icon
    is_enabled: bool = True
    weight: float = 1.0


def plain(text: str) -> str:
    """A menu's text without its mnemonic."""
    return re.sub("&(.)", r"\1", text)


def keys_of(action: QAction) -> list[str]:
    shortcuts = action.keys if isinstance(action, Command) else action.shortcuts()
    return [keys.toString(QKeySequence.SequenceFormat.NativeText) for keys in shortcuts]


def menu_commands(bar: QMenuBar) -> Iterator[tuple[str, str, QAction]]:
    """Each command, after the name of its menu and its own. Submenus are filled as if opened."""
    menus = {menu.menuAction(): menu for menu in bar.window().findChildren(QMenu)}
    for heading in bar.actions():
        for action in menus[heading].actions():
            place, title = plain(heading.text()), plain(action.text())
            if submenu := menus.get(action):
                submenu.aboutToShow.emit()
                for inner in submenu.actions():
                    if inner.isEnabled() and not inner.isSeparator():
                        yield place, f"{title}: {plain(inner.text())}", inner
            elif not action.isSeparator():
                yield place, title, action


def command_entries(bar: QMenuBar) -> list[SearchEntry]:
    return [
        SearchEntry(
            title,
            place,
            action.trigger,
            synonyms.COMMANDS.get(title.removesuffix("…"), ""),
            next(iter(keys_of(action)), ""),
            is_enabled=action.isEnabled(),
        )
        for place, title, action in menu_commands(bar)
    ]


def matches(entries: Sequence[SearchEntry], typed: str) -> list[SearchEntry]:
    """Those that match every word, the best first."""
    words = _words(typed)
    words = [word for word in words if word not in _FILLERS] or words
    if not words:
        return [] if typed.strip() else sorted(entries, key=lambda entry: not entry.is_enabled)
    likeness = cache(_likeness)  # the names in a large model share most of their words
    ranked = []
    for entry in entries:
        own = _words(entry.title)
        fields = ((own, 1.0), (_words(entry.synonyms), 0.9), (_words(entry.place), 0.5))
        scores = [
            max((share * likeness(word, one) for some, share in fields for one in some), default=0)
            for word in words
        ]
        if all(scores):
            ranked.append(((-entry.weight * sum(scores), not entry.is_enabled, len(own)), entry))
    return [entry for _, entry in sorted(ranked, key=lambda pair: pair[0])]


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text.casefold())


def _likeness(typed: str, word: str) -> float:
    if typed == word:
        return 1.0
    if word.startswith(typed) or typed == f"{word}s":
        return 0.8
    if len(typed) > 2 and typed in word:
        return 0.4
    if len(typed) < _SHORTEST_TYPO or typed[0] != word[0]:
        return 0.0
    ratio = max(SequenceMatcher(None, typed, part).ratio() for part in (word, word[: len(typed)]))
    return 0.4 * ratio if ratio >= 0.8 or sorted(typed) == sorted(word) else 0.0
