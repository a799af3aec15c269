"""Tours of the studio. Each yields a title and the window to look at, for everything on show."""

from PySide6.QtWidgets import QApplication, QDialog

from queuewright.blocks.registry import DECLARATIONS
from queuewright.charts.description import Chart, HeatMap, Series
from queuewright.classroom import labs
from queuewright.experiments.findings import Action, Table, Text
from queuewright.experiments.methods import declarations
from queuewright.experiments.trials import Trial
from queuewright.model import edits
from queuewright.model.reading import RepairableError, load
from queuewright_studio.canvas.board.editing import INSERTS
from queuewright_studio.core import examples
from queuewright_studio.core.document import Document
from queuewright_studio.fitting.dialog import FitDialog
from queuewright_studio.fitting.expert import ExpertDialog
from queuewright_studio.fitting.outcome import FitPurpose
from queuewright_studio.forms.editors.timetables.dialog import TimetableDialog
from queuewright_studio.panels.playback.stop_dialog import StopDialog
from queuewright_studio.widgets.controls import Button, Fold
from queuewright_studio.window.repair_dialog import RepairDialog
from queuewright_studio.workspaces.experiments.workers_dialog import WorkersDialog
from queuewright_studio.workspaces.stage.film_dialog import FilmDialog
from queuewright_studio.workspaces.stage.pairing_dialog import PairingDialog
from queuewright_studio.workspaces.stage.presentation import Presentation
from queuewright_studio.workspaces.stage.side_by_side import SideBySide
from support.fit_window import settle
from support.interface import EVERY_KEY
from support.studio import finish, shop


def _model():
    model = shop(Till__service="uniform(1, pace)", parameters={"pace": 2, "spare": 3})
    return model.with_value(("variables", "count"), 0).with_value(("outputs", "late"), "count")


def unfold(form):
    """Open every fold, and add a row to every list."""
    for fold in form.findChildren(Fold):
        fold.set_open(True)
    QApplication.processEvents()
    for button in form.findChildren(Button):
        if button.objectName().startswith("add:") and button.isVisible() and not button.menu():
            button.click()
    QApplication.processEvents()


def editor(qtbot, window, folder):
    yield "start page", window
    window.files.open_copy(_model())
    finish(qtbot, window.player)
    tabs = window.editor.tabs
    for index in range(tabs.count()):
        tabs.setCurrentIndex(index)
        yield tabs.tabText(index), window
    window.editor.follower.follow(1)
    yield "entity", window


def forms(qtbot, window, folder):
    document, inspector = window.document, window.editor.inspector
    window.files.open_copy(_model())
    unfold(inspector)
    yield "model", window
    for type in DECLARATIONS:
        model, name = edits.add_block(_model(), type, (0, 400))
        document.edit("Add", model)
        document.select([name])
        unfold(inspector)
        yield type, window
    for type in sorted(INSERTS.keys() - {"picture"}):
        window.editor.canvas.add_item(type)
        unfold(inspector)
        yield type, window


def experiments(qtbot, window, folder):
    window.files.open_copy(_model())
    window.pages.show_experiments()
    yield "questions", window
    space = window.pages.workspace
    for type in space.questions.cards:
        space.choose(None)
        space.questions.cards[type].click()
        for fold in space.form.findChildren(Fold):
            fold.set_open(True)
        yield type, window
    assert len(space.questions.cards) == len(declarations())


def results(qtbot, window, folder):
    window.files.open_copy(_model())
    window.pages.show_experiments()
    space = window.pages.workspace
    space.questions.cards["replications"].click()
    trials = [Trial(1), Trial(2)]
    findings = [
        Text("Two tills are enough."),
        Action("Use two tills", "parameters", {"pace": 1}),
        Table("Waits", ["Tills", "Wait"], [[1, 9.0], [2, 4.0]], trials),
        Chart("Waits", "Tills", "Wait", [Series("Mean", [1, 2], [9, 4], trials=trials)]),
        HeatMap("Cost", "s", "S", "Cost", [1, 2], [7], [[1, 2]], [trials]),
    ]
    space.results.view.show_findings(findings)
    yield "results", window


def stage(qtbot, window, folder):
    window.files.open_copy(_model())
    window.commands.present.trigger()
    window.commands.compare_lines.trigger()
    for kind in (SideBySide, Presentation):
        screen = window.findChild(kind)
        yield kind.__name__, screen
        screen.close()


def help_windows(qtbot, window, folder):
    window.help.explain.trigger()
    yield "help", window.help.viewer
    window.help.viewer.close()
    window.help.search.trigger()
    yield "search", window.help.search_box
    window.help.search_box.close()
    window.help.start_guide.trigger()
    yield "guide", window
    window.help.guide.leave()


def classroom(qtbot, window, folder):
    window.files.open_copy(_model())
    window.commands.labs[0].trigger()
    lab_window = window.commands.lab_window
    for name in labs():
        lab_window.choose(name)
        yield name, lab_window
    lab_window.close()


def fitting(qtbot, window, folder):
    fit = FitDialog(window, "minute", FitPurpose("Till, service"))
    fit.show()
    yield "fit, empty", fit
    for file in ("service_times.csv", "counter_log.csv"):
        fit.load(examples.folder().parent / "data" / file)
        settle(qtbot, fit)
        yield f"fit, {file}", fit
    fit.reject()


def _timetable_dialogs(window):
    document = Document(window)
    document.open(load(EVERY_KEY.with_name("timetables.qwm")), None)
    week, grid = (TimetableDialog(window, document, name) for name in ("Winter", "Calls"))
    week.week.choose(0)
    return week, grid


def dialogs(qtbot, window, folder):
    window.files.open_copy(_model())
    model, broken = window.document.model, folder / "broken.qwm"
    broken.write_text("format = 1\n[blocks\n")
    try:
        load(broken)
    except RepairableError as error:
        repair = RepairDialog(broken, error, window)
    others: list[QDialog] = [
        ExpertDialog(window, "minute"),
        WorkersDialog(window),
        *_timetable_dialogs(window),
        StopDialog(window, model, "Run until", print),
        PairingDialog(model, "Shop", window),
        FilmDialog(window.player, window),
        repair,
    ]
    for dialog in others:
        dialog.show()
        yield dialog.windowTitle(), dialog
        dialog.reject()


TOURS = [editor, forms, experiments, results, stage, help_windows, classroom, fitting, dialogs]
