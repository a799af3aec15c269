"""The form of one experiment, made from its declaration."""

from collections.abc import Mapping

from queuewright.errors import Problem
from queuewright.experiments.method import MethodSpec, Setting
from queuewright.experiments.methods import declarations
from queuewright.experiments.settings import experiment_problems
from queuewright.model.model import Model
from queuewright.runtime.declaration import Key, Kind
from queuewright_studio.core.document import Document
from queuewright_studio.forms.drafts import DraftLine
from queuewright_studio.forms.editor import Editor
from queuewright_studio.forms.editors.registry import make_editor
from queuewright_studio.forms.editors.simple import ChoiceEditor, FlagEditor
from queuewright_studio.forms.field import Field, Message
from queuewright_studio.forms.form import Form
from queuewright_studio.forms.place import Place
from queuewright_studio.forms.unknown_keys import UnknownKeys
from queuewright_studio.widgets.controls import Label
from queuewright_studio.workspaces.experiments import editors, edits, parameter_editors
from queuewright_studio.workspaces.experiments.starters import VARYING

EDITORS: dict[str, type[Editor]] = {
    "number": editors.PlainNumberEditor,
    "count": editors.PlainNumberEditor,
    "flag": FlagEditor,
    "choice": ChoiceEditor,
    "statistic": editors.StatisticEditor,
    "statistics": editors.StatisticsEditor,
    "constraints": editors.ConstraintsEditor,
    "observed": editors.ObservedEditor,
    "ranges": parameter_editors.RangesEditor,
    "scenarios": parameter_editors.ScenariosEditor,
}
_CHOICES = {"first": "the first", "all": "each other"}


def declaration_of(model: Model, name: str) -> MethodSpec | None:
    table = model.section(edits.SECTION).get(name)
    return declarations().get(str(table.get("type"))) if isinstance(table, Mapping) else None


class ExperimentForm(Form):
    def __init__(self, document: Document, name: str) -> None:
        super().__init__(document)
        self.place = Place(document) / edits.SECTION / name
        self.declaration = declaration_of(document.model, name)
        self.problems: list[Problem] = []
        self.title = DraftLine(document, self._check_name)
        self.title.setProperty("role", "title")
        self.title.setAccessibleName("Name")
        self.title.draft.finishing.connect(self._rename)
        self.refusal = Message()
        help = Label(self.declaration.help if self.declaration else "", "muted")
        for widget in (self.title, self.refusal, help, self.banner):
            self.body.addWidget(widget)
        settings = self.declaration.settings if self.declaration else ()
        self._varied = [one for one in settings if one.kind in VARYING]
        if self.declaration:
            self.add(UnknownKeys(self.place, ["type", *(one.name for one in settings)]))
        for setting in sorted(settings, key=lambda one: not one.common):
            if not setting.common and not self.folds:
                self.add_fold("More")
            self.add(self._field(setting), fold=self.folds.get("More"))
        self.body.addStretch(1)

    @property
    def name(self) -> str:
        return str(self.place.step)

    @property
    def varies_nothing(self) -> bool:
        """Whether the first step is still to come, which is no mistake."""
        is_optional = bool(self.document.model.parameters)
        return any(
            not (self.place / one.name).value and (one.required or not is_optional)
            for one in self._varied
        )

    def refresh(self) -> None:
        self.title.show_text(self.name)
        super().refresh()
        self.problems = experiment_problems(self.document.model, self.name, with_doubts=True)
        self.show_problems()

    def show_problems(self) -> None:
        awaited = [(self.place / one.name).key for one in self._varied if self.varies_nothing]
        left = [problem for problem in self.problems if problem.key not in awaited]
        for part in self._parts():
            claimed = [problem for problem in left if part.claim(problem)]
            left = [problem for problem in left if problem not in claimed]
            part.show_problems([self._as_sentence(problem) for problem in claimed])
            if claimed:
                self.unfold(claimed[0])
        self.banner.say([str(problem) for problem in left])

    def owns(self, problem: Problem) -> bool:
        return problem in self.problems

    def _field(self, one: Setting) -> Field:
        key = Key(
            one.name,
            Kind.TEXT,
            one.label,
            one.help,
            one.default,
            choices=one.choices,
            labels=tuple(_CHOICES.get(word, word.replace("_", " ")) for word in one.choices),
            placeholder=one.placeholder,
        )
        editor = EDITORS[one.kind](key, self.place / one.name, make_editor)
        if isinstance(editor, editors.StatisticEditor):
            editor.offer_costs(bool(self._varied))
        return Field(editor, 132)

    def _check_name(self, text: str, merge: str = "") -> bool:
        taken = self.document.model.section(edits.SECTION).keys() - {self.name}
        fault = edits.naming_fault(text.strip(), taken)
        self.refusal.say([fault] if fault else [])
        return not fault

    def _rename(self) -> None:
        old, new = self.name, self.title.text().strip()
        if self._check_name(new):
            self.document.edit(f"Rename {old} to {new}", edits.renamed(self.place.model, old, new))
        else:
            self.title.revert()
