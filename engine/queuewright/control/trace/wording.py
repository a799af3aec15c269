"""What happened, and how things stand, in plain words."""

from itertools import groupby, islice

from queuewright.blocks.inventory.store import Inventory
from queuewright.blocks.level.level import ContinuousLevel
from queuewright.blocks.parts.crew import Crew
from queuewright.blocks.resource import Resource
from queuewright.blocks.station.station import Station
from queuewright.control.trace.notes import Note
from queuewright.control.wording import listed
from queuewright.formatting import format_number
from queuewright.runtime.block import Block

_MOST_SENTENCES = 12
_MOST_CLAUSES = 12

# What an entity does.
_CLAUSES = {
    "moved": "goes to {block}",
    "passing": "goes through {block}",
    "created": "enters at {block}",
    "left": "leaves at {block} after {age} in the model",
    "queued": "joins the line at {block}, which makes {amount} waiting",
    "switched": "leaves the line at {block} for a better one",
    "started": "starts service at {block}{server}{waited}",
    "resumed": "resumes service at {block}{server}",
    "set-up": "needs a set-up of {amount} first",
    "finished": "finishes service at {block}",
    "delayed": "begins a delay of {amount} at {block}",
    "balked": "balks at {block}",
    "reneged": "gives up at {block}{waited}",
    "rejected": "is turned away from {block}, which is full",
    "held back": "is held back, because {block} is full",
    "admitted": "is let into {block}",
    "preempted": "is preempted at {block}, with {amount} still to do",
    "seized": "seizes {amount} of {block}",
    "released": "releases {amount} of {block}",
    "displaced": "loses {amount} of {block} to a more urgent entity",
    "gathered": "joins the batch forming at {block}",
    "batched": "is packed into batch #{number}",
    "unbatched": "is unpacked from batch #{number} at {block}",
    "forked": "is a copy of #{number}",
    "awaiting": "waits at {block} for {amount} more of its copies",
    "joined": "is joined with its copies at {block}",
    "stopped": "waits at {block}, which is shut",
    "passed": "is let through {block}{waited}",
    "demanded": "asks {block} for {units}",
    "backordered": "must wait for {units} of them",
    "lost": "goes without {units}",
    "supplied": "has its {units} from {block}{waited}",
    "failed": "is interrupted, because {which} fails",
    "repaired": "can go on, because {which} is repaired",
}
# What a block does by itself.
_SENTENCES = {
    "demanded": "{block} gets an order for {units}.",
    "backordered": "{block} owes {units} of it.",
    "lost": "{block} cannot supply {units} of it.",
    "supplied": "{block} has met a demand for {units}.",
    "ordered": "{block} orders {units}.",
    "delivered": "{block} takes delivery of {units}.",
    "expired": "{block} throws out {units}, past the shelf life.",
    "failed": "{which} fails.",
    "repaired": "{which} is repaired.",
    "shift": "The shift changes at {block}, to {amount} on duty.",
    "rose": "{block} rises to {amount}.",
    "fell": "{block} falls to {amount}.",
    "ended": "{block} ends the run.",
}
# These do not name the block, so they cannot stand in for the move into it.
_UNPLACED = frozenset(["seized", "released", "batched", "forked"])


def crew_of(block: Block) -> Crew | None:
    return block.crew if isinstance(block, Station | Resource) else None


def server_name(block: Block, index: int) -> str:
    """As in "Ann" or "server 2". Empty for a block's only server, unless it has a name."""
    crew = crew_of(block)
    if crew is None or index < 0:
        return ""
    noun = "unit" if isinstance(block, Resource) else "server"
    return crew.servers[index].name or (f"{noun} {index + 1}" if len(crew.servers) > 1 else "")


def _fill(template: str, note: Note) -> str:
    block, amount = note.block.name, format_number(note.amount)
    has_server = note.what in ("started", "resumed", "failed", "repaired")
    server = server_name(note.block, int(note.amount)) if has_server else ""
    return template.format(
        block=block,
        amount=amount,
        number=int(note.amount) if "{number}" in template else 0,
        units=f"{amount} unit{'' if note.amount == 1 else 's'}",
        age=format_number(note.age),
        waited=f" after waiting {format_number(note.waited)}" if note.waited > 0 else "",
        server=f" with {server}" if server else "",
        which=f"{block}'s {server}" if server else block,
    )


def clauses(notes: list[Note]) -> list[tuple[Note, str]]:
    """What one entity does, as in "starts service at Till". Moves that go unsaid are left out."""
    found = []
    for note, following in zip(notes, [*notes[1:], None], strict=False):
        what = note.what
        if what == "moved" and following and following.events == note.events:
            if following.what == "moved":
                what = "passing"
            elif following.block.name == note.block.name and following.what not in _UNPLACED:
                continue
        template = _CLAUSES.get(what)
        found.append((note, _fill(template, note) if template else f"{what} at {note.block.name}"))
    return found


def _sentence(entity: int, notes: list[Note]) -> str:
    if entity == 0:
        return " ".join(
            _fill(_SENTENCES[n.what], n) if n.what in _SENTENCES else f"{n.block.name}: {n.what}."
            for n in notes[:_MOST_CLAUSES]
        )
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


def standing(block: Block) -> str:
    """As in "2 waiting, 1 of 1 busy". Empty for a block that holds nothing."""
    if isinstance(block, ContinuousLevel):
        return f"at {format_number(block.curve.present())}"
    if isinstance(block, Inventory):
        ledger = block.ledger
        parts = [f"{format_number(ledger.on_hand.present())} on hand"]
        others = [(ledger.backorders.present(), "owed"), (block.supply.units, "on order")]
    elif crew := crew_of(block):
        present = max(crew.present.value, crew.busy.value)
        parts, others = [f"{crew.busy.value:,.0f} of {present:,.0f} busy"], []
        if isinstance(block, Station):
            line, word = (
                (block.sharing.jobs, "sharing")
                if block.sharing
                else (block.waiting.line, "waiting")
            )
            parts.insert(0, f"{line.size:,} {word}")
            outside = len(block.door.held) if block.door else 0
            others = [(block.blocked.value, "blocked"), (outside, "held back")]
        others.append((crew.down.value, "down"))
    elif f"{block.prefix}.queue" in block.run.scope.collectors:
        return f"{block.crowd():,.0f} waiting"
    elif f"{block.prefix}.contents" in block.run.scope.collectors:
        return f"{block.crowd():,.0f} inside"
    else:
        return ""
    return ", ".join(parts + [f"{format_number(count)} {word}" for count, word in others if count])
