import math
import pickle

import pytest

from queuewright.errors import ModelError, RunError
from queuewright.expressions.catalogue import FUNCTIONS
from queuewright.expressions.place import Place, TraceUsedUp
from queuewright.expressions.scope import Scope
from queuewright.kernel.clock import Clock
from queuewright.kernel.collectors import Counter, Level, Tally
from queuewright.kernel.entity import Entity
from support.formulas import PLACE, draws, new_scope, refusal, take, value_of


@pytest.fixture
def shop():
    scope = new_scope(revenue=0)
    scope.collectors.update(
        {
            "Till.wait": Tally(scope.clock),
            "Till.queue": Level(scope.clock, 2.0),
            "Till.utilization": Counter(),
            "Till.utilization.Able": Counter(),
        }
    )
    return scope


def output(scope, name, source):
    scope.outputs[name] = scope.formula(source, Place("", name, "outputs"), has_entity=False)
    return scope.outputs[name]


def test_state_and_statistics_are_read_as_they_are_now(shop):
    names = "Till.queue, Till.queue.mean, Till.wait.max, Till.utilization.Able, revenue.mean"
    formula = shop.formula(f"[{names}]", PLACE)
    shop.clock.now = 1.0
    shop.collectors["Till.queue"].set(6.0)
    shop.collectors["Till.wait"].observe(3.0)
    shop.collectors["Till.utilization.Able"].value = 0.5
    shop.variables["revenue"].set(8.0)
    shop.clock.now = 4.0
    assert formula.value(Entity()) == (6, 5, 3, 0.5, 6)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("Till.wait", "as in Till.wait.mean"),
        ("Til.wait.mean", "Did you mean Till.wait.mean?"),
        ("Till.qeue", "Did you mean Till.queue?"),
        ("Till.queue.p95", "It has mean, min, max, last."),
        ("Till.utilization.Abel", "Did you mean Till.utilization.Able?"),
    ],
)
def test_a_wrong_statistic_gets_the_nearest_right_one(shop, source, message):
    assert message in refusal(source, shop)


def test_a_comparison_with_a_missing_statistic_is_false(shop):
    assert value_of("Till.wait.mean > 5", shop) == 0
    assert value_of("Till.wait.mean > 5 or Till.queue > 1", shop) == 1


@pytest.mark.parametrize(
    "source",
    ["Till.wait.mean", "max(0, Till.wait.mean)", "Till.wait.mean > 1", "1 / revenue", "1/0"],
)
def test_an_output_without_a_value_is_missing(shop, source):
    assert math.isnan(output(shop, "a", source).optional(Entity()))
    assert math.isnan(output(shop, "b", "a + 1").optional(Entity()))


def test_an_output_names_an_earlier_one(shop):
    output(shop, "a", "Till.queue * 2")
    assert output(shop, "b", "a + 1").optional(Entity()) == 5


def test_an_output_cannot_draw(shop):
    with pytest.raises(ModelError, match="outputs, a: An output cannot draw"):
        output(shop, "a", "uniform(0, 1)")


@pytest.mark.parametrize("step", ["a{0} + a{0}", "a{0} + 1"])
def test_outputs_cannot_pile_up_without_limit(shop, step):
    output(shop, "a0", "now")
    with pytest.raises(ModelError, match="more than"):
        for n in range(2000):
            output(shop, f"a{n + 1}", step.format(n))


def test_a_stream_depends_on_seed_replication_owner_and_key_alone():
    def first(place=PLACE, **options):
        return draws("uniform(0, 1)", 1, new_scope(**options), place)[0]

    others = [first(seed=2), first(replication=1), first(Place("Till", "x"))]
    assert len({first(), first(Place("Desk", "service")), *others}) == 5
    assert first(Place("Desk", "service", stream="Till")) == first()
    crowded = new_scope()
    draws("uniform(0, 1)", 9, crowded, Place("Door", "interarrival"))
    crowded.stream(PLACE).uniform()
    assert draws("uniform(0, 1)", 1, crowded)[0] == first()


def test_a_parameter_that_rules_out_one_draw_does_not_shift_another():
    drawn = []
    for rush in (0.0, 1.0):
        scope = new_scope()
        scope.parameters["rush"] = rush
        drawn.append(value_of("[uniform(0, 1) if rush else 0, uniform(0, 1)]", scope))
    assert drawn[0][1] == drawn[1][1] != drawn[1][0]


def test_an_antithetic_scope_mirrors_every_draw():
    mirrored = draws("normal(0, 1)", 50, Scope(Clock(), 1, 0, antithetic=True))
    assert mirrored == pytest.approx(-draws("normal(0, 1)", 50))


