"""Building blocks: a submodel in a file of its own, with all that it needs."""

from collections.abc import Iterator
from functools import partial

from queuewright.expressions.tokens import tokenize
from queuewright.geometry import Point
from queuewright.model import edits, grouping
from queuewright.model.groups import Groups
from queuewright.model.model import Model, spelled
from queuewright.model.names import fresh_name, name_fault, taken_names
from queuewright.model.references import Rewriter
from queuewright.model.renaming import rename, type_texts
from queuewright.model.staffing import staff_of

_VALUES = ("parameters", "variables")


def building_block(model: Model, name: str) -> Model:
    """A submodel with the parameters, variables, types, timetables and staff that it uses."""
    blocks = Groups(model).whole([name])
    words, types = _needs(model, blocks)
    blocks += [n for n in staff_of(model) if spelled(n) in words]
    part = edits.extract(model, blocks, keeps_links=False)
    sections = {s: {n: v for n, v in model.section(s).items() if n in words} for s in _VALUES}
    sections["timetables"] = {n: v for n, v in model.timetables.items() if spelled(n) in words}
    sections["types"] = {n: v for n, v in model.section("types").items() if spelled(n) in types}
    heading = {"format": model.data["format"], "title": name, "time_unit": model.time_unit}
    rest = part.with_value(("timetables",), None).data
    return Model(heading | {s: table for s, table in sections.items() if table} | dict(rest))


def _needs(model: Model, blocks: list[str]) -> tuple[set[str], set[str]]:
    """The names and the types that blocks use, directly or through others, as they are spelled."""
    words: set[str] = set()
    types: set[str] = set()

    def note(found: set[str], name: str) -> str:
        found.add(spelled(name))
        return name

    def read(text: str) -> str:
        for token in tokenize(text):
            if token.kind == "name":
                words.add(token.text.partition(".")[0])
                types.add(token.text.partition(".by.")[2].partition(".")[0])
        types.update(spelled(token.text[1:-1]) for token in type_texts(text))
        return text

    def read_timetable(text: str) -> str:
        quoted = [token.text[1:-1] for token in tokenize(text) if token.kind == "text"]
        words.update(spelled(name) for name in (text, *quoted) if name in model.timetables)
        return text

    reader = Rewriter(partial(note, words), partial(note, types), read, read_timetable)
    weeks = {spelled(name): table for name, table in model.timetables.items()}
    for name in blocks:
        reader.table(model.blocks[name])
    resources = {spelled(name): name for name in staff_of(model)}
    seen: set[str] = set()
    while fresh := words - seen:
        seen |= fresh
        for word in fresh:
            reader.setting(model.parameters.get(word))
            reader.texts(model.variables.get(word))
            reader.week(weeks.get(word))
            if word in resources:
                reader.table(model.blocks[resources[word]])
    return words, types


def as_building_block(part: Model, name: str) -> Model:
    """A model whose blocks, staff aside, are in one submodel. It is called `name` if new."""
    groups = Groups(part)
    resources = staff_of(part)
    loose = [block for block in groups.outermost(part.blocks) if block not in resources]
    if not loose or (len(loose) == 1 and loose[0] in groups.members):
        return part
    wanted = "Submodel" if name_fault(name, "blocks", ()) else name
    return grouping.group(part, loose, wanted)[0]


def shared_resources(model: Model, part: Model) -> list[str]:
    """The staff outside the part's submodel for which the model's own will stand in."""
    own = staff_of(model)
    return [n for n in staff_of(part) if n in own and n not in Groups(part).parent]


def insert(model: Model, part: Model, offset: Point) -> tuple[Model, list[str]]:
    """Add a building block, and give the names of the new blocks.

    A parameter or variable is shared if the model has it with the same value, and else renamed.
    """
    shared = shared_resources(model, part)
    while clash := next(_clashes(model, part), None):
        section, name = clash
        free = spelled(fresh_name(name, taken_names(model) | taken_names(part)))
        part = rename(part, section, name, free)
    for section in (*_VALUES, "timetables", "types"):
        for name, value in part.section(section).items():
            if name not in model.section(section):
                model = model.with_value((section, name), value)
    for name in shared:
        part = part.with_value(("blocks", name), None)
    return edits.paste(model, part, offset)


def _clashes(model: Model, part: Model) -> Iterator[tuple[str, str]]:
    taken = taken_names(model)
    for section in ("timetables", *_VALUES):
        for name, value in part.section(section).items():
            if spelled(name) in taken and repr(model.section(section).get(name)) != repr(value):
                yield section, name
