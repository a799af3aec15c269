"""The table with a row for each customer, or for each visit where customers come round again."""

from collections.abc import Callable, Iterator
from itertools import pairwise

from queuewright.blocks.parts.servers import pool_of
from queuewright.classroom.hand.log import Log
from queuewright.classroom.hand.table import Column, HandTable, filled
from queuewright.control.state import shown
from queuewright.control.trace.notes import Note
from queuewright.control.trace.visits import Visit
from queuewright.errors import QueuewrightError
from queuewright.experiments.findings import Cell

_MOST_ACROSS = 3  # blocks whose columns stand side by side
_AWAY = ("off", "break", "paused")
_TINY = 1e-9


def _has_repeat_visits(log: Log) -> bool:
    return len({(visit.entity, visit.block) for visit in log.visits}) < len(log.visits)


def customer_table(log: Log, most_rows: int) -> HandTable:
    created = log.of("created")[:most_rows]
    if not created:
        raise QueuewrightError(log.stop or "Nobody arrives in this model, so there is no row.")
    if _has_repeat_visits(log) or len({visit.block for visit in log.visits}) > _MOST_ACROSS:
        return _visit_table(log, log.visits[:most_rows])
    return _Customers(log, created).table


def add_utilizations(table: HandTable, log: Log) -> None:
    """From time 0 to the table's end."""
    snapshot = log.at(table.end.time)
    for name, share in snapshot.utilizations.items():
        prefix, _, server = name.partition(".utilization")
        block = next(one for one in log.holders if one.prefix == prefix)
        seats = 1 if server else snapshot.pictures[block.name].seat_count
        is_steady = _is_always_present(log, block.name)
        span = "the time" if is_steady else "its time present"
        measure = f"Share of {span} that {server[1:] or block.name} is busy"
        if is_steady and snapshot.time:
            time = snapshot.time * seats
            table.add_ratio(measure, round(share * time, 9), time)
        elif snapshot.time:
            table.results.append([measure, "", share])


def _is_always_present(log: Log, block: str) -> bool:
    pictures = [one.pictures[block] for one in log.snapshots]
    states = {seat.state for picture in pictures for seat in picture.seats}
    return len({one.seat_count for one in pictures}) == 1 and states.isdisjoint(_AWAY)


def _wait(visit: Visit) -> float | None:
    end = visit.left if visit.started is None else visit.started
    return None if end is None else end - visit.arrived


def _outcome(visit: Visit) -> str:
    return "" if visit.outcome == "done" else visit.outcome


def _add_waits(table: HandTable, visits: list[Visit], where: str) -> None:
    waits = [wait for visit in visits if (wait := _wait(visit)) is not None]
    waited = sum(wait > _TINY for wait in waits)
    times = [visit.service for visit in visits if visit.service is not None]
    table.add_ratio(f"Mean wait{where}", sum(waits), len(waits))
    table.add_ratio(f"Share who wait{where}", waited, len(waits))
    table.add_ratio(f"Mean wait of those who wait{where}", sum(waits), waited)
    table.add_ratio(f"Mean service time{where}", sum(times), len(times))


def _visit_table(log: Log, visits: list[Visit]) -> HandTable:
    columns = [
        Column("Visit", range(1, len(visits) + 1), is_given=True),
        Column("Who", [f"{visit.type} #{visit.entity}" for visit in visits]),
        Column("Where", [visit.block for visit in visits]),
        Column("Arrives", [visit.arrived for visit in visits]),
        Column("Begins", [visit.started for visit in visits]),
        Column("Wait", [_wait(visit) for visit in visits], True),
        Column("Takes", [visit.service for visit in visits], True),
        Column("Leaves", [visit.left for visit in visits]),
        Column("Outcome", [_outcome(visit) for visit in visits]),
    ]
    ends = [log.snapshots[-1].time if visit.left is None else visit.left for visit in visits]
    moments = [log.at(visit.arrived).moment for visit in visits]
    table = HandTable("Visits", filled(columns), moments, log.at(max(ends)).moment)
    for block in log.holders:
        if log.script.model.blocks[block.name]["type"] != "delay":
            _add_waits(
                table, [one for one in visits if one.block == block.name], f" at {block.name}"
            )
    add_utilizations(table, log)
    return table


