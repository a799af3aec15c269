"""The panel that shows the form of whatever is selected."""

from PySide6.QtCore import QEvent, QPoint, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QWidget

from queuewright.blocks.registry import declaration_of
from queuewright.errors import Problem
from queuewright.model.model import Model
from queuewright_studio.core.document import Document
from queuewright_studio.forms.drafts import finish_drafts
from queuewright_studio.forms.form import Form
from queuewright_studio.forms.tab_order import order_tabs, tab_stops
from queuewright_studio.panels.inspector.block_form import BlockForm
from queuewright_studio.panels.inspector.board_form import ItemForm
from queuewright_studio.panels.inspector.model_form import ModelForm
from queuewright_studio.widgets.controls import Label, dispose, use_form_style
from queuewright_studio.widgets.layouts import column, scroller


class Inspector(QWidget):
    left = Signal()  # by Escape

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.document = document
        self._open_folds: set[str] = set()  # carried from one block's form to the next
        self._selection = document.selection
        self._items = document.selected_items
        self._forms = column()
        self._area = scroller(self._forms)
        column(self).addWidget(self._area)
        self.setMinimumWidth(296)
        use_form_style(self)
        self._form = self._make_form()
        self._install()
        document.changed.connect(self._follow_model)
        document.replaced.connect(self._rebuild)
        document.selection_changed.connect(self._follow_selection)
        document.problems_changed.connect(self._show_problems)
        document.revealed.connect(self._reveal)

    def sizeHint(self) -> QSize:
        return QSize(312, 560)

    def commit(self) -> None:
        """Write any half-typed field into the document."""
        finish_drafts(self._form)

    def take_focus(self) -> None:
        """Go to the first field of the form."""
        self._settle()
        if stops := tab_stops(self._form):
            stops[0].setFocus(Qt.FocusReason.ShortcutFocusReason)
            self._scroll_to(stops[0])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.left.emit()
        else:
            super().keyPressEvent(event)

    def show_model(self, section: str = "run") -> None:
        """Show the model's form at "run", "types", "parameters", "variables" or "outputs"."""
        self.document.select(())
        fold = self._form.folds.get(section.title())
        if fold:
            fold.set_open(True)
        self._settle()
        top = fold.mapTo(self._form, QPoint()).y() if fold else 0
        self._area.verticalScrollBar().setValue(top)

    def _make_form(self) -> Form:
        selection, items = self.document.selection, self.document.selected_items
        if len(items) == 1:
            return ItemForm(self.document, items[0])
        if not (selection or items):
            return ModelForm(self.document)
        if len(selection) == 1:
            return BlockForm(self.document, selection[0], self._open_folds)
        form = Form(self.document)
        noun = "item" if items else "block"
        form.body.addWidget(Label(f"{len(selection or items)} {noun}s selected", "title"))
        form.body.addWidget(Label(f"Select a single {noun} to see its properties.", "muted"))
        form.body.addStretch(1)
        return form

    def _install(self) -> None:
        self._selection, self._items = self.document.selection, self.document.selected_items
        self._forms.addWidget(self._form)  # first, or what `refresh` styles is styled twice
        self._form.refresh()
        self._form.show_problems()
        self._form.show()
        self._form.unfolded.connect(self._show_fold)
        self._area.verticalScrollBar().setValue(0)
        QTimer.singleShot(0, self, self._order_tabs)

    def _order_tabs(self) -> None:
        """New fields would come last in the window. They take the place of the panel."""
        order_tabs(self._form, self._area)

    def _rebuild(self) -> None:
        old = self._form
        if isinstance(old, BlockForm):
            self._open_folds -= old.folds.keys()
            self._open_folds |= {title for title, fold in old.folds.items() if fold.is_open}
        dispose(old)
        self._form = self._make_form()
        self._install()

    def _follow_selection(self) -> None:
        selected = self.document.selection, self.document.selected_items
        if selected != (self._selection, self._items):
            self.commit()
            self._rebuild()

    def _follow_model(self, before: Model) -> None:
        form, model, selection = self._form, self.document.model, self.document.selection
        if isinstance(form, BlockForm):
            # A renamed block keeps its form, and so the focus.
            if form.place.block not in model.blocks and len(selection) == 1:
                if selection[0] not in before.blocks:
                    form.place.step, self._selection = selection[0], selection
            table = model.blocks.get(form.place.block)
            if table is None or declaration_of(table) is not form.declaration:
                self._rebuild()
                return
        if isinstance(form, ItemForm) and form.is_outdated:
            self._rebuild()
        elif not _only_moved(before, model):
            form.refresh()
            QTimer.singleShot(0, self, self._keep_focus_in_view)
            QTimer.singleShot(0, self, self._order_tabs)

    def _show_problems(self) -> None:
        self._form.show_problems()

    def _reveal(self, problem: Problem) -> None:
        field = self._form.unfold(problem)
        self._settle()
        if field:
            field.setFocus(Qt.FocusReason.OtherFocusReason)
            self._scroll_to(field)
        elif isinstance(self._form, ModelForm):
            self.show_model(problem.section if problem.key else "")
        else:
            self._area.verticalScrollBar().setValue(0)

    def _show_fold(self, fold: QWidget) -> None:
        self._settle()
        self._scroll_to(fold)

    def _keep_focus_in_view(self) -> None:
        focus = self._form.focusWidget()
        if focus and focus.hasFocus() and focus.inherits("QLineEdit"):
            self._settle()
            self._scroll_to(focus)

    def _scroll_to(self, widget: QWidget) -> None:
        top = widget.mapTo(self._form, QPoint()).y()
        self._area.ensureVisible(0, top + widget.height(), 0, 12)
        self._area.ensureVisible(0, top, 0, 12)

    def _settle(self) -> None:
        """Lay out now what has just been shown, so that it can be scrolled to."""
        for _ in range(6):  # each pass carries a change of size up one level of nesting
            QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)


def _only_moved(before: Model, after: Model) -> bool:
    names = (before.data.keys() | after.data.keys()) - {"layout"}
    same_places = before.section("layout").keys() == after.section("layout").keys()
    return same_places and all(before.data.get(name) is after.data.get(name) for name in names)
