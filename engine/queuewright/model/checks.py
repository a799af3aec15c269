"""Everything that can be found wrong with a model without running it."""

import math
from collections import defaultdict
from collections.abc import Iterator

from queuewright.blocks.registry import declaration_of
from queuewright.errors import ModelError, Problem, few_suggestions, suggest
from queuewright.expressions.slips import usual_value
from queuewright.graphs import reachable
from queuewright.model.board_checks import board_faults
from queuewright.model.building import Builder
from queuewright.model.debugging import debug_faults
from queuewright.model.entity_types import type_faults
from queuewright.model.links import links
from queuewright.model.model import SECTIONS, TEXT_KEYS, TIME_UNITS, Model, spelled, stream_of
from queuewright.model.names import NAMED_SECTIONS, name_fault
from queuewright.model.periods import period_faults
from queuewright.runtime.run import Run

_MOST_HINTS = 5  # for unknown names in the layout, which leaves some suggestions for errors


@few_suggestions()
def check(model: Model) -> list[Problem]:
    """The errors and warnings of a model, errors first."""
    problems = [*_heading_faults(model), *_name_faults(model), *type_faults(model)]
    problems += period_faults(model)
    builder = Builder(model)
    problems += builder.problems
    is_built = not any(problem.is_error for problem in problems)
    if is_built:
        problems += builder.run.scope.unset_attributes()
        problems += _flow_faults(model, builder.run)
        problems += [slip for block in builder.run.blocks for slip in block.slips()]
        problems += _too_brief(builder.run)
    problems += _shared_streams(model)
    problems += board_faults(model, builder.run if is_built else None)
    problems += debug_faults(model)
    return sorted(dict.fromkeys(problems), key=lambda problem: not problem.is_error)


def require_sound(model: Model) -> list[Problem]:
    """Raise ModelError unless the model can run, and give its warnings."""
    problems = check(model)
    if not model.blocks:
        problems.append(Problem("The model has no blocks.", section=""))
    if errors := [problem for problem in problems if problem.is_error]:
        raise ModelError(errors)
    return problems


def _heading_faults(model: Model) -> Iterator[Problem]:
    known = ("format", *TEXT_KEYS, *SECTIONS)
    for key, value in model.data.items():
        if key not in known:
            yield Problem(f"there is no such key or section.{suggest(key, known)}", "", key, "")
        elif key in TEXT_KEYS and not isinstance(value, str):
            yield Problem("must be text in quotes.", "", key, "")
        elif key == "time_unit" and value not in TIME_UNITS:
            hint = suggest(value, TIME_UNITS)
            yield Problem(f'"{value}" is not one of {", ".join(TIME_UNITS)}.{hint}', "", key, "")
    unknown = 0
    for name in model.section("layout"):
        if name not in model.blocks:
            unknown += 1
            hint = suggest(name, model.blocks) if unknown <= _MOST_HINTS else ""
            message = f"there is no block of this name.{hint}"
            yield Problem(message, "", name, "layout", is_error=False)
        elif model.position(name) is None:
            yield Problem("a place is written [x, y].", "", name, "layout", is_error=False)


def _name_faults(model: Model) -> Iterator[Problem]:
    taken: set[str] = set()
    for section in NAMED_SECTIONS:
        for name in model.section(section):
            if fault := name_fault(name, section, taken):
                is_block = section == "blocks"
                yield Problem(fault, name) if is_block else Problem(fault, "", name, section)
            taken.add(spelled(name))


def _shared_streams(model: Model) -> Iterator[Problem]:
    owners: dict[str, str] = {}
    for name, table in model.blocks.items():
        first = owners.setdefault(stream_of(name, table), name)
        if spelled(first) != spelled(name):
            message = f"it draws the same random numbers as {first}."
            yield Problem(message, name, "stream", is_error=False)


def _too_brief(run: Run) -> Iterator[Problem]:
    """Durations that the clock would round by more than a thousandth, late in the run."""
    ends = [block.last_arrival() for block in run.blocks]
    end = run.length if run.length < math.inf else max(ends, default=0.0)
    for formula in (formula for block in run.blocks for formula in block.durations):
        usual = usual_value(formula.root)
        if usual and 0 < usual < 500 * math.ulp(end):
            message = (
                f"it is about {usual:.2g}, and by time {end:g} the clock moves in steps of "
                f"{math.ulp(end):.2g}, so it would be rounded badly. Start the times nearer to 0, "
                "or shorten the run."
            )
            yield formula.place.problem(message, is_error=False)


def _flow_faults(model: Model, run: Run) -> Iterator[Problem]:
    forward, backward = defaultdict(list), defaultdict(list)
    for link in links(model):
        forward[link.source].append(link.target)
        if link.carries == "entities":
            backward[link.target].append(link.source)
    declared = {name: declaration_of(table) for name, table in model.blocks.items()}
    origins = [name for name, found in declared.items() if found and not found.has_entry]
    reached = set(reachable(origins, forward.get))
    for name in model.blocks:
        if name not in reached:
            yield Problem("no entity can reach it. Link a block to it.", name, is_error=False)
    if not math.isinf(run.length):
        return
    for block in run.blocks:
        if block.is_endless():
            message = (
                f"{block.name} never stops, so give the run a length, or {block.name} a limit."
            )
            yield Problem(message, "", "length", "run", others=(block.name,))
    ways_out = [block.name for block in run.blocks if block.can_end_a_journey()]
    ways_out += [link.source for link in links(model) if link.port]
    stuck = reached.difference(reachable(ways_out, backward.get))
    if trapped := [name for name in model.blocks if name in stuck]:
        message = f"entities go round {', '.join(trapped)} for ever, so give the run a length."
        yield Problem(message, "", "length", "run", others=tuple(trapped))
