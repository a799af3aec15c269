"""Two questions answered from an empty model, through the main window, against exact theory."""

import datetime
import math
from itertools import pairwise

import numpy as np
import pytest
import xlsxwriter
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget
from scipy.stats import poisson

from queuewright_studio.fitting.dialog import FitDialog
from queuewright_studio.panels.findings.text_cards import ActionCard
from queuewright_studio.widgets import preferences
from queuewright_studio.widgets.message_boxes import Answer
from queuewright_studio.workspaces.experiments.cost_dialog import CostDialog
from support import gestures
from support.comparing import rows
from support.fit_window import settle, skip_p_values, use_family
from support.studio import answering, click, press, within_dialog
from support.workspace import fill, part, pick_from_menu, report, run, settings


def draw(window, *types):
    """A line of linked blocks in a new model."""
    preferences.set_workers(1, "")
    window.files.new()
    QApplication.processEvents()
    names = [drop(window, type, (240 * index - 240, -70)) for index, type in enumerate(types)]
    for source, target in pairwise(names):
        gestures.drag_link(window.editor.canvas, source, target)


def drop(window, type, point):
    return gestures.drop_block(window.editor.blocks, window.editor.canvas, type, point)


def control(window, block, name):
    """A control of a block's form, or with no block, of the model's."""
    if block:
        gestures.click_block(window.editor.canvas, block)
    else:
        window.document.select(())
    QApplication.processEvents()
    found = window.editor.inspector.findChildren(QWidget, name)
    return next((one for one in found if one.isVisible()), None)


def enter(window, block, values):
    for key, value in values.items():
        if key.startswith("costs.") and not control(window, block, f"field:{key}"):
            click(control(window, block, "fold:Costs").button)
        fill(control(window, block, f"field:{key}"), str(value))


def start(window, type):
    press(window, window.commands.experiments_page)
    click(window.pages.workspace.questions.cards[type])
    return window.pages.workspace


def use_the_winner(space):
    card = next(card for card in space.results.view.cards if isinstance(card, ActionCard))
    assert not card.state.isVisible()
    click(card.button)
    assert card.state.isVisible() and not space.results.is_stale


def write_log(path):
    """Three generated days at two tills. Gives the mean gap and mean service, in minutes."""
    random, gaps, services = np.random.default_rng(1), [], []
    with xlsxwriter.Workbook(path) as book:
        sheet, line = book.add_worksheet(), 1
        dated, timed = (book.add_format({"num_format": one}) for one in ("dd/mm/yyyy", "hh:mm:ss"))
        sheet.write_row(0, 0, ["Date", "Arrived", "Service start", "Service end", "Till", "Items"])
        for day in (2, 3, 4):
            arrivals, free = 9 * 3600 + np.cumsum(random.exponential(110, 200)).round(), [0, 0]
            gaps += list(np.diff(arrivals))
            for arrived in arrivals:
                till = free.index(min(free))
                services.append(round(random.exponential(175)))
                begun = max(arrived, free[till])
                free[till] = begun + services[-1]
                sheet.write_datetime(line, 0, datetime.date(2026, 3, day), dated)
                sheet.write_row(line, 1, np.array([arrived, begun, free[till]]) / 86_400, timed)
                sheet.write_row(line, 4, [till + 1, random.integers(1, 40)])
                line += 1
    return np.mean(gaps) / 60, np.mean(services) / 60


def erlang_queue(servers, load):
    """The mean number waiting in M/M/c."""
    last = load**servers / math.factorial(servers) / (1 - load / servers)
    waits = last / (last + sum(load**n / math.factorial(n) for n in range(servers)))
    return waits * load / (servers - load)