class _Customers:
    def __init__(self, log: Log, created: list[Note]) -> None:
        self.log, self.created = log, created
        self.ids = [int(note.entity) for note in created]
        gone = {int(note.entity): note.time for note in log.of("left")}
        self.places: dict[str, dict[int, Visit]] = {}
        for visit in log.visits:
            if visit.entity in self.ids:
                self.places.setdefault(visit.block, {})[visit.entity] = visit
        self.idle: list[Column] = []
        spent = [gone[n.entity] - n.time if n.entity in gone else None for n in created]
        stay = Column("Time in system", spent, True)
        columns = [
            Column(
                created[0].type if self._is_of_one_type() else "Customer", self.ids, False, True
            ),
            *self._arrivals(),
            *self._attributes(),
            *(column for block in self.places for column in self._stop(block)),
            *([stay] if self.places else []),
            *self.idle,
        ]
        end = max(gone.get(id, log.snapshots[-1].time) for id in self.ids)
        moments = [log.at(note.time).moment for note in created]
        table = self.table = HandTable("Customers", filled(columns), moments, log.at(end).moment)
        for block, visits in self.places.items():
            if log.script.model.blocks[block]["type"] != "delay":
                _add_waits(table, [*visits.values()], f" at {block}" * (len(self.places) > 1))
        if self.places:
            span = created[-1].time - created[0].time
            table.add_ratio("Mean time between arrivals", span, len(created) - 1)
            table.add_ratio("Mean time in system", stay.total(), len(spent) - spent.count(None))
        for column in self.idle:
            table.add_ratio("Share of the time that the server is idle", column.total(), end)
        for column in filled(self._attributes()):
            if column.is_summed:
                count = sum(cell is not None for cell in column.cells)
                table.add_ratio(f"Mean {column.heading}", column.total(), count)
        add_utilizations(table, log)

    def _is_of_one_type(self) -> bool:
        types = {note.type for note in self.created}
        return len(types) == 1 and types != {"Entity"}

    def _digits(self, key: str | None, block: str = "") -> list[Column]:
        """With None for `key`, those that belong to no column of times."""
        found = []
        for field in self.log.script.digits:
            is_time = field.key in ("interarrival", "service", "duration")
            if (field.key == key or (key is None and not is_time)) and block in ("", field.block):
                digits = {int(note.entity): text for note, text in self.log.digits(field)}
                heading = (
                    "Random digits" if is_time else f"Digits for {field.label.split(': ')[-1]}"
                )
                found.append(Column(heading, [digits.get(id) for id in self.ids], is_given=True))
        return found

    def _arrivals(self) -> Iterator[Column]:
        times = [note.time for note in self.created]
        digits = self._digits("interarrival")
        if len({note.type for note in self.created}) > 1:
            yield Column("Type", [note.type for note in self.created], is_given=not digits)
        yield from digits
        if self.places or digits:
            source = self.log.script.model.blocks[self.created[0].block.name]
            gaps = [None if "first" in source else times[0] or None]
            gaps += [later - time for time, later in pairwise(times)]
            yield Column("Time since last arrival", gaps, True, not digits)
            yield Column("Arrival time", times)

    def _attributes(self) -> Iterator[Column]:
        yield from self._digits(None)
        for name, slot in self.log.run.scope.attribute_slots.items():
            values = [self.log.entities[id].get(slot) for id in self.ids]
            cells = [v if isinstance(v, float | str | None) else shown(v) for v in values]
            if " " not in name:  # the engine's own have spaces
                yield Column(name, cells, any(isinstance(cell, float) for cell in cells))

    def _stop(self, block: str) -> Iterator[Column]:
        visits, kind = self.places[block], self.log.script.model.blocks[block]["type"]
        is_only = len(self.places) == 1
        digits = self._digits("service", block) + self._digits("duration", block)

        def column(heading: str, read: Callable[[Visit], Cell], *flags: bool) -> Column:
            cells = [read(visits[id]) if id in visits else None for id in self.ids]
            return Column(heading if is_only else f"{block}: {heading.lower()}", cells, *flags)

        yield from digits
        if kind == "station":
            yield column("Server", lambda visit: visit.server)
            yield column("Service time", lambda visit: visit.service, True, not digits)
            yield column("Service begins", lambda v: None if _outcome(v) else v.started)
        if kind == "delay":
            yield column("Duration", lambda visit: visit.service, True, not digits)
        else:
            yield column("Wait in queue", _wait, True)
        yield column("Service ends" if kind == "station" else "Leaves", _end)
        yield column("Outcome", _outcome)
        pool = pool_of(self.log.run.by_name[block])
        if is_only and pool and len(pool.servers) == 1 and _is_always_present(self.log, block):
            self.idle = [Column("Idle time of server", self._idle_times(block), True)]

    def _idle_times(self, block: str) -> list[Cell]:
        """The idle time since the service before, whoever had that."""
        idle, before = 0.0, {}
        starts = {v.started: v.entity for v in self.log.visits if v.block == block and v.service}
        for snapshot, following in pairwise([*self.log.snapshots, self.log.snapshots[-1]]):
            if snapshot.time in starts:
                before[starts[snapshot.time]], idle = idle, 0.0
            if not snapshot.pictures[block].busy:
                idle += following.time - snapshot.time
        return [before.get(id) for id in self.ids]


def _end(visit: Visit) -> float | None:
    return None if _outcome(visit) else visit.left
