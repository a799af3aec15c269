"""Timetables by mouse and keyboard: the block's form, the week of shifts and the grid of rates."""

from datetime import date, datetime

import pytest
from PySide6.QtCore import QDate, QPoint, Qt
from PySide6.QtGui import QContextMenuEvent, QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QCalendarWidget, QWidget

import queuewright as qw
from queuewright.model.writing import dumps
from queuewright_studio.forms.editors.timetables.dialog import TimetableDialog
from queuewright_studio.forms.editors.timetables.shift_form import typed_time

LEFT, Key, Modifier = Qt.MouseButton.LeftButton, Qt.Key, Qt.KeyboardModifier
EARLY = {"days": "Mon-Fri", "from": "07:00", "to": "15:00", "value": 2}


class Editor:
    """Someone at the timetable's dialog."""

    def __init__(self, user):
        self.user, self.document = user, user.document
        self.dialog = next(
            one for one in user.window.findChildren(TimetableDialog) if one.isVisible()
        )
        self.week, self.grid = self.dialog.week, self.dialog.grid
        self.dialog.resize(1240, 700)
        with user.bot.waitActive(self.dialog):
            self.dialog.activateWindow()
        user.bot.wait(5)

    @property
    def rows(self):
        return self.dialog.roster.rows

    def find(self, name):
        self.user.bot.wait(1)
        found = self.dialog.findChild(QWidget, name)
        assert found is not None, name
        return found

    def click(self, name):
        QTest.mouseClick(self.find(name), LEFT)

    def type(self, name, text):
        line = self.find(name)
        line.setFocus()
        line.selectAll()
        QTest.keyClicks(line, text)
        QTest.keyClick(line, Key.Key_Return)

    def free(self, day, hour):
        return self.week.week.point(day, hour * 3600).toPoint()

    def on(self, day, hour, index=0):
        """On the bar of a row that starts on that day."""
        layout = self.week.week
        bars = [bar for bar in layout.bars if (bar.index, bar.day) == (index, day)]
        bar = bars[hour > 24]
        return QPoint(round(layout.x(hour * 3600 - bar.offset)), round(bar.rect.center().y()))

    def drag(self, start, end, drops=True):
        QTest.mousePress(self.week, LEFT, pos=start)
        QTest.mouseMove(self.week, end)
        if drops:
            QTest.mouseRelease(self.week, LEFT, pos=end)

    def keys(self, *keys):
        for key in keys:
            QTest.keyClick(self.week, *(key if isinstance(key, tuple) else (key,)))

    def pick(self, *texts):
        menu = QApplication.activePopupWidget()
        action = next(one for one in menu.actions() if one.text() == texts[0])
        for text in texts[1:]:
            action = next(one for one in action.menu().actions() if one.text() == text)
        action.trigger()
        menu.close()

    def right_click(self, point):
        reason = QContextMenuEvent.Reason.Mouse
        QApplication.sendEvent(self.week, QContextMenuEvent(reason, point, point))

    def paste(self, text):
        QGuiApplication.clipboard().setText(text)
        QTest.keyClick(self.grid.table, Key.Key_V, Modifier.ControlModifier)

    def cell(self, day, slot):
        return self.grid.table.model().index(day, slot)


def roster(user, *rows):
    user.set("timetables", "Week", {"rows": list(rows)})
    user.set("blocks", "Till", "schedule", "Week")
    user.click("edit:Week")
    return Editor(user)


def rates(user):
    user.select("Door")
    user.choose("way:Arrivals", "Rate over time")
    user.click("new:rate")
    return Editor(user)


def errors(user):
    return [str(problem) for problem in user.document.problems if problem.is_error]


def test_one_click_gives_a_station_a_week_with_its_present_count(user):
    user.select("Till")
    user.click("fold:Shifts")
    user.click("new:schedule")
    editor = Editor(user)
    assert editor.rows == [{"days": "Mon-Fri", "from": "09:00", "to": "17:00", "value": "baristas"}]
    assert user.block("Till")["schedule"] == "Till roster" and errors(user) == []
    editor.click("Run for a week")
    assert qw.run(user.document.model)["Till.present.max"].estimate == 2
    assert not editor.find("Run for a week").isVisible()


