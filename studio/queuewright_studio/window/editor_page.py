"""The page on which a model is drawn and watched: its panels, laid out and wired together."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QSplitter, QStackedWidget, QTabWidget, QWidget

from queuewright.errors import Problem
from queuewright.runtime.picture import Move
from queuewright_studio.canvas.input import add_input
from queuewright_studio.canvas.palette import Palette
from queuewright_studio.canvas.view import CanvasView
from queuewright_studio.core.document import Document
from queuewright_studio.core.player import Player, State
from queuewright_studio.core.wording import moment
from queuewright_studio.panels.charts.panel import ChartsPanel
from queuewright_studio.panels.charts.periods import PeriodsPanel
from queuewright_studio.panels.entity.follower import EntityFollower
from queuewright_studio.panels.health import HealthPanel
from queuewright_studio.panels.inspector.panel import Inspector
from queuewright_studio.panels.playback.breakpoint_panel import BreakpointsPanel
from queuewright_studio.panels.playback.timeline import TimelineBar
from queuewright_studio.panels.playback.trial_banner import TrialBanner
from queuewright_studio.panels.problems import ProblemList
from queuewright_studio.panels.state.events_panel import EventsPanel
from queuewright_studio.panels.state.watch_panel import WatchPanel
from queuewright_studio.panels.statistics.panel import StatisticsPanel
from queuewright_studio.panels.tracing.gantt_panel import GanttPanel
from queuewright_studio.panels.tracing.trace_panel import TracePanel
from queuewright_studio.plots.export import offer_export
from queuewright_studio.widgets.layouts import column, grid_layout, row, split
from queuewright_studio.window.banner import Banner
from queuewright_studio.window.data_fits import DataFits
from queuewright_studio.window.debug_commands import DebugCommands
from queuewright_studio.workspaces.help.card import GuideCard


class EditorPage(QSplitter):
    panels_changed = Signal()  # one was shown or hidden

    def __init__(self, document: Document, player: Player) -> None:
        super().__init__(Qt.Orientation.Vertical)
        self._document = document
        self._player = player
        self.blocks = Palette()
        self.canvas = CanvasView(document)
        add_input(self.canvas)
        self.canvas.tuner.attach(player)
        self.banner = Banner()
        self.trial_banner = TrialBanner(player)
        self.inspector = Inspector(document)
        self.fits = DataFits(self, document, self.banner)
        self.follower = EntityFollower(player)
        self.debugging = DebugCommands(player, self.canvas, self.follower)
        self.timeline = TimelineBar(player)
        self.timeline_row = row(self.timeline, spacing=0, margin=(6, 0, 6, 0))
        self.breakpoints = BreakpointsPanel(player)
        self.charts = ChartsPanel(player)
        self.periods = PeriodsPanel(player)
        self.statistics = StatisticsPanel(player)
        self.trace = TracePanel(player)
        self.gantt = GanttPanel(player)
        self.events = EventsPanel(player)
        self.watch = WatchPanel(player)
        self.health = HealthPanel(player)
        self.problems = ProblemList(document)
        self.tabs = QTabWidget()
        self.tab_panels: dict[str, QWidget] = {
            "Charts": self.charts,
            "Statistics": self.statistics,
            "Trace": self.trace,
            "Events": self.events,
            "Watch": self.watch,
            "Gantt": self.gantt,
            "By period": self.periods,
            "Health": self.health,
            "Breakpoints": self.breakpoints,
            "Problems": self.problems,
        }
        for name, tab in self.tab_panels.items():
            self.tabs.addTab(tab, name)
        self.tabs.tabBar().setAccessibleName("Bottom panels")
        self.tabs.setMinimumWidth(360)  # or a wide panel would widen the window
        self._tab_before_problems: QWidget | None = None
        self._side = QStackedWidget()
        self._foot = QWidget()
        self.top = QSplitter()
        self.guide_card = GuideCard()
        self.panels = {"palette": self.blocks, "form": self._side, "bottom": QWidget()}
        self._lay_out()
        offer_export(self.gantt.view)

        self.blocks.chosen.connect(self._add_block)
        self.canvas.form_wanted.connect(self._edit_selection)
        self.inspector.left.connect(self.canvas.setFocus)
        document.revealed.connect(self._show_form)
        self.canvas.entity_clicked.connect(self.follower.follow)
        for panel in (self.trace, self.events, self.watch, self.gantt, self.health):
            panel.entity_chosen.connect(self.follower.follow)
        # Queued, since the program that the file came from waits until the drop has returned.
        self.canvas.file_dropped.connect(self.fits.fit_dropped, Qt.ConnectionType.QueuedConnection)
        self.follower.changed.connect(self._show_followed)
        self.banner.followed.connect(document.reveal)
        document.problems_changed.connect(self._count_problems)
        document.replaced.connect(self.banner.hide)
        document.replaced.connect(self._offer_periods)
        document.changed.connect(self._offer_periods)
        self.tabs.currentChanged.connect(self._offer_periods)
        self._offer_periods()
        player.advanced.connect(self._show_run)
        self.canvas.animation.ran_ahead.connect(player.show_soon)
        player.state_changed.connect(self._follow_state)
        player.refused.connect(self._show_refusal)
        player.failed.connect(self._show_failure)
        player.outdated.connect(self._offer_rerun)
        player.stopped.connect(self.banner.notify)
        player.breakpoints.changed.connect(self._count_breakpoints)
        self.banner.accepted.connect(self._rerun)

    def show_model(self, section: str) -> None:
        """Show the form of "run", "parameters", "variables" or "outputs"."""
        self.follower.stop()
        self._show_form()
        self.inspector.show_model(section)

    def show_panel(self, name: str, is_shown: bool = True) -> None:
        """Show or hide one of `panels`."""
        panel, focus = self.panels[name], self.focusWidget()
        if panel.isHidden() == is_shown:
            if focus and panel.isAncestorOf(focus) and not is_shown:
                self.canvas.setFocus()
            panel.setVisible(is_shown)
            self._follow_panels()

    def show_tab(self, panel: QWidget) -> None:
        self.show_panel("bottom")
        self.tabs.setTabVisible(self.tabs.indexOf(panel), True)
        self.tabs.setCurrentWidget(panel)

    def show_guide(self, is_shown: bool) -> None:
        self.guide_card.setVisible(is_shown)
        self._follow_panels()

    def resize_panels(self, palette: int = 0, form: int = 330, bottom: int = 270) -> None:
        """The canvas takes the rest."""
        palette = palette or self.blocks.sizeHint().width()
        self.top.setSizes([palette, max(self.width() - palette - form, 200), form])
        self.setSizes([max(self.height() - bottom, 100), bottom])

    def _follow_panels(self) -> None:
        self._foot.setHidden(self.guide_card.isHidden() and self.panels["bottom"].isHidden())
        self.panels_changed.emit()

    def _show_form(self) -> None:
        self.show_panel("form")

    def _edit_selection(self) -> None:
        self.follower.stop()
        self._show_form()
        self.inspector.take_focus()

    def take_canvas_back(self) -> None:
        """After a presentation, which borrows it."""
        self._layers.addWidget(self.canvas, 1, 0)
        self.canvas.show()
        self.banner.raise_()
        self.canvas.fit_to_view()
        self.canvas.setFocus()

    def _lay_out(self) -> None:
        stage = QWidget()
        layers = self._layers = grid_layout(stage, 0)
        layers.setRowStretch(1, 1)
        layers.addWidget(self.trial_banner, 0, 0)
        layers.addWidget(self.canvas, 1, 0)
        layers.addWidget(self.banner, 1, 0, Qt.AlignmentFlag.AlignTop)
        self._side.addWidget(self.inspector)
        self._side.addWidget(self.follower.panel)
        stage.setMinimumSize(200, 100)
        split(self.top, [self.blocks, stage, self._side])
        self.top.setStretchFactor(1, 1)

        column(self.panels["bottom"], 0, parts=[self.timeline_row, self.tabs])
        foot = row(self.guide_card, self.panels["bottom"], owner=self._foot, stretch=1, spacing=0)
        foot.setAlignment(self.guide_card, Qt.AlignmentFlag.AlignLeft)
        self.guide_card.hide()
        split(self, [self.top, self._foot])
        self.setStretchFactor(0, 1)
        self.resize_panels()

    def _add_block(self, block_type: str) -> None:
        self.canvas.add_block(block_type)
        self.canvas.setFocus()

    def _show_followed(self) -> None:
        following = self.follower.entity is not None
        if following:
            self._show_form()
        self._side.setCurrentWidget(self.follower.panel if following else self.inspector)
        self.canvas.highlight_entity(self.follower.entity)

    def _show_run(self, moves: list[Move], animate: bool) -> None:
        self.canvas.show_run(self._player.controller, moves, animate)

    def _count_problems(self) -> None:
        problems = self._document.problems
        title = f"Problems ({len(problems)})" if problems else "Problems"
        self.tabs.setTabText(self.tabs.indexOf(self.problems), title)
        was_shown = self.banner.isVisibleTo(self)
        self.banner.hide_if_fixed(problems)
        if was_shown and not self.banner.isVisibleTo(self) and self._player.interrupted:
            self._offer_rerun()  # the refusal had taken its place

    def _offer_periods(self) -> None:
        """Its tab stays for as long as it is on show."""
        is_wanted = self.periods.suits(self._document.model)
        is_wanted |= self.tabs.currentWidget() is self.periods
        if self.tabs.isTabVisible(place := self.tabs.indexOf(self.periods)) != is_wanted:
            self.tabs.setTabVisible(place, is_wanted)

    def _count_breakpoints(self) -> None:
        count = len(list(self._player.breakpoints))
        title = f"Breakpoints ({count})" if count else "Breakpoints"
        self.tabs.setTabText(self.tabs.indexOf(self.breakpoints), title)

    def _follow_state(self) -> None:
        if self.banner.offer_button.isVisibleTo(self) and not self._player.interrupted:
            self.banner.hide()
        if self._player.state in (State.RUNNING, State.PAUSED):
            self.banner.hide()
            if self._tab_before_problems and self.tabs.currentWidget() is self.problems:
                self.tabs.setCurrentWidget(self._tab_before_problems)
            self._tab_before_problems = None

    def _show_refusal(self, problems: list[Problem]) -> None:
        count = f" It has {len(problems)} mistakes. The first:" if len(problems) > 1 else ""
        self.banner.alarm(f"The model cannot run yet.{count}", problems[0])
        if self.tabs.currentWidget() is not self.problems:
            self._tab_before_problems = self.tabs.currentWidget()
            self.tabs.setCurrentWidget(self.problems)

    def _show_failure(self, problem: Problem) -> None:
        self.banner.alarm("The run has stopped.", problem)

    def _offer_rerun(self) -> None:
        assert self._player.interrupted is not None
        reached, changes = self._player.interrupted
        kept = " Rerunning keeps the changes that you made in it." if changes else ""
        when = moment(reached.time, self._document.model.calendar)
        self.banner.offer(f"The model has changed, so the run was reset.{kept}", f"Rerun to {when}")

    def _rerun(self) -> None:
        self.inspector.commit()
        self._player.rerun()
