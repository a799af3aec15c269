import numpy as np
import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from queuewright.model.reading import loads
from queuewright.model.renaming import rename
from queuewright_studio.core.document import Document
from queuewright_studio.core.player import Player
from queuewright_studio.panels.charts.panel import ChartsPanel
from queuewright_studio.panels.statistics.panel import StatisticsPanel
from support.charts import legend_of, marks_of, points_of
from support.studio import click, finish, shop, table_cells


@pytest.fixture
def after(qtbot):
    """A panel that has watched a model run to its end."""

    panels = []

    def after(kind, model):
        player = Player(Document())
        panel = kind(player)
        panels.append(panel)
        qtbot.addWidget(panel)
        panel.resize(1300, 220)
        panel.show()
        player.document.open(model, None)
        finish(qtbot, player)
        return panel

    return after


def area(chart, label):
    times, values = points_of(chart, label)
    return sum((times[1:] - times[:-1]) * (values[:-1] + values[1:]) / 2)


def figures(ranking):
    return [text for series in ranking.chart.series for text in series.texts]


def test_the_charts_show_the_run(after):
    charts = after(ChartsPanel, shop())
    assert area(charts.queues, "Till") == 0 + 1 + 2 + 3
    assert area(charts.stock, "on hand") == 10 * 3 + 8 * 2 + 6 * 2 + 4 * 2 + 2 * 1
    assert list(points_of(charts.utilization)[1]) == [0.8]
    assert legend_of(charts.waits) == ["25% did not wait"]
    assert sum(points_of(charts.waits)[1]) == pytest.approx(3)


def test_backorders_are_drawn_below_zero(after):
    charts = after(ChartsPanel, shop(Store__initial=4))
    assert area(charts.stock, "backorders") == -(2 * 2 + 4 * 1)


def test_spread_demand_is_drawn_as_slopes(after):
    """Each sale now takes its 2 units over one minute, which is half a minute later on average."""
    charts = after(ChartsPanel, shop(Store__spread=1))
    assert area(charts.stock, "on hand") == 68 + 4 * 2 * 0.5
    assert np.interp(3.5, *points_of(charts.stock, "on hand")) == 9


def chain():
    depot = {"type": "inventory", "initial": 7, "costs": {"holding": 1, "salvage": 2}}
    return shop(
        Store__policy="sS",
        Store__reorder_point=6,
        Store__order_up_to=10,
        Store__lead_time=9,
        Store__supplier="Depot",
        Store__costs={"order": 5},
        blocks__Depot=depot | {"shelf_life": 8},
    )


def test_the_stock_chart_shows_position_and_policy_of_the_chosen_inventory(after):
    charts = after(ChartsPanel, chain())
    stock = charts.stock
    assert area(stock, "position") == 10 * 3 + 8 * 2 + 10 * 2 + 8 * 2 + 10 * 1
    assert marks_of(stock, "limit") == [6, 10]
    QTest.keyClicks(stock.choice, "D")
    assert area(stock, "on hand") == 7 * 5 + 3 * 3
    assert not marks_of(stock, "limit")


def test_the_cost_chart_shows_the_parts_for_all_or_for_one(after):
    charts = after(ChartsPanel, chain())
    assert charts.costs.chart.categories == [
        "Ordering",
        "Holding",
        "Backorders",
        "Lost sales",
        "Salvage",
    ]
    assert figures(charts.costs) == ["10", "44", "0", "0", "-6"]
    charts.player.document.select(["Store"])
    assert figures(charts.costs) == ["10", "0", "0", "0"]
    assert not after(ChartsPanel, shop()).costs.isVisible()


def test_utilization_takes_named_servers_and_resources(after):
    nurses = {"type": "resource", "capacity": 2}
    charts = after(ChartsPanel, shop(Till__servers=["Ann", "Bo"], blocks__Nurses=nurses))
    assert charts.utilization.chart.categories == ["Till", "› Ann", "› Bo", "Nurses"]
    assert figures(charts.utilization) == ["40%", "40%", "40%", "0%"]


