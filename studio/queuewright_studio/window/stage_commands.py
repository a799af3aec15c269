"""The commands that present, run side by side and export pictures."""

from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QMenu, QWidget

from queuewright_studio.core.player import Player
from queuewright_studio.plots.export import charts_in, export_chart
from queuewright_studio.widgets.figures import export
from queuewright_studio.widgets.message_boxes import show_error
from queuewright_studio.window.files import Files
from queuewright_studio.window.pages import Pages
from queuewright_studio.workspaces.stage.diagram_export import diagram_figure
from queuewright_studio.workspaces.stage.pairing_dialog import PairingDialog
from queuewright_studio.workspaces.stage.presentation import Presentation
from queuewright_studio.workspaces.stage.side_by_side import SideBySide, lines_at_the_tills


class StageCommands(QObject):
    def __init__(self, window: QWidget, pages: Pages, files: Files, player: Player) -> None:
        super().__init__(window)
        self._window = window
        self._pages = pages
        self._files = files
        self._player = player
        self.chart_menu = QMenu("Export &chart", window)
        self.chart_menu.aboutToShow.connect(self._list_charts)
        pages.editor.canvas.menu_opening.connect(self._add_to_canvas_menu)

    @property
    def _title(self) -> str:
        return self._player.document.model.title or self._files.name

    def present(self) -> None:
        self._pages.show_editor()
        editor = self._pages.editor
        show = Presentation(self._title, self._player, editor.canvas, self._window)
        show.ended.connect(editor.take_canvas_back)
        show.setGeometry(self._window.screen().geometry())
        show.showFullScreen()
        show.activateWindow()

    def compare(self) -> None:
        self._pages.commit()
        dialog = PairingDialog(self._player.document.model, self._title, self._window)
        if dialog.exec() and dialog.pair:
            self._play(SideBySide(dialog.pair, self._window))
        dialog.deleteLater()

    def compare_lines(self) -> None:
        self._play(lines_at_the_tills(self._window))

    def export_diagram(self) -> None:
        self._pages.commit()
        self._player.pause()
        self._pages.say_saved(
            export(self._window, partial(diagram_figure, self._pages.editor.canvas))
        )

    def export_animation(self) -> None:
        # Imported here, since Pillow is slow to load.
        from queuewright_studio.workspaces.stage.film_dialog import FilmDialog

        self._pages.commit()
        self._player.pause()
        if mistakes := self._player.document.mistakes:
            text = f"The model cannot run yet. {mistakes[0]}"
            show_error(self._window, "Export an animation", text)
            return
        dialog = FilmDialog(self._player, self._window)
        dialog.exec()
        self._pages.say_saved(dialog.saved)
        dialog.deleteLater()

    def _play(self, pair: SideBySide) -> None:
        self._player.pause()
        pair.show()
        pair.activateWindow()
        pair.run_or_pause()

    def _list_charts(self) -> None:
        self.chart_menu.clear()
        for chart in charts_in(self._window):
            name = (chart.accessibleName() or "Chart")[:70].replace("&", "&&")
            self.chart_menu.addAction(f"{name}…", partial(export_chart, chart))
        if self.chart_menu.isEmpty():
            self.chart_menu.addAction("No chart is on show").setEnabled(False)

    def _add_to_canvas_menu(self, menu: QMenu) -> None:
        if not self._player.document.selection and self._player.document.model.blocks:
            menu.addSeparator()
            menu.addAction("Export diagram…", self.export_diagram)
