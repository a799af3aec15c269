"""The checkout's files, read once, so that an edit cannot reach only part of a copy or a build."""

import hashlib
import tomllib
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Self

# Where each package is in the checkout, as in setup.py.
PACKAGES = {
    "queuewright": "engine/queuewright/",
    "queuewright_studio": "studio/queuewright_studio/",
    "queuewright_resources": "resources/",
}
RECIPE = ("pyproject.toml", "setup.py", "packaging/compile_step.py", "packaging/tuning.py")
CHOOSER = "packaging/launcher/choose_copy.py"
_OTHERS = ("README.md", "LICENSE")  # which only a wheel's description needs


@dataclass(frozen=True)
class Sources:
    files: dict[str, bytes]

    @classmethod
    def read(cls, root: Path) -> Self:
        paths = [root / name for name in (*RECIPE, CHOOSER, *_OTHERS)]
        for folder in PACKAGES.values():
            paths += sorted((root / folder).rglob("*"))
        files = {}
        for path in paths:
            name = path.relative_to(root)
            is_stray = any(part.startswith((".", "__pycache__")) for part in name.parts)
            if path.is_file() and not is_stray and path.suffix not in (".so", ".pyd"):
                files[name.as_posix()] = path.read_bytes()
        return cls(files)

    @cached_property
    def settings(self) -> dict[str, Any]:
        return tomllib.loads(self.files["pyproject.toml"].decode())

    def installed(self) -> dict[str, bytes]:
        """The packages' files, by their names in a wheel."""
        return {
            f"{package}/{name.removeprefix(folder)}": content
            for package, folder in PACKAGES.items()
            for name, content in self.files.items()
            if name.startswith(folder)
        }

    def digest(self, *beginnings: str, also: object = None) -> str:
        """Of the files whose names begin so."""
        digest = hashlib.sha256(repr(also).encode())
        for name, content in self.files.items():
            if name.startswith(beginnings):
                digest.update(f"{name} {len(content)}".encode() + content)
        return digest.hexdigest()[:16]


def write_files(folder: Path, files: dict[str, bytes]) -> None:
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
