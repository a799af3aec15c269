import multiprocessing
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from scipy import signal, stats

from queuewright.fitting.bootstrap import Bootstrap
from queuewright.fitting.ranking import rank
from queuewright.tables.recipe import Recipe
from queuewright.tables.sample import Provenance, Sample
from queuewright_studio.fitting import analysis, bootstrap, pairing
from queuewright_studio.fitting.results import FitResults

EXPONENTIAL = np.random.default_rng(1).permutation(stats.expon.ppf((np.arange(200) + 0.5) / 200))


def sample(values, column="x", **more):
    return replace(Sample("file", column, np.asarray(values, dtype=float), [], []), **more)


@pytest.fixture
def shown(qtbot, monkeypatch):
    results = FitResults()
    qtbot.addWidget(results)

    def shown(sample, families=("exponential", "uniform"), workers=0):
        for module in (analysis, pairing):
            monkeypatch.setattr(module, "rank", partial(rank, families=families))
        monkeypatch.setattr(bootstrap, "Bootstrap", partial(Bootstrap, workers=workers))
        results.show_analysis(analysis.analyse_sample(sample), "minutes")
        results.show()
        return results

    return shown


def finish(qtbot, results):
    qtbot.waitUntil(lambda: not (results.bootstrap.busy or results.pairing.busy), timeout=60_000)


def tabs(results):
    bar = results.tabs
    return {bar.tabText(i): i for i in range(bar.count()) if bar.isTabVisible(i)}


def take(qtbot, results, text):
    (button,) = (b for b in results.card.buttons if b.isVisible() and b.text() == text)
    with qtbot.waitSignal(results.offered) as offer:
        button.click()
    return offer.args[0]


def test_p_values_fill_in_from_a_worker_and_keep_the_selection(qtbot, shown):
    results = shown(sample(EXPONENTIAL), workers=1)
    view = results.candidates
    view.setCurrentItem(view.topLevelItem(1))
    assert view.topLevelItem(0).text(5) == ""
    finish(qtbot, results)
    assert float(view.topLevelItem(0).text(5)) > 0.5
    assert view.topLevelItem(1).text(5) == "0.005"  # None of 199 resamples is as far off.
    assert view.selected().family == "uniform"
    assert results.card.verdict.text().startswith("The exponential distribution fits")
    assert not multiprocessing.active_children()


@pytest.mark.parametrize(
    "end", [lambda r: r.bootstrap.button.click(), lambda r: r.show_analysis(None), FitResults.close]
)
def test_no_worker_is_left_behind(qtbot, shown, end):
    results = shown(sample(EXPONENTIAL), workers=1)
    qtbot.waitUntil(lambda: bool(multiprocessing.active_children()))
    end(results)
    assert not multiprocessing.active_children()
    assert not results.bootstrap.busy


def test_the_empirical_distribution_is_offered_when_nothing_fits(qtbot, shown):
    results = shown(sample(EXPONENTIAL + 10 * (np.arange(200) % 7 < 3)))
    finish(qtbot, results)
    assert results.card.verdict.text().startswith("No distribution fits")
    assert results.advice.text == "Use the empirical distribution"
    assert results.advice.value.startswith("empirical([")


def test_a_changing_rate_is_offered_as_a_table(qtbot, shown):
    counts = [30, 120, 60, 30, 30, 30, 30]
    hours = [60 * (8 + hour + (np.arange(n) + 0.5) / n) for hour, n in enumerate(counts)]
    stamps = np.concatenate(hours)
    results = shown(sample(np.diff(stamps), stamps=[[stamps]], is_time=True, unit="minute"))
    assert results.rates.isVisible()
    assert results.advice.text == "Use the rate table"
    assert results.advice.value["rows"][:3] == [
        {"from": "08:00", "to": "09:00", "value": "30 per hour"},
        {"from": "09:00", "to": "10:00", "value": "120 per hour"},
        {"from": "10:00", "to": "11:00", "value": "60 per hour"},
    ]


