"""What happened, in plain words."""

from itertools import groupby, islice

from queuewright.blocks.parts.servers import ServerOwner
from queuewright.blocks.registry import HAPPENINGS
from queuewright.control.trace.notes import Note
from queuewright.formatting import format_number, listed
from queuewright.kernel.time_units import SHORT
from queuewright.runtime.block import Block

_MOST_SENTENCES = 12
_MOST_CLAUSES = 12


def server_name(block: Block, index: int) -> str:
    return block.server_name(index) if isinstance(block, ServerOwner) else ""


def _fill(template: str, note: Note) -> str:
    block, amount = note.block.name, format_number(note.amount)
    has_server = "{server}" in template or "{which}" in template
    server = server_name(note.block, int(note.amount)) if has_server else ""
    calendar = note.block.clock.calendar
    unit = f" {SHORT[calendar.unit_name][0]}" if calendar.is_shown else ""
    return template.format(
        block=block,
        amount=amount,
        number=int(note.amount) if "{number}" in template else 0,
        units=f"{amount} unit{'' if note.amount == 1 else 's'}",
        span=amount + unit,
        age=format_number(note.age) + unit,
        waited=f" after waiting {format_number(note.waited)}{unit}" if note.waited > 0 else "",
        server=f" with {server}" if server else "",
        which=f"{block}'s {server}" if server else block,
    )


def clauses(notes: list[Note]) -> list[tuple[Note, str]]:
    """What one entity does, as in "starts service at Till". Moves that go unsaid are left out."""
    found = []
    for note, following in zip(notes, [*notes[1:], None], strict=False):
        template = HAPPENINGS[note.what].clause
        if note.what == "moved" and following and following.events == note.events:
            if following.what == "moved":
                template = "goes through {block}"
            elif (
                following.block.name == note.block.name
                and "{block}" in HAPPENINGS[following.what].clause
            ):
                continue
        found.append((note, _fill(template, note)))
    return found


def _sentence(entity: int, notes: list[Note]) -> str:
    if entity == 0:
        return " ".join(_fill(HAPPENINGS[n.what].sentence, n) for n in notes[:_MOST_CLAUSES])
    said = [clause for _, clause in clauses(notes)]
    if len(said) > _MOST_CLAUSES:
        said[_MOST_CLAUSES - 2 : -1] = [f"takes {len(said) - _MOST_CLAUSES + 1:,} more steps"]
    subject = f"#{entity}" if entity > 0 else "An order"
    return f"{subject} {listed(said)}."


def sentences(notes: list[Note]) -> str:
    """All that happened in one event, in order."""
    groups = ((entity, list(run)) for entity, run in groupby(notes, lambda note: note.entity))
    said = [_sentence(entity, run) for entity, run in islice(groups, _MOST_SENTENCES)]
    if rest := sum(1 for _ in groups):
        said.append(f"And {rest:,} more.")
    return " ".join(said)
