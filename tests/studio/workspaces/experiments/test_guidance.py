"""What the workspace does to keep an analyst from a wrong turn."""

import math

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel

import queuewright as qw
from queuewright.experiments.methods import declarations
from queuewright.model.model import TIME_UNITS
from queuewright.model.renaming import rename
from queuewright_studio.workspaces.experiments import costs, edits
from queuewright_studio.workspaces.experiments.cost_dialog import CostDialog
from support.access import name_of, unnamed
from support.studio import click, open_tab, shop, within_dialog
from support.workspace import ask, fill, part, pick_from_menu, pick_statistic, settings


def prices(model, **given):
    return {c: given[k] for c in costs.charges(model) if (k := c.statistic.split(".")[1]) in given}


@pytest.mark.parametrize(("per", "minutes"), [("second", 1 / 60), ("minute", 1), ("hour", 60)])
def test_prices_add_up_to_the_cost_of_a_run(per, minutes):
    # The till is staffed for 10 minutes. Customers wait 0 + 1 + 2, and the last gives up after 2.5.
    model = shop(Till__patience=2.5)
    given = prices(model, present="3", queue="2", reneged="7")
    model = costs.with_wages(model, given, per)
    text = costs.formula(model, given, per)
    found = qw.run(model.with_value(("outputs", "cost"), text))["cost"].estimate
    assert found == pytest.approx((3 * 10 + 2 * 5.5) / minutes + 7)


@pytest.mark.parametrize("per", TIME_UNITS)
def test_prices_are_read_back_unless_the_formula_was_changed(per):
    model = shop(parameters={"wage": 3})
    given = prices(model, present="wage", queue="1e-05", cost="1")
    model = costs.with_wages(model, given, per)
    text = costs.formula(model, given, per)
    assert costs.prices_in(model, text) == (given, per)
    assert costs.prices_in(model, f"{text} + 100") is None


def test_a_cost_is_checked_reopened_and_undone_in_one_step(qtbot, window):
    space = ask(window, shop(), "sweep")

    def price(dialog):
        assert not unnamed(dialog)
        wage = dialog.entries["Till.present.mean"]
        QTest.keyClicks(wage, "12,5")
        assert "needs a number" in dialog.message.text() and not dialog.use_button.isEnabled()
        wage.setText("12.5")
        dialog.name_line.setText("Till")
        assert "already in use" in dialog.message.text() and not dialog.use_button.isEnabled()
        dialog.name_line.setText("bill")
        click(dialog.use_button)

    with within_dialog(qtbot, CostDialog, price):
        click(part(space, "cost"))
    assert settings(window)["statistic"] == "bill"
    again = CostDialog(window, rename(window.document.model, "blocks", "Till", "Desk"), "bill")
    assert again.entries["Desk.present.mean"].text() == "12.5"
    window.document.history.undo()
    assert not window.document.model.outputs and settings(window)["statistic"] != "bill"


def test_a_draws_argument_or_a_cost_becomes_a_parameter_and_changes_no_number():
    model = shop(Till__service="triangular(1, 2, 4)", Store__costs={"holding": 0.5})
    numbers = {f"{one.block}: {one.label}": one for one in edits.plain_numbers(model)}
    made, name = edits.with_parameter(model, numbers["Till: service time, mode"])
    assert made.blocks["Till"]["service"] == f"triangular(1, {name}, 4)"
    made, _ = edits.with_parameter(made, numbers["Store: costs, holding"])
    assert made.parameters == {"till_service_mode": 2, "store_costs_holding": 0.5}
    before, after = (qw.run(one)["Store.cost.total"].estimate for one in (model, made))
    assert before == after


def test_a_constraint_follows_its_statistic_and_a_share_is_explained(window):
    space = ask(window, shop(), "optimization")
    pick_from_menu(part(space, "Vary a parameter"), "Till: servers (1)")
    click(part(space, "Add a constraint"))
    choice = next(
        one
        for one in space.form.findChildren(type(part(space, "field:Optimization.statistic")))
        if one.accessibleName() == "Statistic of constraint 1"
    )
    pick_statistic(choice, "fill")
    assert settings(window)["constraints"] == ["Store.fill_rate >= 95%"]
    fill(part(space, "cell:bound 1"), "90")
    assert "Write 90% or 0.9." in part(space, "problem:Optimization.constraints").text()
    fill(part(space, "cell:bound 1"), "90%")
    assert not space.form.problems
    assert "Back.fill_rate >= 90%" in str(
        rename(window.document.model, "blocks", "Store", "Back").data
    )


