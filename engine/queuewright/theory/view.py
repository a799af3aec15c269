"""A model as theory reads it: its blocks' keys, and why formulas may not apply to each."""

import math
from dataclasses import dataclass

from queuewright.blocks.parts.servers import pool_of
from queuewright.blocks.parts.timetable import Timetable
from queuewright.blocks.registry import declaration_of
from queuewright.blocks.timetabled import timetable_of
from queuewright.graphs import reachable
from queuewright.model.building import Builder
from queuewright.model.links import links_from
from queuewright.model.model import Model, Table
from queuewright.model.priorities import with_type_priorities
from queuewright.model.staffing import resources_in
from queuewright.model.values import as_list
from queuewright.runtime.keys import is_infinite
from queuewright.theory.algebra import Moments, UnknownError, not_negative
from queuewright.theory.assumptions import Doubt, Trust, local_doubt, unlisted_doubt, worst
from queuewright.theory.moments import Reader, tree_of


@dataclass(frozen=True)
class ResourceStation:
    """A resource whose units are the servers of one queue, and of nothing else.

    That is a seize with its delay and release, or a station with no other limit than this need.
    """

    resource: str
    delay: str | None = None


def _without_absent_limits(table: Table) -> Table:
    """A limit of inf is as if it were not given. A count of servers is not, as its default is 1."""
    declaration = declaration_of(table)
    keys = [key for key in declaration.keys if key.default is None] if declaration else []
    absent = [key.name for key in keys if key.is_limit and is_infinite(table.get(key.name))]
    return {key: table[key] for key in table if key not in absent} if absent else table