def test_correlated_values_are_offered_an_autoregressive_process(qtbot, shown):
    noise = np.random.default_rng(2).normal(size=2000)
    results = shown(sample(20 + signal.lfilter([1], [1, -0.7], noise)), ["normal"])
    draw = take(qtbot, results, "Use an autoregressive process")
    assert draw.startswith("autoregressive(normal(")
    assert float(draw[:-1].rsplit(",", 1)[1]) == pytest.approx(0.7, abs=0.05)


def test_a_pair_gives_a_draw_for_each_column(qtbot, shown):
    def from_rows(values, column, rows):
        return sample(values, column, provenance=Provenance(Recipe(), rows, [], range(3), False, 1))

    rows = np.arange(200)
    results = shown(from_rows(EXPONENTIAL, "a", rows), ["exponential"])
    other = from_rows(2 * EXPONENTIAL[::-1], "b", rows[::-1])
    ragged = from_rows(EXPONENTIAL[:20], "c", rows[:20] + 195)
    results.set_partners(["b", "c"], {"b": other, "c": ragged}.get)
    results.tabs.setCurrentIndex(tabs(results)["Pair"])
    finish(qtbot, results)
    with qtbot.waitSignal(results.offered) as offer:
        results.pairing.use_button.click()
    results.pairing.copy_button.click()
    for draw, mean in ((offer.args[0], 1), (QGuiApplication.clipboard().text(), 2)):
        marginal, rest = draw.removeprefix("correlated(exponential(").split(")", 1)
        assert (float(marginal), rest) == (pytest.approx(mean, rel=0.01), ", 0.99, 'a_b')")
    results.pairing.column.setCurrentText("c")
    finish(qtbot, results)
    assert "10 rows that have both" in results.pairing.finding.text()
    assert not results.pairing.use_button.isEnabled()


def test_the_slider_sets_the_bins_and_the_cells_hold_every_value(shown):
    results = shown(sample(EXPONENTIAL))
    results.histogram.bins.setValue(4)
    assert results.histogram.view.chart.series[0].y == np.histogram(EXPONENTIAL, 4)[0].tolist()
    results.tabs.setCurrentIndex(tabs(results)["Chi-square"])
    totals, *cells = map(results.cells.topLevelItem, range(results.cells.topLevelItemCount()))
    assert sum(int(cell.text(1)) for cell in cells) == int(totals.text(1)) == 200


@pytest.mark.parametrize(
    ("values", "more"),
    [
        ([1, 2, 6], {}),
        ([0, 1] * 9, {}),
        ([*EXPONENTIAL[:30], 1e12], {}),
        (EXPONENTIAL[:40], {"censored": np.arange(40) % 3 == 0}),
    ],
)
def test_every_page_draws_awkward_data(shown, values, more):
    results = shown(sample(values, **more), ())
    results.stop()
    view = results.candidates
    assert ("Chi-square" in tabs(results)) == (not more)
    for row in range(0, view.topLevelItemCount(), 3):
        if view.topLevelItem(row).flags() & Qt.ItemFlag.ItemIsSelectable:
            view.setCurrentItem(view.topLevelItem(row))
            for index in tabs(results).values():
                results.tabs.setCurrentIndex(index)
            assert results.probabilities.heading.text().endswith(view.currentItem().text(0))


def test_counts_are_ranked_apart_from_densities(shown):
    counts = np.random.default_rng(3).poisson(3, 200)
    view = shown(sample(counts), ["poisson", "normal"]).candidates
    first, divider, last = map(view.topLevelItem, range(3))
    assert {first.text(0), last.text(0)} == {"Poisson", "Normal"}
    assert first.text(3) == last.text(3) == "best"
    assert "ranked apart" in divider.text(0)


def test_a_warning_is_never_taken_for_markup(shown):
    results = shown(sample(EXPONENTIAL, warnings=["Row 3: <b>x</b>"]))
    assert "Row 3: &lt;b&gt;x&lt;/b&gt;" in results.warnings.text()