def test_an_experiments_mistake_is_listed_and_leads_to_its_field(qtbot, window):
    space, document = ask(window, shop(), "replications"), window.document
    fill(part(space, "field:Replications.replications"), "many")
    qtbot.waitUntil(lambda: bool(document.problems))
    problems = window.editor.problems
    assert len(document.problems) == 1
    assert "must be a whole number" in problems.item(0).text()
    assert not document.mistakes
    click(space.list.new)
    window.pages.show_editor()
    open_tab(window, problems)
    place = problems.visualItemRect(problems.item(0)).center()
    QTest.mouseClick(problems.viewport(), Qt.MouseButton.LeftButton, pos=place)
    assert part(space, "field:Replications.replications").hasFocus()
    document.history.undo()
    qtbot.waitUntil(lambda: not document.problems)


def test_every_control_of_every_form_has_a_name(window):
    space = ask(window, shop(parameters={"a": 1, "b": 2}), "replications")
    for type in declarations():
        click(space.list.new)
        click(space.questions.cards[type])
        for fold in space.form.folds.values():
            fold.set_open(True)
        if adder := part(space, "Add a constraint"):
            click(adder)
        assert not unnamed(space), type
    click(part(space, "field:Optimization.statistic"))
    popup = QApplication.activePopupWidget()
    QTest.keyClicks(popup.search, "till wait p95")
    assert popup.meaning.text().endswith("The 95th percentile. In minutes.")
    assert name_of(popup.search) and name_of(popup.names)
    popup.close()


def test_a_cost_of_inventories_alone_asks_for_no_prices(window):
    model = shop()
    stock = model.with_value(("blocks",), {"Store": model.blocks["Store"]})
    for one, asks in ((model, True), (stock, False)):
        words = " ".join(label.text() for label in CostDialog(window, one).findChildren(QLabel))
        assert ("Give a price" in words, "Tick the costs" in words) == (asks, not asks)


def test_the_dialog_shows_and_changes_the_wages_in_the_blocks(window):
    model = shop(Till__costs={"present": 0.5, "use": 2}, parameters={"a": 1})
    model = model.with_value(
        ("blocks", "Aide"), {"type": "resource", "costs": {"present": "a / 2"}}
    )
    dialog = CostDialog(window, model)
    wage, formula = dialog.entries["Till.present.mean"], dialog.entries["Aide.present.mean"]
    assert (wage.text(), dialog.formula, formula.isEnabled()) == ("0.5", "model.cost", False)
    dialog.period.setCurrentText("hour")
    wage.setText("24")
    priced = dialog.applied(model)
    assert priced.blocks["Till"]["costs"] == {"present": "24 per hour", "use": 2}
    assert priced.blocks["Aide"] == model.blocks["Aide"]


def test_a_wage_that_stood_in_the_sum_moves_to_its_block_and_counts_once(window):
    model = shop().with_value(("outputs", "bill"), "6 * Till.present.mean * model.time / 60")
    priced = CostDialog(window, model, "bill").applied(model)
    assert priced.blocks["Till"]["costs"] == {"present": "6 per hour"}
    assert qw.run(priced)["bill"].estimate == pytest.approx(1)  # for 10 minutes


def test_a_number_in_a_second_kind_of_stop_becomes_a_parameter_and_no_limit_does_not():
    model = shop(
        Till__failures=[{"up": 4, "down": 1}, {"up": 7, "down": 2}], Till__patience=math.inf
    )
    numbers = {one.label: one for one in edits.plain_numbers(model) if one.block == "Till"}
    made, name = edits.with_parameter(model, numbers["failures 2, time down"])
    assert made.blocks["Till"]["failures"][1] == {"up": 7, "down": name}
    assert made.parameters[name] == 2 and "patience" not in numbers
