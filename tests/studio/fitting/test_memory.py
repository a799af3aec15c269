"""Fits in the model: dropped on blocks, remembered, moved, refitted and forgotten."""

import pytest
from PySide6.QtCore import QMimeData, QUrl
from PySide6.QtWidgets import QFileDialog, QWidget

import queuewright as qw
from queuewright_studio.fitting.dialog import FitDialog
from queuewright_studio.forms import fit_field
from queuewright_studio.forms.place import Place
from support.fit_window import drop, settle, skip_p_values, use_family, values

SHOP = """
format = 1
[blocks.Door]
type = "source"
times = [0, 0, 0]
to = "Till"
[blocks.Till]
type = "station"
service = 1
to = "Exit"
[blocks.Exit]
type = "sink"
"""


class Shop:
    def __init__(self, window, qtbot, folder, monkeypatch):
        self.window, self.bot, self.folder, self.patch = window, qtbot, folder, monkeypatch
        self.document, self.file = window.document, folder / "data" / "till.csv"
        self.file.parent.mkdir()
        self.file.write_text("items,service_s\n4,60\n8,120\n1,360\n")
        (folder / "shop.qwm").write_text(SHOP)
        window.files.open(folder / "shop.qwm")
        qtbot.wait(1)

    def fit(self, start, answer):
        """`start` opens the dialog, and `answer` works it."""
        closed = []

        def work(dialog):
            dialog.show()
            settle(self.bot, dialog)
            answer(dialog)
            closed.append(dialog.result())
            dialog.done(closed[0])
            return closed[0]

        self.patch.setattr(FitDialog, "exec", work)
        start()
        self.bot.waitUntil(lambda: bool(closed), timeout=30_000)

    def drop_on(self, block):
        canvas, data = self.window.editor.canvas, QMimeData()
        data.setUrls([QUrl.fromLocalFile(self.file)])
        drop(canvas.viewport(), data, canvas.mapFromScene(*canvas.diagram.item_for(block).centre))

    def fit_till(self):
        self.fit(lambda: self.drop_on("Till"), lambda dialog: use_family(dialog, "exponential"))

    def find(self, name):
        return self.window.editor.inspector.findChild(QWidget, name)

    @property
    def till(self):
        return self.document.model.blocks["Till"]


@pytest.fixture
def shop(window, qtbot, tmp_path, monkeypatch):
    skip_p_values(monkeypatch)
    return Shop(window, qtbot, tmp_path, monkeypatch)


def test_a_dropped_file_is_fitted_remembered_and_refitted(shop):
    shop.fit_till()
    assert shop.till["service"] == "exponential(3)"
    assert shop.till["fits"]["service"]["file"] == "data/till.csv"
    assert shop.find("origin:service").text() == "From till.csv, service_s"
    assert shop.document.problems == []
    shop.window.files.save()
    shop.window.files.open(shop.folder / "shop.qwm")
    shop.document.select(["Till"])
    shop.file.write_text("service_s,wait_s\n60,1\n120,2\n540,7\n")
    shop.fit(shop.find("refit:service").click, lambda dialog: use_family(dialog, "exponential"))
    assert shop.till["service"] == "exponential(4)"


def test_typing_over_a_value_forgets_its_fit_until_undone(shop):
    shop.fit_till()
    (Place(shop.document) / "blocks" / "Till" / "service").write(2)
    assert "fits" not in shop.till
    assert not shop.find("origin:service").isVisible()
    shop.document.history.undo()
    assert shop.find("origin:service").isVisible()
    shop.document.history.undo()
    assert not shop.document.is_modified


def test_a_missing_file_is_said_and_can_be_found_again(shop, monkeypatch):
    shop.fit_till()
    moved = shop.file.rename(shop.folder / "moved.csv")
    shop.document.select([])
    shop.document.select(["Till"])
    assert "The file is missing" in shop.find("origin:service").text()
    assert qw.run(shop.document.model)["Exit.count"].estimate == 3
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(moved), ""))

    def find(dialog):
        assert "There is no file" in dialog.notice.message.text()
        dialog.notice.buttons[0].click()
        settle(shop.bot, dialog)
        assert values(dialog) == [1, 2, 6]
        dialog.use_button.click()

    shop.fit(shop.find("refit:service").click, find)
    assert shop.till["fits"]["service"]["file"] == "moved.csv"


def test_recorded_values_drive_a_run_from_wherever_the_model_is_saved(shop):
    shop.fit(lambda: shop.drop_on("Till"), lambda dialog: dialog.trace_button.click())
    call = 'trace(column("{}data/till.csv", "service_s", value_unit="second"))'
    assert shop.till["service"] == call.format("")
    assert shop.find("preview:service").caption == "mean ≈ 3 minutes"
    copy = shop.folder / "later" / "copy.qwm"
    copy.parent.mkdir()
    shop.document.save(copy)
    assert qw.run(qw.load(copy))["model.clock"].estimate == pytest.approx(1 + 2 + 6)
    shop.document.history.undo()
    shop.document.history.redo()
    assert shop.till["service"] == call.format("../")
    assert shop.till["fits"]["service"]["file"] == "../data/till.csv"
    assert not shop.document.is_modified
    assert shop.find("origin:service").text() == "From till.csv, service_s"


