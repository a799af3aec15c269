"""A model with two experiments, and results for it that are made up."""

from queuewright.experiments.findings import Text
from queuewright.experiments.storage import Record, fingerprint
from support.models import line, source, station


def replications(count):
    return {"type": "replications", "statistics": ["Station.wait.mean"], "replications": count}


TWO = line(
    source(interarrival="exponential(1)"), station(service="exponential(0.5)"), length=50
).with_value(("experiments",), {"A": replications(3), "B": replications(4)})


def result(name, model=TWO, hour=9, stopped_at=None):
    table = model.section("experiments")[name]
    return Record(
        name,
        dict(table),
        [Text(f"{name} at {hour}.", "verdict")],
        fingerprint(model, name),
        stopped_at is None,
        stopped_at or table["replications"],
        1,
        "0.1.0",
        f"2027-03-01T{hour:02}:00:00+00:00",
    )
