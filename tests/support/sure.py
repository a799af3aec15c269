"""Running an experiment in a test, and an M/M/1 queue with known answers."""

from queuewright.experiments.findings import Action, Table, Text
from queuewright.experiments.session import Session
from support.models import line, source, station

WAIT = "Station.wait.mean"


def mm1(load=0.5, **run):
    """One arrival a minute, so the mean wait is load² / (1 - load)."""
    arrivals = source(interarrival="exponential(1)")
    return line(arrivals, station(service=f"exponential({load})"), **run)


class Found:
    def __init__(self, model, type, workers=0, **settings):
        model = model.with_value(("experiments", "Test"), {"type": type, **settings})
        self.record = Session(model, "Test", workers).finish()
        self.parts = self.record.findings
        self.verdict = self.record.verdict
        self.text = "\n".join(part.text for part in self.parts if isinstance(part, Text))
        self.actions = [part for part in self.parts if isinstance(part, Action)]
        self.tables = {part.title: part for part in self.parts if isinstance(part, Table)}

    def row(self, title, index=0):
        return dict(zip(self.tables[title].columns, self.tables[title].rows[index], strict=True))