def test_the_form_moves_between_a_timetable_a_list_and_a_constant(user):
    user.set("timetables", "Week", {"rows": [EARLY]})
    user.select("Till")
    user.choose("timetable:schedule", "A list of steps")
    user.choose("timetable:schedule", "Week")
    assert user.block("Till")["schedule"] == "Week" and "period" not in user.block("Till")
    user.choose("timetable:schedule", "A list of steps")
    assert user.block("Till")["period"] == 480
    user.choose("timetable:schedule", "The same number at all times")
    assert not {"schedule", "period"} & set(user.block("Till"))


def test_a_daily_list_of_steps_becomes_a_week_that_means_the_same(user):
    user.set("blocks", "Till", "schedule", [[0, 0], [420, 2], [900, 1], [1320, 0]])
    user.set("blocks", "Till", "period", 1440)
    user.select("Till")
    user.click("fold:Shifts")
    user.click("new:schedule")
    assert Editor(user).rows == [
        {"from": "07:00", "to": "15:00", "value": 2},
        {"from": "15:00", "to": "22:00", "value": 1},
    ]


def test_shifts_are_drawn_over_days_and_through_the_night(user):
    editor = roster(user)
    editor.drag(editor.free(0, 7), editor.free(4, 15.05))
    editor.type("field:Week.rows[1].value", "2")
    editor.drag(editor.free(4, 22), editor.free(6, 6))
    night = {"days": "Fri, Sat", "from": "22:00", "to": "06:00", "value": 1}
    assert editor.rows == [EARLY, night] and errors(user) == []
    editor.week.setFocus()
    editor.keys((Key.Key_Z, Modifier.ControlModifier))
    assert editor.rows == [EARLY]


def test_a_shift_moves_with_its_break_and_its_ends_can_be_dragged(user):
    editor = roster(user, EARLY)
    QTest.mouseDClick(editor.week, LEFT, pos=editor.on(1, 11.25))
    assert editor.rows[0]["breaks"] == ["11:00-11:30"]
    editor.drag(editor.on(1, 9), editor.on(1, 10))
    editor.drag(editor.on(1, 12.25), editor.on(1, 13.25))
    editor.drag(editor.on(1, 13.5), editor.on(1, 14))
    editor.drag(editor.on(1, 8), editor.on(1, 6.5))
    editor.drag(editor.on(1, 16), editor.free(2, 1))
    assert editor.rows == [EARLY | {"from": "06:30", "to": "01:00", "breaks": ["13:00-14:00"]}]
    editor.drag(editor.on(4, 9), editor.free(6, 9))
    assert editor.rows[0]["days"] == "Mon-Thu, Sun"


def test_a_shift_that_is_moved_back_past_midnight_starts_the_day_before(user):
    editor = roster(user, {"days": "Mon", "from": "01:00", "to": "09:00", "value": 1})
    editor.drag(editor.on(0, 5), editor.on(0, 2))
    assert editor.rows == [{"days": "Sun", "from": "22:00", "to": "06:00", "value": 1}]


def test_escape_ends_a_drag_and_not_the_dialog(user):
    editor = roster(user, EARLY)
    editor.drag(editor.on(1, 9), editor.on(1, 12), drops=False)
    editor.keys(Key.Key_Escape)
    QTest.mouseRelease(editor.week, LEFT, pos=editor.on(1, 12))
    assert editor.rows == [EARLY] and editor.dialog.isVisible()


def test_a_week_is_made_by_keyboard(user):
    editor = roster(user, EARLY)
    editor.keys(Key.Key_N, Key.Key_Right, Key.Key_Right, Key.Key_Plus, Key.Key_B)
    editor.keys((Key.Key_Right, Modifier.ShiftModifier), (Key.Key_Left, Modifier.ControlModifier))
    made = {
        "days": "Mon-Fri",
        "from": "09:15",
        "to": "17:45",
        "value": 2,
        "breaks": ["13:30-14:00"],
    }
    assert editor.rows[1] == made
    assert "09:15–17:45. 2 on shift" in editor.week.accessibleDescription()
    editor.keys(Key.Key_Up, Key.Key_Delete)
    assert editor.rows == [made]


