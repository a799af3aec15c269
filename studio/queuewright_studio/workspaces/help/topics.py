"""The pages of the help, as HTML, written from the declarations and the menus."""

import re
from collections.abc import Iterable, Iterator, Sequence
from html import escape

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMenuBar

from queuewright.expressions.catalogue import FUNCTIONS
from queuewright.model import reference
from queuewright.model.model import Model
from queuewright.model.values import text_of
from queuewright.runtime.declaration import Declaration, Key
from queuewright_studio.canvas.palette import by_category
from queuewright_studio.forms.completion import SUGGEST_KEYS
from queuewright_studio.workspaces.help.entries import keys_of, menu_commands

_MOST_EXAMPLES = 6
_KINDS_OF_FUNCTION = {
    "continuous": "Continuous distributions",
    "discrete": "Discrete distributions",
    "table": "Distributions from a table",
    "combined": "Combined draws",
    "file": "Data files",
    "math": "Numbers and lists",
    "arena": "Arena's names",
}
# What the canvas and the forms answer to by themselves, without a command in the menus.
_OTHER_KEYS = {
    "On the canvas": (
        ("Select the next or the previous block", ["PgDown", "PgUp"]),
        ("Select the neighbour (any arrow; Shift adds it)", ["Ctrl+Right"]),
        ("Move the selection (any arrow)", ["Right"]),
        ("Resize a board item (any arrow)", ["Shift+Right"]),
        ("Move the selected slider", ["+", "-"]),
        ("Go to the form", ["Return"]),
        ("Select nothing", ["Esc"]),
        ("Open the context menu", ["Shift+F10"]),
    ),
    "In the form": (
        ("List the names and functions", [SUGGEST_KEYS]),
        ("Go back to the canvas", ["Esc"]),
    ),
}


def index() -> str:
    parts = [
        "<h1>Help</h1><p>Select a block and press F1 to come straight to its page. See also "
        f"{_link('functions', 'Functions')} and {_link('shortcuts', 'Keyboard shortcuts')}, or "
        f"try the {_link('guide', 'Guided first model')}.</p>"
    ]
    for category, declarations in by_category().items():
        rows = [(_link(f"block/{one.type}", one.label), _prose(one.help)) for one in declarations]
        parts += [f"<h2>{escape(category)}</h2>", _table(rows, (18, 82))]
    return "".join(parts)


def block(declaration: Declaration, examples: Sequence[Model]) -> str:
    parts = [f"<h1>{escape(declaration.label)}</h1><p>{_prose(declaration.help)}</p>"]
    if others := declaration.synonyms:
        parts.append(f"<p class=muted>Other words for it: {others}.</p>")
    parts += _uses(declaration, examples)
    groups: dict[str, list[Key]] = {"Settings": [], "Exits": list(declaration.exits)}
    for key in sorted(declaration.keys, key=lambda key: key.group == "More"):
        if key not in declaration.exits:
            groups.setdefault("Settings" if key.common else key.group, []).append(key)
    for title, keys in groups.items():
        if keys:
            rows = [row for key in keys for row in _key_rows(key)]
            heads = ("In the form and the file", "Meaning", "If left out")
            parts += [f"<h2>{escape(title)}</h2>", _table(rows, (28, 54, 18), heads)]
    if statistics := declaration.statistics:
        rows = [(_code(one.name), _prose(one.help), one.measure.value) for one in statistics]
        name = _code(f"{declaration.label}.{statistics[0].name}")
        parts += [
            f"<h2>Statistics</h2><p>Each follows the block's name, as in {name}.</p>",
            _table(rows, (28, 54, 18), ("Name", "Meaning", "Kind")),
        ]
    return "".join(parts)


