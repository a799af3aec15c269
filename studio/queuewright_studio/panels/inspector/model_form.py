"""The form of the model as a whole, shown while no block is selected."""

from dataclasses import replace

from queuewright.errors import Problem
from queuewright.model.entity_types import entity_types
from queuewright.model.model import RUN_KEYS, SECTIONS, TEXT_KEYS
from queuewright.runtime.declaration import Key, Kind
from queuewright_studio.core.document import Document
from queuewright_studio.forms.editors.registry import make_editor
from queuewright_studio.forms.editors.timetables.choosing import TimetableList
from queuewright_studio.forms.field import Field
from queuewright_studio.forms.form import Form
from queuewright_studio.forms.named_list import LISTINGS, NamedList
from queuewright_studio.forms.place import Place
from queuewright_studio.forms.type_list import TypeList
from queuewright_studio.forms.unknown_keys import UnknownKeys
from queuewright_studio.panels.inspector.time_unit import TIME_UNIT, TimeUnitEditor
from queuewright_studio.widgets.controls import Label
from queuewright_studio.widgets.layouts import column

_TITLE = Key("title", Kind.TEXT, "Title", "What the model is called.", placeholder="Untitled")
_NOTE = Key("note", Kind.TEXT, "Note", "Your own words about this model.")


class ModelForm(Form):
    """Each fold is titled after its section of the file."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        root = Place(document)
        self.body.addWidget(Label("Model", "title"))
        self.body.addWidget(Label("Select a block to edit it here.", "muted"))
        self.body.addWidget(self.banner)
        self._unknown_places = UnknownKeys(root / "layout", ())
        self.add(self._unknown_places, UnknownKeys(root, ["format", *TEXT_KEYS, *SECTIONS]))
        unit = TimeUnitEditor(TIME_UNIT, root / TIME_UNIT.name, make_editor)
        self.add(Field(make_editor(_TITLE, root / _TITLE.name), 84), Field(unit, 84))
        self.body.addLayout(column(spacing=0, parts=[unit.notes, unit.dismiss]))
        self.add(Field(make_editor(_NOTE, root / _NOTE.name), 84))

        run, fold = root / "run", self.add_fold("Run", is_open=True)
        for key in RUN_KEYS:
            self.add(Field(make_editor(replace(key, fixed=True), run / key.name), 84), fold=fold)
        self.add(UnknownKeys(run, [key.name for key in RUN_KEYS]), fold=fold)
        self.add(TimetableList(root), fold=self.add_fold("Timetables", is_open=True))
        for listing in LISTINGS:
            fold = self.add_fold(listing.section.title(), is_open=True)
            self.add(NamedList(root, listing), fold=fold)
        self.add(TypeList(root), fold=self.add_fold("Types", is_open=True))
        self.body.addStretch(1)

    def refresh(self) -> None:
        self._unknown_places.known = self.document.model.blocks
        super().refresh()
        self.folds["Timetables"].setVisible(bool(self.document.model.timetables))

    def owns(self, problem: Problem) -> bool:
        return not problem.block

    def summary(self, title: str) -> str:
        model = self.document.model
        count = len(entity_types(model) if title == "Types" else model.section(title.lower()))
        return str(count) if count and title != "Run" else ""