def test_the_fields_of_a_shift(user):
    editor = roster(user, EARLY)
    editor.keys(Key.Key_Down)
    editor.type("field:Week.rows[1].from", "630")
    editor.type("field:Week.rows[1].pay", "1.5")
    for name in ("day:Saturday", "day:Monday", "One more", "Add a break"):
        editor.click(name)
    editor.type("field:Week.rows[1].breaks[1]", "12-1 pm")
    changes = {
        "days": "Tue-Sat",
        "from": "06:30",
        "value": 3,
        "pay": 1.5,
        "breaks": ["12:00-13:00"],
    }
    assert editor.rows == [EARLY | changes]
    editor.type("field:Week.rows[1].to", "25:00")
    assert "not a time of day" in editor.find("problem:Week.rows[1].to").text()
    editor.type("field:Week.rows[1].to", "11")
    assert "outside its shift" in editor.find("problem:Week.rows[1].breaks[1]").text()
    editor.click("remove:Week.rows[1].breaks[1]")
    assert errors(user) == []


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("7", "07:00"),
        ("15", "15:00"),
        ("730", "07:30"),
        ("1530", "15:30"),
        ("7.30", "07:30"),
        ("7 PM", "19:00"),
        ("24", "24:00"),
        ("25", "25"),
        ("soon", "soon"),
    ],
)
def test_times_as_people_type_them(typed, meant):
    assert typed_time(typed) == meant


def test_a_row_that_cannot_be_drawn_can_be_found_and_is_kept(user):
    wrong = {"days": "Someday", "value": 1}
    editor = roster(user, wrong, 3, EARLY)
    editor.click("Copy a day")
    editor.pick("Monday to", "Every day")
    assert editor.rows[:2] == [wrong, 3]
    editor.click("Show it")
    editor.click("day:Sunday")
    editor.click("Show it")
    editor.click("Delete the shift")
    assert errors(user) == [] and editor.rows[0]["days"] == "Sun"


def test_a_copied_day_replaces_what_was_there_and_one_day_can_be_set_apart(user):
    editor = roster(user, EARLY, {"days": "Sat", "from": "10:00", "to": "12:00", "value": 1})
    QTest.mouseClick(editor.week, LEFT, pos=QPoint(20, editor.on(0, 9).y()))
    editor.pick("Saturday")
    assert editor.rows == [EARLY | {"days": "Mon-Sat"}]
    editor.right_click(editor.on(2, 9))
    editor.pick("Edit Wednesday by itself")
    editor.keys(Key.Key_Minus)
    assert editor.rows == [
        EARLY | {"days": "Mon, Tue, Thu-Sat"},
        EARLY | {"days": "Wed", "value": 1},
    ]


def test_marking_a_holiday_gives_the_run_a_start_and_a_second_click_unmarks_it(user):
    editor = roster(user, EARLY)
    editor.click("Mark holidays")
    calendar = QApplication.activePopupWidget().findChild(QCalendarWidget)
    for day in (5, 4, 12, 12):
        calendar.clicked.emit(QDate(2027, 3, day))
    QApplication.activePopupWidget().close()
    model = user.document.model
    assert model.timetables["Week"]["closed"] == [date(2027, 3, 4), date(2027, 3, 5)]
    assert model.calendar.start == datetime(2027, 3, 1)
    assert qw.loads(dumps(model)) == model and errors(user) == []


def test_a_gap_shows_before_any_run_and_follows_a_drag(user):
    # One comes every 4 minutes for 3 minutes' work.
    editor = roster(user, {"from": "00:00", "to": "22:00", "value": 1})
    assert editor.find("verdict").text() == (
        "Short for 14 h a week. Worst at Mon 22:00: work for 0.75, staff 0."
    )
    editor.drag(editor.on(0, 22), editor.free(0, 24), drops=False)
    assert editor.find("verdict").text() == "There are enough staff at all hours."


def test_an_alternative_is_judged_in_the_place_of_its_original(user):
    editor = roster(user, {"value": 1})
    editor.click("Make an alternative")
    editor.type("field:name", "Lean")
    editor.keys(Key.Key_Down, Key.Key_Minus)
    assert editor.find("verdict").text().startswith("Short for 168 h")
    assert user.document.model.timetables["Week"] == {"rows": [{"value": 1}]}
    for _ in range(3):
        editor.click("Undo")
    assert editor.dialog.roster.name == "Week" and editor.dialog.isVisible()