def test_splits_by_type_stand_under_their_whole_and_stay_out_of_the_charts(after):
    model = shop(types__VIP={}, types__Staff={})
    panel = after(StatisticsPanel, model)
    QTest.keyClicks(panel.filter, "exit")

    def names():
        return [panel.table.index(row, 0).data().strip() for row in range(panel.table.rowCount())]

    assert names()[:4] == ["Exit.time", "Exit.time.by.VIP", "Exit.time.by.Staff", "Exit.count"]
    panel.by_type.click()
    assert names() == ["Exit.time", "Exit.count"]
    assert after(ChartsPanel, model).waits.choice.count() == 2


def test_selecting_a_block_shows_its_waits(after):
    charts = after(ChartsPanel, shop())
    charts.player.document.select(["Store"])
    assert legend_of(charts.waits) == ["100% did not wait"]


def test_a_selected_block_is_charted_however_many_there_are(after):
    model = shop(Store__to="S0")
    for n in range(9):
        station = {"type": "station", "service": 0, "to": f"S{n + 1}" if n < 8 else "Exit"}
        model = model.with_value(("blocks", f"S{n}"), station)
    charts = after(ChartsPanel, model)
    assert "S8" not in legend_of(charts.queues)
    charts.player.document.select(["S8"])
    assert "S8" in legend_of(charts.queues)


def test_empty_panels_say_what_to_do(after):
    text = 'format = 1\nblocks.A = {type="source", times=[1], to="B"}\nblocks.B = {type="sink"}'
    charts = after(ChartsPanel, loads(text))
    assert charts.nothing.isVisible() and not charts.queues.isVisible()
    charts.player.reset()
    assert charts.hint.isVisible() and "Press Run" in charts.hint.text()


def test_a_hidden_panel_waits_until_it_is_shown(qtbot, after):
    panel = after(StatisticsPanel, shop())
    panel.hide()
    panel.player.document.open(shop(Till__service=1), None)
    finish(qtbot, panel.player)
    assert panel.table.values["Till.wait.max"] == 3
    panel.show()
    assert panel.table.values["Till.wait.max"] == 0


def test_the_table_has_every_statistic_and_its_unit(after):
    panel = after(StatisticsPanel, shop(time_unit="hour"))
    cells = table_cells(panel)
    assert cells.keys() == panel.player.controller.statistics().keys()
    assert float(cells["Till.wait.mean"]) == 1.5
    QTest.keyClicks(panel.filter, "till.WAIT.mean")
    assert panel.table.rowCount() == 1
    assert [panel.table.index(0, column).data() for column in (0, 1)] == ["Till.wait", "hours"]


def test_copy_gives_the_selected_rows_or_else_all_that_pass_the_filter(after):
    panel = after(StatisticsPanel, rename(shop(), "blocks", "Till", "Front desk"))
    QTest.keyClicks(panel.filter, "desk wait")
    click(panel.copy_button)
    heading, *rows = [line.split("\t") for line in QApplication.clipboard().text().splitlines()]
    assert [row[0] for row in rows] == ["Front_desk.wait", "Front_desk.waited"]
    assert float(rows[0][heading.index("sd")]) == pytest.approx((5 / 3) ** 0.5, rel=1e-14)
    panel.view.selectRow(1)
    click(panel.copy_button)
    assert QApplication.clipboard().text().splitlines()[1:] == ["\t".join(rows[1])]


def test_the_table_says_which_replication_and_time_it_covers(after):
    assert after(StatisticsPanel, shop()).remark.text() == ""
    model = shop(parameters__n=5, run__replications="2 * n", run__warmup=2)
    remark = after(StatisticsPanel, model).remark.text()
    assert "replication 1 of 10" in remark and "warm-up of 2 minutes" in remark


@pytest.mark.parametrize(("named", "is_split"), [("VIP", False), (None, True)])
def test_a_lone_type_is_split_off_only_if_some_entities_have_none(after, named, is_split):
    model = shop(types__VIP={})
    for name, table in model.blocks.items():
        if table["type"] == "source":
            model = model.with_value(("blocks", name, "entity_type"), named)
    panel = after(StatisticsPanel, model)
    names = [panel.table.index(row, 0).data() for row in range(panel.table.rowCount())]
    assert any(".by." in name for name in names) == panel.by_type.isVisible() == is_split
