import pytest

from queuewright.errors import RunError
from queuewright.expressions.place import TraceUsedUp
from queuewright.kernel.entity import Entity
from support.formulas import PLACE, new_scope, refusal


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("", "empty"),
        ("30%", "For 30%, write 0.3"),
        ("uniform(10%, 20%)", "For 30%, write 0.3"),
        ("1 +", "ends too soon: a value is missing"),
        ("normal(1, 2", '")" is missing'),
        ("2 3", 'operator at character 3, but found "3"'),
        ("2 ^ 3", "write **"),
        ("now = 3", "write =="),
        ("1,5", "Decimals take a point"),
        ("'abc", "no closing quote"),
        ("2 × 3", "at character 3"),
        ("Front desk.queue", "underscore"),
        ("1 if now", '"else" is missing'),
        ("__import__('math').pi", "character 19"),
        ("exponental(2)", "Did you mean exponential?"),
        ("expo(2)", "Did you mean EXPO?"),
        ("exponential", "needs brackets"),
        ("revenu + 1", "Did you mean revenue?"),
        ("revenue.maen", "Did you mean mean?"),
        ("normal(1)", "normal(mean, sd) lacks its sd."),
        ("normal(1, 2, 3)", "too many arguments"),
        ("normal(1, mean=2)", "its mean twice"),
        ("normal(mean=1, 2)", "must come last"),
        ("normal(meen=1, sd=2)", "Did you mean mean?"),
        ("exponential(2, rate=3)", "its mean or its rate, not both"),
        ("triangular(1, 9, 5)", "triangular(1, 9, 5) has its mode 9 above its maximum 5."),
        ("TRIA(3, 1, 5)", "TRIA(3, 1, 5) has its mode 1 below its minimum 3."),
        ("uniform(3, 1)", "minimum 3 above its maximum 1"),
        ("exponential(rate=0)", "exponential(rate=0) needs its rate to be above 0."),
        ("normal(1, -1)", "sd to be 0 or more"),
        ("normal('a', 1)", "mean to be a number"),
        ("erlang(2.5, 1)", "k to be a whole number"),
        ("bernoulli(1.5)", "between 0 and 1"),
        ("johnson(0, 1, 0, 1, 'SL')", '"SB" or "SU"'),
        ("discrete([1, 2], [0.5, 0.4])", "sum to 0.9, not 1"),
        ("discrete(['a', 'b'], [0.5, 0.4])", "sum to 0.9, not 1"),
        ("discrete([1, 2, 3], [0.5, 0.5])", "values has 3 and probabilities 2"),
        ("discrete([1, 2], [1.5, -0.5])", "0 or more"),
        ("empirical([])", "one or more numbers"),
        ("trace(3)", "A list is needed"),
        ("piecewise([2, 1], [0, 1])", "fall from 2 to 1"),
        ("DISC(0.5, 1, 0.9, 2)", "end at 0.9, not 1"),
        ("DISC(0.5, 1, 1)", "in pairs"),
        ("truncated(uniform(0, 1), 2, 3)", "never"),
        ("truncated(uniform(0, 1), 3, 2)", "minimum 3 above"),
        ("total(1e12, uniform(0, 1))", "more than 1,000,000 draws"),
        ("total(2.5, uniform(0, 1))", "whole number"),
        ("9 ** 9 ** 9", "too large"),
        ("1e999", "too large"),
        ("1 / 0", "division by zero"),
        ("(-8) ** 0.5", "not a real number"),
        ("now + 'a'", 'not the text "a"'),
        ("[1, 2][2]", "items are 0 to 1"),
        (float("nan"), "finite"),
        ({"a": 1}, "A number, an expression"),
        pytest.param(10**400, "finite", id="huge"),
        pytest.param("(" * 5000 + "1" + ")" * 5000, "nested", id="brackets"),
        pytest.param("-" * 5000 + "1", "nested", id="signs"),
        pytest.param("now" + "[0]" * 5000, "nested", id="indexes"),
        pytest.param("1+" * 26_000 + "1", "50,000 parts", id="parts"),
        pytest.param(" " * 2_000_001, "longer than", id="length"),
    ],
)
def test_refused_when_built(source, message):
    assert message in refusal(source, new_scope(revenue=0))


def test_an_entity_cannot_be_named_where_there_is_none():
    assert "no entity here" in refusal("entity.age", has_entity=False)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("1 / zero", "1 / 0 is a division by zero."),
        ("1 % zero", "division by zero"),
        ("zero ** -1", "division by zero"),
        ("(1e200 + zero) * 1e200 > 1", "too large"),
        ("exp(1000 + zero)", "too large"),
        ("log(zero)", "above 0"),
        ("sqrt(zero - 1)", "0 or more"),
        ("word", 'not the text "abc"'),
        ("word < 1", 'not the text "abc"'),
        ("entity.size", "entity.size has not been set for entity 7"),
        ("items[zero + 0.5]", "no item 0.5"),
        ("items[zero + 1e300]", "no item 1e+300"),
        ("exponential(zero)", "exponential(0) needs its mean to be above 0."),
        ("normal(1, zero - 1)", "normal(1, -1) needs its sd"),
        ("uniform(1, zero)", "minimum 1 above its maximum 0"),
        ("triangular(zero, 9, 5)", "mode 9 above its maximum 5"),
        ("pareto(1e-9, 1)", "drew too large a number"),
        ("total(1e12 + zero, 1)", "1,000,000 draws"),
        ("total(2, total(1000000, 1))", "1,000,000 draws"),
        ("truncated(zero, 1, 2)", "nothing within bounds"),
        ("zero.mean", "zero.mean has no value yet"),
    ],
)
def test_failure_in_mid_run_names_its_place(source, message):
    formula = new_scope(zero=0, word="abc", items=[1, 2]).formula(source, PLACE)
    with pytest.raises(RunError) as caught:
        formula.number(Entity(7))
    assert str(caught.value).startswith("Till, service: ")
    assert message in str(caught.value)
    assert not isinstance(caught.value, TraceUsedUp)


@pytest.mark.parametrize("source", [2.5, -1, 1e300])
def test_a_count_must_be_whole(source):
    with pytest.raises(RunError, match="Till, service"):
        new_scope().formula(source, PLACE).whole(Entity())


def test_a_count_forgives_rounding_error():
    assert new_scope().formula("0.1 * 3 * 10", PLACE).whole(Entity()) == 3
