"""The reference page of the blocks, written from their declarations.

`python -m queuewright.model.reference > docs/reference/blocks.md` renews the page in the manual.
"""

from collections.abc import Iterator

from queuewright.blocks.registry import DECLARATIONS
from queuewright.runtime.declaration import SHARED_KEYS, Declaration, Key

_INTRODUCTION = """\
# Blocks

Wherever a key takes a number, it also takes an [expression](expressions.md) in quotes. A *fixed*
key is worked out once before the run, from numbers and parameters. [Models](models.md) describes
the file, and the summaries of tallies and levels. [Rules of time](rules.md) says what happens
when things coincide.

Every block has a `type`, and may have these keys:
"""


def page() -> str:
    lines = [_INTRODUCTION, *_key_table(SHARED_KEYS)]
    for declaration in DECLARATIONS.values():
        lines += _section(declaration)
    return "\n".join(lines) + "\n"


def _section(declaration: Declaration) -> Iterator[str]:
    yield f"\n## {declaration.type}\n\n{declaration.help}"
    if keys := tuple(key for key in declaration.keys if key not in SHARED_KEYS):
        yield ""
        yield from _key_table(keys)
    if declaration.statistics:
        yield "\n| Statistic | Kind | Meaning |\n|---|---|---|"
    for statistic in declaration.statistics:
        yield f"| `{statistic.name}` | {statistic.measure.value} | {statistic.help} |"


def _key_table(keys: tuple[Key, ...]) -> Iterator[str]:
    yield "| Key | Holds | If left out | Meaning |\n|---|---|---|---|"
    for key in keys:
        yield _row(key, "")
        yield from (_row(part, f"{key.name}.") for part in key.parts)


def _row(key: Key, prefix: str) -> str:
    return f"| `{prefix}{key.name}` | {holds(key)} | {if_left_out(key)} | {meaning(key)} |"


# The studio's help words a key with these too. Backticks mark code.


def holds(key: Key) -> str:
    kind = ", ".join(f"`{choice}`" for choice in key.choices) or key.kind.value
    return kind + ", fixed" * key.fixed


def if_left_out(key: Key) -> str:
    default = "" if key.default is None else f"`{str(key.default).lower()}`"
    return "required" if key.required else default or key.placeholder


def meaning(key: Key) -> str:
    if not key.needs:
        return key.help
    other, allowed = key.needs
    values = " or ".join(f"`{value}`" for value in allowed)
    return f"{key.help} Only with `{other}`{f' = {values}' if values else ''}."


if __name__ == "__main__":
    print(page(), end="")
