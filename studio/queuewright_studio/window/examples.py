"""The example models that come with the product."""

from importlib import resources
from pathlib import Path

from queuewright.model.model import Model
from queuewright.model.reading import load


def folder() -> Path:
    return Path(str(resources.files("queuewright_resources")), "examples")


def examples() -> list[Model]:
    return sorted(map(load, folder().glob("*.qwm")), key=lambda model: model.title)


def is_example(path: Path) -> bool:
    return path.resolve().is_relative_to(folder().resolve())
