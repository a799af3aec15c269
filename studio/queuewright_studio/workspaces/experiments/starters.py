"""First settings for an experiment, guessed from the model so that it runs as it is."""

from collections.abc import Collection, Mapping
from typing import Any

from queuewright.blocks.registry import blocks_where
from queuewright.experiments.method import MethodSpec, Setting
from queuewright.model.building import Builder
from queuewright.model.checks import check
from queuewright.model.model import Model, spelled
from queuewright.model.overrides import overridden
from queuewright.model.statistics import statistic_names
from queuewright.model.timetable_uses import timetable_uses, timetables_for
from queuewright.model.values import split_amount, text_of
from queuewright_studio.workspaces.experiments import costs

VARYING = ("scenarios", "ranges")  # the kinds of setting that need parameters
SEARCH = "optimization"
_MOST_ROSTERS = 4
_GOALS = (".within_target", ".on_time")  # which a model has only because its author set a target
_KEY_ENDINGS = (".cost.total", ".wait.mean", ".time.mean", ".utilization", ".fill_rate")
_GAINS = ("profit", "revenue", "throughput", "income", "fill_rate", "service_level", *_GOALS)


def starter(model: Model, declaration: MethodSpec) -> dict[str, Any]:
    table: dict[str, Any] = {"type": declaration.type}
    for setting in declaration.settings:
        if setting.required and (value := first_value(model, setting, declaration.type == SEARCH)):
            table[setting.name] = value
        is_gain = any(word in str(table.get("statistic")).lower() for word in _GAINS)
        if is_gain and (most := [one for one in setting.choices if one.startswith("max")]):
            table[setting.name] = most[0]
    if declaration.type == "scenarios" and (aims := aims_of(model)):
        table["statistics"] = [name for name in aims[:4] if name != table["statistic"]]
        table = {key: value for key, value in table.items() if value}
    return table


def first_value(model: Model, setting: Setting, is_search: bool) -> Any:
    """None if there is nothing to guess from."""
    parameters = variable_parameters(model)
    match setting.kind:
        case "number" | "count":
            return 1
        case "statistic":
            names = key_statistics(model)
            return next(name for name in names if not (is_search and name.endswith(_GOALS)))
        case "statistics":
            return key_statistics(model)[:4]
        case "ranges":
            count = 1 if setting.high == 2 else int(setting.high or 4)
            chosen = parameters[: max(min(count, 4), int(setting.low or 0))]
            return {name: first_range(model, name, is_search) for name in chosen}
        case "scenarios" if rosters := [n for n in swappable(model) if spare_choices(model, n)]:
            return first_scenarios(model, rosters[0])
        case "scenarios" if parameters:
            return first_scenarios(model, parameters[0])
    return None


def key_statistics(model: Model) -> list[str]:
    """What an analyst is likeliest to ask about, first. Never empty."""
    names = statistic_names(Builder(model).run)
    likely = [name for ending in _KEY_ENDINGS for name in names if name.endswith(ending)]
    if costs.WHOLE in names and sum(name.endswith(".cost.total") for name in likely) > 1:
        likely.insert(0, costs.WHOLE)  # or an experiment would judge by one block's alone
    outputs = [name for name in names if name in model.outputs]
    return [*outputs, *_aims_among(model, names), *likely, "model.contents.mean"]


def aims_of(model: Model) -> list[str]:
    """The shares within its targets and the cost of its staff, if it has those."""
    return _aims_among(model, statistic_names(Builder(model).run))


def _aims_among(model: Model, names: list[str]) -> list[str]:
    staffed = blocks_where(model.blocks, lambda one: one.measures("utilization"))
    is_paid = "model.cost" in names and any("costs" in model.blocks[name] for name in staffed)
    goals = [name for name in names if name.endswith(_GOALS) and name.count(".") == 1]
    return [*goals[:1], *["model.cost"] * is_paid, *goals[1:]]


def numeric_parameters(model: Model) -> list[str]:
    return [name for name, value in model.parameters.items() if type(value) in (int, float)]


def variable_parameters(model: Model) -> list[str]:
    """Those that can be given a range: numbers, with a unit or without."""
    plain = numeric_parameters(model)
    return [name for name, one in model.parameters.items() if name in plain or split_amount(one)]