def functions() -> str:
    parts = [
        "<h1>Functions</h1><p>Wherever a form takes a number, it also takes an expression, such as "
        f"{_code('2 + exponential(3)')}. An expression can use these functions, the model's "
        f"parameters and variables, {_code('now')}, an attribute such as {_code('entity.age')}, "
        f"and a statistic such as {_code('Till.queue')}.</p>"
    ]
    for kind in dict.fromkeys(function.kind for function in FUNCTIONS.values()):
        rows = [
            (_code(one.signature), f"{_prose(one.help)}<br>{_muted(_code(one.example))}")
            for one in FUNCTIONS.values()
            if one.kind == kind
        ]
        parts += [f"<h2>{_KINDS_OF_FUNCTION[kind]}</h2>", _table(rows, (45, 55))]
    return "".join(parts)


def shortcuts(bar: QMenuBar) -> str:
    groups: dict[str, list[tuple[str, list[str]]]] = {}
    for menu, title, action in menu_commands(bar):
        if keys := keys_of(action):
            groups.setdefault(menu, []).append((title.removesuffix("…"), keys))
    native = QKeySequence.SequenceFormat.NativeText
    for place, others in _OTHER_KEYS.items():
        groups[place] = [
            (title, [QKeySequence(key).toString(native) for key in keys]) for title, keys in others
        ]
    parts = ["<h1>Keyboard shortcuts</h1>"]
    for place, commands in groups.items():
        rows = [(escape(title), " or ".join(map(_code, keys))) for title, keys in commands]
        parts += [f"<h2>{escape(place)}</h2>", _table(rows, (60, 40))]
    return "".join(parts)


def _key_rows(key: Key, prefix: str = "") -> Iterator[tuple[str, ...]]:
    name = prefix + key.name
    label = escape(key.label) if prefix else f"<b>{escape(key.label)}</b>"
    yield (
        f'<a name="{name}">{label}</a><br>{_muted(_code(name))}',
        f"{_prose(reference.meaning(key))}<br>{_muted(_prose(reference.holds(key)))}",
        _prose(reference.if_left_out(key)),
    )
    for part in key.parts:
        yield from _key_rows(part, f"{name}.")


def _uses(declaration: Declaration, examples: Sequence[Model]) -> Iterator[str]:
    """Its settings in the first example that has one, and links to those examples."""
    uses = {
        number: found[0]
        for number, model in enumerate(examples)
        if (found := [n for n, table in model.blocks.items() if table["type"] == declaration.type])
    }
    if uses:
        number, name = next(iter(uses.items()))
        lead = f"{name}, in “{examples[number].title}”"
        values = examples[number].blocks[name]
    else:
        lead, values = "A new one", {key.name: key.initial for key in declaration.keys}
    settings = [
        f"{escape(key.label)}: {_code(text)}"
        for key in declaration.keys
        if key.common and 0 < len(text := text_of(values.get(key.name))) <= 80
    ]
    if uses or settings:
        yield "<h2>Example</h2>"
    if settings:
        yield f"<p>{escape(lead)}. {'; '.join(settings)}.</p>"
    if uses:
        links = [_link(f"example/{number}", examples[number].title) for number in uses]
        yield f"<p>Open and run: {' · '.join(links[:_MOST_EXAMPLES])}</p>"


def _table(rows: Iterable[Sequence[str]], widths: Sequence[int], heads: Sequence[str] = ()) -> str:
    lines = ["".join(f"<th align=left>{head}</th>" for head in heads)] if heads else []
    for row in rows:
        cells = zip(row, widths, strict=True)
        lines.append("".join(f'<td width="{width}%">{cell}</td>' for cell, width in cells))
    return f'<table width="100%" cellpadding=4><tr>{"</tr><tr>".join(lines)}</tr></table>'


def _link(topic: str, words: str) -> str:
    return f'<a href="{topic}">{escape(words)}</a>'


def _code(text: str) -> str:
    return f"<code>{escape(text)}</code>"


def _muted(html: str) -> str:
    return f"<span class=muted>{html}</span>"


def _prose(text: str) -> str:
    return re.sub("`(.*?)`", r"<code>\1</code>", escape(text))