def test_the_model_lists_its_timetables_only_once_it_has_one(user):
    assert not user.find("fold:Timetables").isVisible()
    roster(user, EARLY).dialog.close()
    user.click("duplicate:Week")
    user.click("remove:Week")
    assert list(user.document.model.timetables) == ["Week 2"] and errors(user) == []


def test_a_pasted_week_gives_its_arrivals(user):
    editor = rates(user)
    head = "\t".join(["", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"])
    lines = [f"{h}:00\t" + "\t".join([str(h * (8 <= h < 10))] * 5 + ["", ""]) for h in range(24)]
    editor.paste("\r\n".join([head, *lines, ""]))
    assert editor.rows == [
        {"days": "Mon-Fri", "from": "08:00", "to": "09:00", "value": "8 per hour"},
        {"days": "Mon-Fri", "from": "09:00", "to": "10:00", "value": "9 per hour"},
    ]
    assert editor.cell(2, 9).data() == "9" and errors(user) == []
    editor.find("Unit").setCurrentText("minute")
    assert editor.cell(2, 9).data() == "0.15"


def test_half_hours_are_pasted_as_counts(user):
    editor = rates(user)
    editor.find("Unit").setCurrentText("half hour")
    editor.paste("\n".join("\t".join(["3"] * 47 + ["1"]) for _ in range(7)))
    assert editor.rows == [
        {"from": "00:00", "to": "23:30", "value": "6 per hour"},
        {"from": "23:30", "to": "24:00", "value": "2 per hour"},
    ]


def test_typing_fills_the_chosen_cells_and_a_slip_changes_nothing(user):
    editor = rates(user)
    table = editor.grid.table

    def enter(text):
        QTest.keyClicks(table, text[0])
        line = QApplication.focusWidget()
        QTest.keyClicks(line, text[1:])
        QTest.keyClick(line, Key.Key_Return)
        user.bot.wait(5)

    table.selectAll()
    QTest.keyClick(table, Key.Key_Delete)
    assert editor.rows == []
    table.selectRow(5)
    enter("2.5")
    table.setCurrentIndex(editor.cell(0, 9))
    enter("2 * baristas")
    assert (editor.cell(5, 23).data(), editor.cell(0, 9).data()) == ("2.5", "4")
    before = editor.rows
    enter("lots")
    editor.paste("1\tmany")
    assert editor.rows == before and errors(user) == [] and editor.dialog.isVisible()
    assert "many" in editor.find("status").text()


def test_digits_set_the_head_count_and_tab_goes_from_the_week_to_its_fields(user):
    editor = roster(user, EARLY)
    editor.keys(Key.Key_Down)
    editor.find("day:Monday")
    editor.keys(Key.Key_Tab, Key.Key_Tab)
    assert QApplication.focusWidget().objectName() == "day:Monday"
    editor.keys(Key.Key_1)
    QTest.keyClicks(QApplication.focusWidget(), "2\r")
    assert editor.rows == [EARLY | {"value": 12}]


def test_a_head_count_that_a_parameter_gives_changes_the_parameter(user):
    editor = roster(user, EARLY | {"value": "baristas"})
    editor.keys(Key.Key_Down, Key.Key_Plus)
    assert editor.rows[0]["value"] == "baristas" and user.document.model.parameters["baristas"] == 3


@pytest.mark.parametrize(
    "table", [3, {}, {"rows": 3}, {"rows": [[], {"value": [1]}], "closed": {"a": 1}}]
)
@pytest.mark.parametrize(("block", "key"), [("Till", "schedule"), ("Door", "rate")])
def test_a_timetable_of_the_wrong_shape_opens_and_says_so(user, table, block, key):
    user.set("timetables", {"Week": table})
    user.set("blocks", block, key, "Week")
    user.click("edit:Week")
    editor = Editor(user)
    editor.dialog.grab()
    assert errors(user)
    editor.paste("Mon\t1") if editor.grid else editor.click("Add a shift")
    assert editor.rows[-1]["value"] in (1, "1 per hour")


def test_an_added_shift_is_on_the_days_that_are_already_worked(user):
    editor = roster(user, EARLY | {"days": "Tue-Thu"}, EARLY | {"days": "Sun"})
    editor.click("Add a shift")
    assert editor.dialog.roster.shifts[2].days == (1, 2, 3, 6)