def first_range(model: Model, name: str, is_search: bool = False) -> list[Any]:
    """A range round the present value, at both ends of which the model can run.

    A search has room for more whole numbers than a sweep or a table of scenarios.
    """
    now = model.parameters.get(name)
    if amount := split_amount(now):
        number, unit = amount
        return [f"{float(f'{end:.3g}'):.12g}{unit}" for end in (0.8 * number, 1.2 * number or 1)]
    if not isinstance(now, int | float) or not abs(now) < 1e15:
        return [1, 2]
    if isinstance(now, int):
        reach = abs(now) // 2
        ends: list[float] = (
            [max(now - 1, min(now, 1)), now + 2] if reach < 3 else [now - reach, now + reach]
        )
    else:
        ends = [float(f"{now + side * (abs(now) / 5 or 1):.3g}") for side in (-1, 1)]
    is_wide = is_search and isinstance(now, int) and now > 2
    usable = [
        next((end for end in tries if _can_run(model, name, end)), now)
        for tries in zip([1, 2 * now] if is_wide else ends, ends, strict=True)
    ]
    return usable if usable[0] < usable[1] else ends


def _can_run(model: Model, name: str, value: float) -> bool:
    return not any(one.is_error for one in check(overridden(model, {name: value})))


def first_constraint(model: Model, taken: Collection[str]) -> str:
    """On the likeliest statistic that has none yet. A supplier's fill rate is seldom the aim."""
    names = key_statistics(model)
    stores = set(map(spelled, blocks_where(model.blocks, lambda one: one.measures("fill_rate"))))
    depots = {spelled(str(table.get("supplier"))) for table in model.blocks.values()}
    likely = [
        *(n for n in names if n.endswith(_GOALS)),
        *(n for n in names if n.endswith(".wait.mean") and n.split(".")[0] not in stores),
        *(n for n in names if n.endswith(".fill_rate") and n.split(".")[0] not in depots),
    ]
    name = next((name for name in (*likely, *names) if name not in taken), names[0])
    return f"{name} {first_limit(name)}"


def first_limit(statistic: str) -> str:
    limits = {"fill_rate": ">= 95%", "utilization": "<= 85%"}
    limits |= {"within_target": ">= 80%", "on_time": ">= 95%"}
    return limits.get(statistic.rpartition(".")[2], "<= 1")


def swappable(model: Model) -> list[str]:
    """What to vary to swap a block's timetable: its parameter, or else its key. Shifts first."""
    names = []
    for use in sorted(timetable_uses(model), key=lambda use: use.is_rate):
        source = model.blocks[use.block][use.key]
        names.append(source if source in model.parameters else use.setting)
    return list(dict.fromkeys(names))


def choices(model: Model, name: str) -> list[str]:
    """The timetables that a parameter or a block's key can name, the present one first."""
    for use in timetable_uses(model):
        if name in (use.setting, model.blocks[use.block][use.key]):
            return sorted(timetables_for(model, use.is_rate), key=lambda one: one != use.timetable)
    return []


def spare_choices(model: Model, name: str) -> list[str]:
    """Those of the `choices` that no block follows, and so were drawn up as alternatives."""
    followed = {use.timetable for use in timetable_uses(model)}
    return [one for one in choices(model, name) if one not in followed]


def first_scenarios(model: Model, name: str) -> dict[str, dict[str, Any]]:
    """The present value first, then one on each side of it, or the other timetables."""
    if timetables := choices(model, name):
        others = spare_choices(model, name)[:_MOST_ROSTERS] or timetables[1:2]
        return {spelled_out({name: one}): {name: one} for one in (timetables[0], *others)}
    now = model.parameters[name]
    low, high = first_range(model, name)
    is_small_count = isinstance(now, int) and 1 < high - low < 5
    values = [now, low, min(high, now + 1) if is_small_count else high]
    return {spelled_out({name: value}): {name: value} for value in values}


def spelled_out(values: Mapping[str, Any]) -> str:
    """A name for a scenario that has been given none."""
    parts = (f"{name} = " * ("." not in name) + text_of(value) for name, value in values.items())
    return ", ".join(parts) or "As it is"
