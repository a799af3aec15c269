"""Results that are kept with a model, in NAME.results.json beside NAME.qwm."""

import json
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, fields
from hashlib import sha256
from pathlib import Path
from typing import Any

from queuewright import ordinary_files
from queuewright.errors import DataError, QueuewrightError
from queuewright.experiments.conforming import conformed
from queuewright.experiments.findings import Findings, Text, from_plain, to_plain
from queuewright.model.model import Model
from queuewright.output_files import write_whole

_MOST_BYTES = 200_000_000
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
    blocks = [
        (name, {key: value for key, value in block.items() if key not in _COSMETIC})
        for name, block in model.blocks.items()
    ]
    replaced = set() if is_strict else _replaced(table)
    parameters = {  # the type decides whether a range is of whole numbers
        name: [None, type(value).__name__] if name in replaced else value
        for name, value in model.parameters.items()
    }
    sections = [parameters, *(model.section(name) for name in ("variables", "run", "outputs"))]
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


def results_path(model_path: Path) -> Path:
    return model_path.with_suffix(".results.json")


def save_records(model_path: Path, records: Iterable[Record]) -> None:
    """Raises QueuewrightError, and leaves the old file whole, if they cannot be written."""
    path, kept = results_path(model_path), [record.to_json() for record in records]
    try:
        # A model may arrive with a link of this name, which would lead the writing elsewhere.
        if path.is_symlink() or (path.exists() and not path.is_file()):
            if kept:
                raise QueuewrightError(f"{path} is not an ordinary file. Remove it and save again.")
        elif kept or path.exists():
            text = json.dumps({"format": 1, "experiments": kept}, ensure_ascii=False)
            write_whole(path, text.encode("utf-8", "replace"))
    except OSError as error:
        raise QueuewrightError(f"{path} cannot be saved: {error.strerror}.") from None


def load_records(model_path: Path) -> dict[str, Record]:
    """Nothing if there is no such file. Raises QueuewrightError if it is damaged."""
    path = results_path(model_path)
    try:
        content = ordinary_files.read(path, _MOST_BYTES)
        plain = json.loads(content)["experiments"]
        records = [Record(**one | {"findings": from_plain(one["findings"])}) for one in plain]
        return {record.name: record for record in map(conformed, records)}
    except ordinary_files.MissingFileError:
        return {}
    except DataError as error:
        raise QueuewrightError(f"The results cannot be read. {error}") from None
    except (ValueError, TypeError, KeyError, OverflowError, RecursionError):
        message = f"The results in {path.name} cannot be read. Run the experiments again."
        raise QueuewrightError(message) from None
