import numpy as np
import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction

from queuewright.control.controller import Controller
from queuewright.distributions.registry import all_families
from queuewright.expressions.tools import sample
from queuewright.runtime.declaration import Key, Kind
from queuewright_studio.fitting.dialog import FitDialog
from queuewright_studio.fitting.outcome import FitOutcome
from queuewright_studio.forms import distributions
from queuewright_studio.forms.preview import bars
from queuewright_studio.forms.vocabulary import completions

ANY = Key("", Kind.NUMBER, "", "")


def test_the_picture_gives_the_mean_in_the_models_unit(user):
    user.select("Till")
    preview = user.find("preview:service")
    assert preview.caption == "mean ≈ 3 minutes"  # (1 + 2 + 6) / 3
    user.set("time_unit", "hour")
    user.type("field:service", "uniform(0, pace)")
    assert preview.caption == "mean ≈ 3 hours"
    user.set("parameters", "baristas", 4)
    assert preview.caption == "mean ≈ 6 hours"
    user.type("field:service", "1")
    assert preview.caption == "always 1 hour"
    user.type("field:service", "Till.queue")
    assert not preview.isVisible()


def test_choosing_a_family_keeps_the_mean(user):
    user.select("Till")
    user.choose("family:service", "Gamma")
    assert user.block("Till")["service"] == "gamma(2, 1.5)"
    user.choose("family:service", "Constant")
    assert user.block("Till")["service"] == 3


@pytest.mark.parametrize("name", [one.name for one in all_families() if one.with_mean_one])
def test_starting_arguments_have_the_mean_asked_for(name):
    assert sample(distributions.starting_text(name, 40), {}).mean() == pytest.approx(40, rel=0.01)


def test_every_family_on_offer_starts_sound_and_is_drawn(user):
    user.select("Till")
    for name, label in distributions.offered():
        user.choose("family:service", label)
        assert user.block("Till")["service"].startswith(f"{name}(")
        assert not [problem for problem in user.document.problems if problem.is_error], name
        assert not user.find("preview:service").grab().isNull()


def test_parameter_fields_survive_being_half_typed(user):
    user.select("Till")
    mode = user.type("argument:service.mode", "2 +")
    assert user.problem("service")
    assert user.find("argument:service.mode") is mode
    user.type("argument:service.mode", "5")
    assert user.find("field:service").text() == "triangular(1, 5, 6)"
    user.document.history.setIndex(0)
    assert user.find("argument:service.mode").text() == "2"


def test_an_argument_left_out_does_not_shift_the_others(user):
    user.set("blocks", "Till", "service", "truncated(normal(2, 1), 0, 5)")
    user.select("Till")
    user.type("argument:service.low", "")
    assert user.block("Till")["service"] == "truncated(normal(2, 1), high=5)"


def test_a_number_gets_the_picker_from_its_die(user):
    user.select("Store")
    assert user.find("family:demand") is None
    user.panel.findChild(QAction, "draw:demand").trigger()
    user.choose("family:demand", "Poisson")
    assert user.block("Store")["demand"] == "poisson(1)"


def test_a_long_list_of_values_is_not_cut_short(user, qtbot):
    text = f"empirical({[n + 0.25 for n in range(5000)]})"
    user.set("blocks", "Till", "service", text)
    user.select("Till")
    assert user.find("field:service").text() == text


@pytest.mark.parametrize(("answer", "service"), [(1, "gamma(4, 2)"), (0, "triangular(1, 2, 6)")])
def test_an_accepted_fit_goes_into_the_field(user, answer, service):
    def reply():
        dialog = user.window.findChild(FitDialog)
        dialog.outcome = FitOutcome("gamma(4, 2)")
        dialog.done(answer)

    user.select("Till")
    QTimer.singleShot(0, reply)
    user.find("fit:service").click()
    assert user.block("Till")["service"] == service


def test_whole_numbers_are_drawn_as_separate_bars():
    places, heights, is_separate = bars(np.array([1.0, 1, 4]))
    assert (list(places), list(heights), is_separate) == ([1, 4], [2, 1], True)


def test_a_long_tail_is_left_out_of_the_picture():
    edges, _, _ = bars(np.append(np.linspace(0, 1, 1000), 1e6))
    assert (edges[0], edges[-1]) == pytest.approx((0, 1), abs=0.02)


@pytest.mark.parametrize(
    ("typed", "word"),
    [("bar", "baristas"), ("rev", "revenue"), ("TRIAN", "triangular("), ("ti", "Till."),
     ("Till.wait.m", "Till.wait.mean"), ("entity.b", "entity.bill")],
)  # fmt: skip
def test_completions(user, typed, word):
    assert completions(user.document.model, ANY, typed)[0].text == word


def test_a_fixed_key_is_offered_nothing_that_changes_during_a_run(user):
    fixed = Key("", Kind.COUNT, "", "", fixed=True)
    words = {word.text for word in completions(user.document.model, fixed, "")}
    assert "baristas" in words
    assert not words & {"revenue", "now", "entity.", "Till."}


def test_every_statistic_of_a_block_is_offered(user):
    model = user.document.model
    offered = {word.text for name in model.blocks for word in completions(model, ANY, f"{name}.")}
    reported = {n for n in Controller(model).statistics() if n.split(".")[0] in model.blocks}
    assert reported <= offered


def test_statistics_are_offered_while_the_model_has_mistakes(user):
    user.set("blocks", "Till", "service", "Till.q")
    user.set("run", "length", "oops")
    assert completions(user.document.model, ANY, "Till.q")[0].text == "Till.queue"


def test_completing_by_keyboard_and_mouse(user, qtbot):
    user.select("Till")
    field = user.type("field:service", "expon", enter=False)
    popup = field.suggestions.popup()
    qtbot.keyClick(popup, Qt.Key.Key_Tab)
    qtbot.keyClicks(field, "bar")
    first = popup.visualRect(popup.model().index(0, 0)).center()
    qtbot.mouseClick(popup.viewport(), Qt.MouseButton.LeftButton, pos=first)
    qtbot.keyClicks(field, ")")
    user.panel.commit()
    assert user.block("Till")["service"] == "exponential(baristas)"