def test_a_rate_table_and_an_interarrival_take_each_others_place(shop):
    table = {"rate": [[0, 1.5], [60, 3]], "period": 120}
    shop.fit(lambda: shop.drop_on("Door"), lambda dialog: dialog.results.offered.emit(table))
    door = dict(shop.document.model.blocks["Door"])
    assert list(door.pop("fits")) == ["rate"]
    assert door == {"type": "source", "to": "Till", **table}
    shop.fit(shop.find("refit:rate").click, lambda dialog: use_family(dialog, "exponential"))
    door = dict(shop.document.model.blocks["Door"])
    assert list(door.pop("fits")) == ["interarrival"]
    assert door == {"type": "source", "to": "Till", "interarrival": "exponential(3)"}


def test_a_block_without_a_time_says_so(shop):
    shop.drop_on("Exit")
    shop.bot.waitUntil(lambda: "Exit has no time" in shop.window.editor.banner.label.text())


def test_the_dialog_and_the_undo_step_name_the_field_as_the_form_does(shop):
    def answer(dialog):
        assert dialog.windowTitle() == "Fit from data – Till, Service time"
        use_family(dialog, "exponential")

    shop.fit(lambda: shop.drop_on("Till"), answer)
    assert shop.document.history.undoText() == "Fit Service time of Till"


def test_a_share_that_a_fit_names_is_not_looked_at(shop):
    """Two slashes spell a share, though outside Windows they lead to the same local file."""
    shop.fit_till()
    name = f"/{shop.file}" if not shop.file.drive else "//./made-up/till.csv"
    at = ("blocks", "Till", "fits", "service", "file")
    shop.document.edit("Edit", shop.document.model.with_value(at, name))
    shop.document.select([])
    shop.document.select(["Till"])
    assert "network or device path" in shop.find("origin:service").text()
    shop.patch.setattr(FitDialog, "load", lambda *_: pytest.fail("It was read."))
    shop.patch.setattr(FitDialog, "exec", lambda _: 0)
    shop.find("refit:service").click()


OFFICE_HOURS = {"rate": [[0, 0], [540, 0.5], [1020, 0]], "period": 1440}


@pytest.mark.parametrize(
    ("length", "answer", "asked", "after"),
    [
        (480, True, "100%", 1440),
        (480, False, "100%", 480),
        (900, True, "25%", 1440),
        (1020, True, "", 1020),
    ],
)
def test_a_table_that_is_busy_after_the_end_offers_a_longer_run(shop, length, answer, asked, after):
    questions = []
    shop.patch.setattr(
        fit_field, "ask_to_lengthen", lambda _, text: questions.append(text) or answer
    )
    (Place(shop.document) / "run" / "length").write(length)
    shop.fit(lambda: shop.drop_on("Door"), lambda dialog: dialog.results.offered.emit(OFFICE_HOURS))
    assert [f" {asked} of the table's" in text for text in questions] == [True] * bool(asked)
    assert shop.document.model.data["run"]["length"] == after
    assert shop.document.model.blocks["Door"]["period"] == 1440
    shop.document.history.undo()
    assert shop.document.model.data["run"]["length"] == length


def test_a_table_without_a_period_does_not_keep_the_last_ones(shop):
    shop.fit(lambda: shop.drop_on("Door"), lambda dialog: dialog.results.offered.emit(OFFICE_HOURS))
    once = {"rate": [[0, 1], [2000, 0]]}
    shop.fit(lambda: shop.drop_on("Door"), lambda dialog: dialog.results.offered.emit(once))
    assert "period" not in shop.document.model.blocks["Door"]


def test_a_pool_is_remembered_and_refitted(shop):
    shop.file.write_text("Mon,Tue\n4,1\n8,2\n1,8\n")

    def pool(dialog):
        dialog.results.card.buttons[0].click()
        settle(shop.bot, dialog)
        use_family(dialog, "exponential")

    shop.fit(lambda: shop.drop_on("Till"), pool)
    shop.window.files.save()
    shop.window.files.open(shop.folder / "shop.qwm")
    shop.document.select(["Till"])
    assert (shop.till["service"], shop.till["fits"]["service"]["pool"]) == (
        "exponential(4)",
        ["all"],
    )
    shop.file.write_text("Mon,Tue,Wed\n4,1,7\n8,2,7\n1,8,7\n")
    shop.fit(shop.find("refit:service").click, lambda dialog: use_family(dialog, "exponential"))
    assert shop.till["service"] == "exponential(5)"


def test_a_fitted_week_fills_the_source_s_timetable_until_that_is_edited(shop):
    def fit(act, value):
        offer = {"rows": [{"value": value}]}
        shop.fit(act, lambda dialog: dialog.results.offered.emit(offer))
        assert shop.document.model.timetables == {"Door rates": offer}

    shop.document.edit("Edit", shop.document.model.with_value(("run", "length"), "1 day"))
    fit(lambda: shop.drop_on("Door"), "3 per hour")
    fit(shop.find("refit:rate").click, "4 per hour")
    door = dict(shop.document.model.blocks["Door"])
    assert list(door.pop("fits")) == ["rate"]
    assert door == {"type": "source", "to": "Till", "rate": "Door rates"}
    shop.document.edit(
        "Edit", shop.document.model.with_value(("timetables", "Door rates", "rows"), [])
    )
    assert "fits" not in shop.document.model.blocks["Door"]