class ModelView:
    def __init__(self, model: Model) -> None:
        model = with_type_priorities(model)
        typed = {name: table for name, table in model.blocks.items() if declaration_of(table)}
        builder = Builder(model.with_value(("blocks",), typed))
        self.model = model
        self.run = builder.run
        self.reader = Reader(builder.run.scope)
        errors = [problem for problem in builder.problems if problem.is_error]
        broken = {p.block for p in errors if p.key != "to" or "to" in model.blocks.get(p.block, ())}
        # The keys of these blocks have passed their checks, but a link may be missing.
        self.blocks = {
            name: _without_absent_limits(table)
            for name, table in model.blocks.items()
            if declaration_of(table) and name not in broken
        }
        self.is_sound = not errors and len(typed) == len(model.blocks)
        self.doubts = {name: local_doubt(name, table) for name, table in self.blocks.items()}
        self.links = [link for item in self.blocks.items() for link in links_from(*item)]
        self.feeders: dict[str, list[str]] = {}
        for link in self.links:
            if not link.port:
                self.feeders.setdefault(link.target, []).append(link.source)
        self.pools = {name: pool for name in self.blocks if (pool := self._pool(name))}
        self.overall = worst(
            Doubt() if self.is_sound else Doubt(Trust.LOADS, "the model has mistakes"),
            *(unlisted_doubt(name, one, name in self.pools) for name, one in self.blocks.items()),
        )
        for name, table in self.blocks.items():
            self._note_doubts(name, table)

    def type_of(self, name: str) -> str:
        return str(self.blocks.get(name, {}).get("type", ""))

    def doubt(self, name: str, trust: Trust, reason: str) -> None:
        self.doubts[name] = worst(self.doubts.get(name, Doubt()), Doubt(trust, reason))

    def draw(self, source: object) -> Moments:
        """A duration that depends on no entity. Raises UnknownError."""
        return not_negative(self.reader.distribution(tree_of(source)))

    def fixed(self, name: str, key: str, otherwise: float) -> float:
        source = self.blocks[name].get(key)
        return otherwise if source is None else self.reader.distribution(tree_of(source)).mean

    def timetable(self, name: str) -> Timetable:
        """That of a source's rate or of a block's shifts. Raises UnknownError."""
        table = timetable_of(self.run.by_name[name])
        if table is None:
            raise UnknownError("has a timetable with a mistake")
        return table

    def average(self, name: str, key: str, end: float = math.inf) -> float:
        """The mean of a timetable over its period, or else from time 0 to the end."""
        if isinstance(self.blocks[name][key], str):
            return self.timetable(name).mean(min(end, self.run.length))
        rows = [[self.draw(cell).mean for cell in row] for row in self.blocks[name][key]]
        end = self.fixed(name, "period", min(end, self.run.length))
        if not 0 < end < math.inf:
            return rows[-1][1]
        ends = [*(min(start, end) for start, _ in rows[1:]), end]
        steps = zip(rows, ends, strict=True)
        return sum(value * max(stop - start, 0.0) for (start, value), stop in steps) / end

    def servers(self, name: str) -> float:
        """How many servers or units are at hand on average. Raises UnknownError."""
        table = self.blocks[name]
        if table["type"] == "team":
            return sum(map(self.servers, self.members(name)))
        if self._is_opened_by_statements(name):
            raise UnknownError("has a head count that statements set")
        key = "capacity" if table["type"] == "resource" else "servers"
        if is_infinite(table.get(key)) and "schedule" not in table:
            raise UnknownError("has no limit")
        if "schedule" in table:
            count = self.average(name, "schedule")
        else:
            count = (
                len(table[key]) if isinstance(table.get(key), list) else self.fixed(name, key, 1)
            )
        lost = 0.0  # for each unit of time up
        for kind in as_list(table.get("failures")):
            up, down = (self.draw(kind[part]).mean for part in ("up", "down"))
            if kind.get("by") == "count":
                if "service" not in table or isinstance(table["service"], list):
                    raise UnknownError("stops after so many uses")
                up *= self.draw(table["service"]).mean
            lost += down / up if up else math.inf
        return count * (1 / (1 + lost))

    def members(self, name: str) -> list[str]:
        """The resources of a team, through any teams inside it; or else the block itself."""
        found = resources_in(self.model, name) if name in self.blocks else []
        return [one for one in found if one in self.blocks]

    def _is_opened_by_statements(self, name: str) -> bool:
        block = self.run.by_name.get(name)
        pool = pool_of(block) if block else None
        return pool is not None and bool(pool.setters)

    def _has_one_user(self, resource: str) -> bool:
        """Any other way to use a resource is not listed, and makes the whole model inexact."""
        tables = self.blocks.values()
        users = sum(resource in table.get(key, ()) for table in tables for key in ("take", "needs"))
        return users == 1 and self.type_of(resource) == "resource"

    def _pool(self, name: str) -> ResourceStation | None:
        table = self.blocks[name]
        if is_infinite(table.get("servers")) and list(table.get("needs", {}).values()) == [1]:
            (resource,) = table["needs"]
            return ResourceStation(resource) if self._has_one_user(resource) else None
        if table["type"] != "seize" or list(table.get("take", {}).values()) != [1]:
            return None
        (resource,), delay = table["take"], str(table.get("to"))
        if self.type_of(delay) != "delay" or self.feeders[delay] != [name]:
            return None
        release = str(self.blocks[delay].get("to"))
        if self.type_of(release) != "release" or not self._has_one_user(resource):
            return None
        gives = self.blocks[release].get("give", table["take"])
        return ResourceStation(resource, delay) if gives.get(resource) == 1 else None

    def _note_doubts(self, name: str, table: Table) -> None:
        type = table["type"]
        for owner in (name, self.pools[name].resource) if name in self.pools else (name,):
            if self._is_opened_by_statements(owner):
                self.doubt(name, Trust.LOADS, f"statements set the head count of {owner}")
        if name in self.pools:
            self.doubt(name, *self.doubts[self.pools[name].resource])
        elif is_infinite(table.get("servers")):
            self.doubt(name, Trust.LOADS, f"{name} has no limit on its servers")
        elif type == "seize":
            self.doubt(
                name, Trust.LOADS, f"{name} takes resources for more than a delay of its own"
            )
        elif type in ("join", "unbatch"):
            self.doubt(name, Trust.LOADS, f"{name} regroups entities")
        if type == "station" and self.is_blocking(name):
            self._doubt_upstream(name)

    def is_blocking(self, name: str) -> bool:
        table = self.blocks[name]
        return table.get("when_full") == "block" and "queue_capacity" in table

    def _doubt_upstream(self, station: str) -> None:
        """Blocking reaches back to the last place that held the entity."""

        def before(name: str) -> list[str]:
            # Those who are turned away from a station pass straight through it.
            table = self.blocks[name]
            turns_away = {"on_balk", "on_reject"} & set(table)
            holds = table["type"] == "delay" or (table["type"] == "station" and not turns_away)
            return [] if holds and name != station else self.feeders.get(name, [])

        for name in reachable([station], before):
            self.doubt(name, Trust.LOADS, f"{station} blocks when it is full")
