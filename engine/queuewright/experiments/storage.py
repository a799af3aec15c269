"""The results of an experiment as they are kept, and whether they still hold."""

import json
import re
from contextlib import suppress
from dataclasses import dataclass, fields
from hashlib import sha256
from typing import Any

from queuewright import ordinary_files
from queuewright.errors import DataError
from queuewright.experiments.findings import Findings, Text, to_plain
from queuewright.model.model import Model
from queuewright.model.priorities import type_priorities
from queuewright.model.timetable_uses import timetable_uses

_MOST_BYTES = 200_000_000  # of a data file
_DATA_FILE = re.compile(r"""column\(\s*(?:file\s*=\s*)?\\?(['"])(.*?)\\?\1""")
_COSMETIC = ("note", "fits", "folded")  # keys of a block that change no number


@dataclass(frozen=True)
class Record:
    """The results of one experiment, and what they came from."""

    name: str
    settings: dict[str, Any]
    findings: Findings
    fingerprint: str
    is_complete: bool
    runs: int
    seed: int
    version: str
    finished: str  # ISO 8601

    @property
    def verdict(self) -> str:
        texts = [part for part in self.findings if isinstance(part, Text)]
        return " ".join(part.text for part in texts if part.tone == "verdict")

    @property
    def stamp(self) -> str:
        """Tells it from any other result, and is the same once it is saved and read again."""
        return json.dumps([self.name, self.fingerprint, self.finished, self.runs, self.is_complete])

    def is_part_of(self, other: "Record") -> bool:
        """Whether it was stopped short of another, whose runs had the same inputs and seed."""
        is_shorter = not self.is_complete and (other.is_complete or self.runs < other.runs)
        return is_shorter and self.fingerprint == other.fingerprint

    def is_stale(self, model: Model) -> bool:
        # A saved file may hold either kind of fingerprint.
        marks = (fingerprint(model, self.name, is_strict) for is_strict in (False, True))
        return self.fingerprint not in marks

    def to_json(self) -> dict[str, Any]:
        return {one.name: to_plain(getattr(self, one.name)) for one in fields(self)}


def fingerprint(model: Model, experiment: str, is_strict: bool = False) -> str:
    """Differs whenever the model, the experiment or a data file that they read does.

    Unless it is strict, it ignores values that the experiment replaces, so a winner can be used.
    """
    table = model.section("experiments").get(experiment)
    replaced = set() if is_strict else _replaced(table)
    for use in timetable_uses(model):
        if use.setting in replaced:
            model = model.with_value(("blocks", use.block, use.key), None)
    blocks = [
        (name, {key: value for key, value in block.items() if key not in _COSMETIC})
        for name, block in model.blocks.items()
    ]
    parameters = {  # the type decides whether a range is of whole numbers
        name: [None, type(value).__name__] if name in replaced else value
        for name, value in model.parameters.items()
    }
    sections = [parameters, *(model.section(name) for name in ("variables", "run", "outputs"))]
    sections += [model.timetables] if model.timetables else []
    # The keys are sorted below, but the order of a mix decides its draws.
    sections += [{"mix": list(one["mix"])} for _, one in blocks if isinstance(one.get("mix"), dict)]
    sections += filter(None, [type_priorities(model)])
    text = json.dumps(
        [model.time_unit, blocks, sections, table], default=str, sort_keys=True, ensure_ascii=False
    )
    files = [match[2] for match in _DATA_FILE.finditer(text)]
    with suppress(TypeError, KeyError):
        files.append(str(table["observed"]["file"]))  # type: ignore[index]
    digest = sha256(text.encode("utf-8", "replace"))
    for file in files:
        with suppress(DataError):
            digest.update(ordinary_files.read(file, _MOST_BYTES, model.files.folder))
    return digest.hexdigest()


def _replaced(table: Any) -> set[str]:
    """The parameters that the experiment sets in every case that it judges."""
    with suppress(TypeError, KeyError, AttributeError):
        if table["type"] == "optimization":
            return set(table["ranges"])
        return set.intersection(*map(set, table["scenarios"].values()))
    return set()