def test_a_third_till_pays(qtbot, window, tmp_path, monkeypatch):
    skip_p_values(monkeypatch)
    gap, service = write_log(log := tmp_path / "tills.xlsx")
    draw(window, "source", "station", "sink")
    enter(window, "", {"length": 6300, "warmup": 300})
    enter(window, "Station", {"servers": 2})

    def fit(dialog):
        if again := [one for one in dialog.notice.buttons if one.text() == "Open tills.xlsx again"]:
            click(again[0])
        else:
            with answering(log):
                click(dialog.open_button)
        opened.append(bool(again))
        settle(qtbot, dialog)
        use_family(dialog, "exponential")

    opened = []
    for block, key, mean in (("Source", "interarrival", gap), ("Station", "service", service)):
        with within_dialog(qtbot, FitDialog, fit):
            click(control(window, block, f"fit:{key}"))
        fitted = window.document.model.blocks[block][key].removeprefix("exponential")
        assert float(fitted.strip("()")) == pytest.approx(mean, rel=1e-3)
    assert opened[1]

    space = start(window, "scenarios")
    pick_from_menu(part(space, "Vary a parameter"), "Station: servers (2)")
    click(part(space, "Remove scenario 2"))

    def price(dialog):
        QTest.keyClicks(dialog.entries["Station.present.mean"], "14")
        QTest.keyClicks(dialog.entries["Station.queue.mean"], "12")
        QTest.keyClick(dialog, Qt.Key.Key_Return)

    with within_dialog(qtbot, CostDialog, price):
        click(part(space, "cost"))
    record = run(qtbot, window)
    for tills, row in zip((2, 3), rows(record, "Scenarios"), strict=True):
        exact = 100 * (14 * tills + 12 * erlang_queue(tills, service / gap))  # for 100 hours
        assert abs(row["Mean"] - exact) < row["To"] - row["From"] < 0.2 * exact
    assert record.verdict.startswith("station_servers = 3 cut cost by between ")
    use_the_winner(space)
    assert window.document.model.parameters == {"station_servers": 3}
    page = report(space, tmp_path / "tills.html")
    assert record.verdict in page and "tills.xlsx" in page


def exact_stock(point):
    """The shop's fill rate, and both stores' daily cost.

    The position is uniform above the reorder point (Hadley and Whitin), and demand in the lead
    time is Poisson. The depot refills at once, so it never runs out, and steps down by whole lots.
    """
    positions, lot = range(point + 1, 21), 20 - point
    fill_rate = np.mean([poisson.cdf(y - 1, 8) for y in positions])
    stock = np.mean([poisson.cdf(np.arange(y), 8).sum() for y in positions])
    steps = math.ceil(60 / lot)
    shop = 10 * 4 / lot + 0.5 * stock
    depot = 40 * 4 / (lot * steps) + 0.05 * (80 - lot * (steps - 1) / 2)
    return fill_rate, shop + depot


def test_the_cheapest_reorder_point_that_fills_95_percent(qtbot, window):
    draw(window, "source", "inventory", "sink")
    shop, depot = "Inventory", drop(window, "inventory", (0, 110))
    unit = control(window, "", "field:time_unit")
    with answering(Answer.No):
        unit.setCurrentIndex(unit.findData("day"))
    enter(window, "Source", {"interarrival": "exponential(0.25)"})
    enter(window, depot, {"initial": 80, "order_up_to": 80, "reorder_point": 20, "lead_time": 0})
    enter(window, depot, {"costs.order": 40, "costs.holding": 0.05})
    enter(window, shop, {"reorder_point": 7, "lead_time": 2})
    enter(window, shop, {"costs.order": 10, "costs.holding": 0.5})
    gestures.drag_link(window.editor.canvas, shop, depot, "supplier")

    space = start(window, "optimization")
    pick_from_menu(part(space, "Vary a parameter"), "Inventory: reorder point (7)")
    click(part(space, "Add a constraint"))
    assert settings(window)["constraints"] == ["Inventory.fill_rate >= 95%"]
    record = run(qtbot, window)
    exact = {point: exact_stock(point) for point in range(20)}
    best = min((point for point in exact if exact[point][0] >= 0.95), key=lambda p: exact[p][1])
    use_the_winner(space)
    assert window.document.model.parameters == {"inventory_reorder_point": best}
    cost, fill_rate = rows(record, "Confirmation")
    assert cost["Mean"] == pytest.approx(480 * exact[best][1], rel=0.01)
    assert fill_rate["Mean"] == pytest.approx(exact[best][0], abs=0.005)
    assert fill_rate["Result"] == "met"
