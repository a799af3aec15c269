"""One entity's story: the steps that it has taken."""

from collections import deque
from typing import NamedTuple

from queuewright.control.state import shown
from queuewright.control.timeline import Moment, Timeline
from queuewright.control.trace.notes import Note, NoteRecorder
from queuewright.control.trace.replay import head_for, replay_before
from queuewright.control.trace.wording import clauses
from queuewright.expressions.statements import SetAttribute

MOST_STEPS = 500
_LONGEST_VALUE = 60


class Step(NamedTuple):
    moment: Moment
    text: str


class Journey:
    """An entity's latest steps up to the present. `update` brings it up to date."""

    def __init__(self, timeline: Timeline, entity: int) -> None:
        self.timeline = timeline
        self.entity = entity
        self._restart()

    def _restart(self) -> None:
        self._revision = self.timeline.revision
        self._cursor = replay_before(self.timeline, lambda run: run.created >= self.entity)
        self._recorder = self._cursor.run.observer = NoteRecorder(self._cursor.run, self.entity)
        self._steps: deque[Step] = deque(maxlen=MOST_STEPS)
        self._has_left = False
        self.omitted = 0  # steps before those that are kept

    def update(self, most_events: int) -> bool:
        """Replay some more events. True once it has reached the present."""
        now = self.timeline.present.moment
        is_behind = self.omitted > 0 and now < self._steps[-1].moment
        if is_behind or self._revision != self.timeline.revision:
            self._restart()
        if self._has_left:
            return True
        is_done = head_for(self._cursor, now, most_events)
        for note, clause in clauses(self._recorder.take()):
            self.omitted += len(self._steps) == MOST_STEPS
            text = clause[0].upper() + clause[1:] + _assignments(note)
            self._steps.append(Step(Moment(int(note.events), note.time), text))
            self._has_left = note.what == "left"
        return is_done

    def steps(self) -> list[Step]:
        """In order. After a rewind this includes steps that are yet to come, if they are known."""
        return list(self._steps)


def _assignments(note: Note) -> str:
    """As in ", which sets size to 3"."""
    slots = {one.attribute.slot for one in note.block.statements if isinstance(one, SetAttribute)}
    parts = [
        f"{name} to {shown(note.attributes[slot])[:_LONGEST_VALUE]}"
        for name, slot in note.block.run.scope.attribute_slots.items()
        if slot in slots and note.attributes
    ]
    return f", which sets {' and '.join(parts)}" if parts else ""
