"""The example models that come with the product."""

from importlib import resources
from pathlib import Path

from queuewright.model.model import Model
from queuewright.model.reading import load

TOPICS = (
    "First steps",
    "By hand",
    "Queues",
    "Production",
    "Inventory",
    "Computer systems",
    "Monte Carlo",
    "Continuous",
    "Other",
)


def folder() -> Path:
    return Path(str(resources.files("queuewright_resources")), "examples")


def examples() -> list[Model]:
    """In the order of a course."""
    models = map(load, folder().glob("*.qwm"))
    return sorted(models, key=lambda model: (TOPICS.index(topic_of(model)), model.title))


def topic_of(model: Model) -> str:
    return str(model.data["topic"]) if model.data.get("topic") in TOPICS else "Other"


def is_example(path: Path) -> bool:
    return path.resolve().is_relative_to(folder().resolve())