def test_a_rebuilt_formula_carries_on_with_its_streams_and_traces():
    scope = new_scope()
    source = "[exponential(mean), trace([1, 2, 3])]"
    scope.parameters["mean"] = 1.0
    take(scope.formula(source, PLACE), 2)
    scope.parameters["mean"] = 2.0
    assert value_of(source, scope) == (draws("exponential(2)", 3)[2], 3)


def test_a_pickled_scope_resumes_bit_for_bit(shop):
    sources = [f.example for f in FUNCTIONS.values() if f.name not in ("trace", "column")]
    sources += ["normal(revenue, 1)", "gamma(2 + now, 1)", f"trace({list(range(200))})"]
    sources += ["truncated(1 + EXPO(1), 0, 2)", "abs(" * 60 + "now" + ")" * 60]
    sources += ["Till.wait.mean > 1 or entity.type == 'a' or not entity.age + entity.id + 1"]
    formula = shop.formula(sources, PLACE)
    statement = shop.statement("revenue += uniform(0, 1)", Place("Pay", "set"))
    take(formula, 71)
    copies = pickle.loads(pickle.dumps((formula, statement)))
    statement.run(Entity())
    copies[1].run(Entity())
    assert take(copies[0], 100) == take(formula, 100)


def test_a_trace_runs_out():
    formula = new_scope().formula("1 + trace([3, 1])", PLACE)
    assert (formula.uses_trace, formula.is_random, formula.is_constant) == (True, False, False)
    assert take(formula, 2) == [4, 2]
    with pytest.raises(TraceUsedUp, match="Till, service: The trace has used up all 2"):
        formula.duration(Entity())


def test_negative_durations_count_as_zero_with_a_warning():
    scope = new_scope()
    formula = scope.formula("trace([-1, 2, 0, -3])", PLACE)
    assert scope.warnings() == []
    assert [formula.duration(Entity()) for _ in range(4)] == [0, 2, 0, 0]
    (warning,) = scope.warnings()
    assert str(warning) == "Till, service: 2 negative durations were counted as 0."
    assert not warning.is_error


def test_attributes_that_nothing_sets_are_reported():
    scope = new_scope()
    scope.formula("entity.litre + entity.litres + entity.quantity", PLACE)
    scope.statement("entity.litres = 3", Place("Door", "set"))
    scope.statement("entity.visits += 1", Place("Loop", "set"))
    scope.declare_attribute("quantity")
    first, second = map(str, scope.unset_attributes())
    assert first == "Till, service: entity.litre is never set. Did you mean litres?"
    assert second.startswith("Loop, set: entity.visits is never set.")


def test_statements_change_variables_and_entities():
    scope = new_scope(x=1, mode="calm", grid=[[1, 2], [3, 4]])
    entity = Entity()
    for text in (
        *("x += 5", "x *= 3", "x -= 2", "x /= 4", "mode = 'rush'", "entity.type = mode"),
        *("entity.row = grid[1]", "grid[1][0] += x", "entity.row[1] = 0"),
        *("entity.n = x == 4", "entity.n += 1"),
    ):
        scope.statement(text, PLACE).run(entity)
    source = "[x, entity.type, grid, entity.row, entity.n]"
    assert value_of(source, scope, entity) == (4, "rush", ((1, 2), (7, 4)), (3, 0), 2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sales", "A statement sets something"),
        ("sales == 1", "A statement sets something"),
        (3, "in quotes"),
        ("sale += 1", "Did you mean sales?"),
        ("price = 1", "is a parameter"),
        ("sales = 'a'", "A number is needed"),
        ("sales[0] = 1", "not a list"),
        ("sales + 1 = 2", "The left of ="),
        ("now = 1", "cannot be set"),
        ("entity.age = 1", "cannot be changed"),
        ("entity.type = 1", "must be a text"),
    ],
)
def test_a_wrong_statement_is_refused(text, message):
    scope = new_scope(sales=0)
    scope.parameters["price"] = 2.0
    with pytest.raises(ModelError, match="Till, service") as caught:
        scope.statement(text, PLACE)
    assert message in str(caught.value)


@pytest.mark.parametrize("text", ["x *= 1e10", "items = [items, items]", "items[0] = items"])
def test_a_value_that_explodes_stops_the_run(text):
    statement = new_scope(x=1, items=[1]).statement(text, PLACE)
    with pytest.raises(RunError, match="Till, service"):
        for _ in range(100):
            statement.run(Entity())
